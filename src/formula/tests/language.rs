//! What formulas mean.

use proptest::prelude::*;

use super::*;
use crate::algebra::Function;
use crate::testing::{assert_close, seeded};

type Q = Quad<f64>;

const POINT: Q = Quad([0.35, 0.6, 0.2, 0.15]);

fn real(a: f64) -> Q {
    Quad::from_real(a)
}

fn after(text: &str, steps: usize) -> Q {
    orbit(&compile(text, Algebra::Quaternion, Form::Julia), POINT, steps)
}

#[test]
fn each_spelling_means_what_its_bracketed_twin_does() {
    for (written, explicit) in [
        ("Z² + C", "(z*z) + c"),
        ("z**3 − c", "(z*z*z) - c"),
        ("z⁻²", "inv(z*z)"),
        ("-z^2", "-(z*z)"),
        ("z^-2 * c", "inv(z*z) * c"),
        ("2^3^2 * z", "512 * z"),
        ("2z^2", "2*(z*z)"),
        ("c z(1 - z)", "(c*z)*(1 - z)"),
        ("(z - 1)c", "(z - 1)*c"),
        ("c/3z^2", "c*inv(3*z*z)"),
        ("z/2*c", "(z*0.5)*c"),
        ("z/c/2", "(z*inv(c))*0.5"),
        ("z - c - 1", "(z - c) - 1"),
        ("z^2c", "(z*z)*c"),
        ("z^2i", "z^(2*i)"),
        ("2i^2 + z", "z - 2"),
        ("1e-3z + .5 + 2E2", "0.001*z + 200.5"),
        ("2e + z", "2*exp(1) + z"),
        ("2 · π × SIN (z)", "6.283185307179586*sin(z)"),
        ("z + sqrt(-1)", "z + i"),
        ("\u{feff}z' = z^2 +  # a comment\r\n  c\r\n", "z*z + c"),
        ("let s = sin(z); s + c*s", "sin(z) + c*sin(z)"),
        ("if 0 < re(z) < 0.3 then z else c", "c"),
        ("if re(z) > 0 or re(z) > 1 and re(z) > 2\nthen z\nelse c", "z"),
        ("param k = 2; k*z", "z + z"),
        ("Z = sqr(z) + pixel", "z*z + point"),
        ("recip(z) + cotan(z) - cotanh(c)", "1/z + cos(z)/sin(z) - cosh(c)/sinh(c)"),
        ("flip(z)*cabs(c)", "(imag(z) + real(z)*i + imj(z)*j + imk(z)*k)*abs(c)"),
        ("param sqr = 3; let pixel = 2; sqr(z) + pixel", "3z + 2"),
        ("param t = 0.1; if sqrt(abs(z)) > t^2 then z else c", "z"),
    ] {
        assert_close!(after(written, 1), after(explicit, 1), 1e-12, "for {written}");
    }
}

#[test]
fn every_spelling_of_the_quadratic_gets_its_kernel() {
    for text in [
        "quadratic",
        "z = sqr(z) + c",
        "z*z + c",
        "c + Z²",
        "param p = 2; z^p + c",
        "let s = z z\nz' = s + c",
    ] {
        for (form, fixed) in [(Form::Julia, C), (Form::Mandelbrot, Number::ZERO)] {
            let program = compile(text, Algebra::Quaternion, form);
            let quadratic = program.as_square_add().expect(text);
            let found = (quadratic.is_julia, program.initial[quadratic.fixed]);
            assert_eq!(found, (form == Form::Julia, fixed), "{text}");
        }
    }
    for text in
        ["z^3 + c", "z^2 + z", "z^2 + point", "point^2 + c", "z^2 + c; escape when re(z) > 1", "spider"]
    {
        assert_eq!(compile(text, Algebra::Quaternion, Form::Julia).as_square_add(), None, "{text}");
    }
}

#[test]
fn variables_change_all_at_once() {
    let c = Quad(C.0);
    assert_eq!(after("start y = c; z' = y; y' = z", 1), c);
    assert_eq!(after("start y = c; z' = y; y' = z", 2), POINT);
    assert_eq!(after("start y = c; y' = z + y; z' = y'; u' = u", 2), (POINT + c).scale(2.0));
    assert_close!(after("start y = c; z' = z + y; y' = z - y", 2), POINT.scale(2.0), 1e-15);
    assert_eq!(after("y' = z + c; z' = re(y')", 1), real(POINT.re() + c.re()));
    assert_eq!(after("x' = y; y' = x; w' = x' + w", 1), Quad([0.6, 0.35, 0.2, 0.75]));
}

/// Each entry beside its step written out in Rust, from (z, y) to (z, y), and its Mandelbrot z₀.
#[test]
fn the_catalogue_follows_the_papers() {
    for algebra in [Algebra::Quaternion, Algebra::Bicomplex] {
        let (mul, one) = (|p, q| algebra.mul(p, q), real(1.0));
        let cube = |z| mul(z, mul(z, z));
        let sin = |z| algebra.apply(Function::Sin, z);
        let corner = |z: Q| {
            (0..4)
                .rev()
                .find(|&n| z.0[n] > 0.5)
                .map_or(real(0.0), |n| Quad(Number::unit(crate::Part::ALL[n]).0))
        };
        let entries: [(&str, Option<Q>, &dyn Fn(Q, Q, Q) -> (Q, Q)); 11] = [
            ("quadratic", Some(real(0.0)), &|z, y, c| (mul(z, z) + c, y)),
            ("power", Some(real(0.0)), &|z, y, c| (mul(cube(z), mul(z, z)) + c, y)),
            ("breeder", Some(POINT), &|z, y, c| (mul(z, one - z) + c, y)),
            ("lambda", Some(real(0.5)), &|z, y, c| (mul(c, mul(z, one - z)), y)),
            ("barnsley", Some(POINT), &|z, y, c| (mul(if z.re() >= 0.0 { z - one } else { z + one }, c), y)),
            ("phoenix", None, &|z, y, _| (mul(z, z) + real(0.567) + y.scale(-0.5), z)),
            ("spider", None, &|z, y, _| (mul(z, z) + y, y.scale(0.5) + mul(z, z) + y)),
            ("manowar", Some(POINT), &|z, y, c| (mul(z, z) + y + c, z)),
            ("newton", None, &|z, y, _| (z - mul(cube(z) - one, algebra.inverse(mul(z, z).scale(3.0))), y)),
            ("sierpinski", None, &|z, y, _| (z + z - corner(z), y)),
            ("sine", Some(real(std::f64::consts::FRAC_PI_2)), &|z, y, c| (sin(z) + mul(c, sin(z)), y)),
        ];
        for (name, mandelbrot_start, step) in entries {
            for (form, start, c) in [
                (Form::Julia, POINT, Quad(C.0)),
                (Form::Mandelbrot, mandelbrot_start.unwrap_or(POINT), POINT),
            ] {
                let expected = (0..3).fold((start, start), |(z, y), _| step(z, y, c)).0;
                let actual = orbit(&compile(name, algebra, form), POINT, 3);
                assert_close!(actual, expected, 1e-10, "for {name}, {form}, {algebra}");
            }
        }
    }
}

/// A random expression, with every bracket written, and its value.
fn expressions() -> impl Strategy<Value = (String, Q)> {
    let leaf = prop_oneof![
        Just(("z".to_owned(), POINT)),
        Just(("c".to_owned(), Quad(C.0))),
        (0..5).prop_map(|n: i32| (n.to_string(), real(n.into()))),
    ];
    leaf.prop_recursive(5, 32, 2, |inner| {
        (0..6, inner.clone(), inner).prop_map(|(shape, (left, p), (right, q))| match shape {
            0 => (format!("({left} + {right})"), p + q),
            1 => (format!("({left} - {right})"), p - q),
            2 => (format!("({left} * {right})"), Algebra::Quaternion.mul(p, q)),
            3 => (format!("({left}^2)"), Algebra::Quaternion.mul(p, p)),
            4 => (format!("abs({left})"), real(p.abs())),
            _ => (format!("(-{left})"), -p),
        })
    })
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn simplifying_keeps_the_value((text, value) in expressions()) {
        assert_close!(after(&text, 1), value, 1e-9, "for {text}");
        assert_close!(after(&text.replace(' ', "").to_uppercase(), 1), value, 1e-9, "for {text}");
    }
}

#[test]
fn a_formulas_own_names_hide_functions() {
    let step = |text| orbit(&compile(text, Algebra::Quaternion, Form::Julia), Quad(C.0), 1);
    assert_eq!(step("param sin = 2; sin(z) + cos(z)"), step("2z + cos(z)"));
    assert_eq!(step("let max = 3; max z"), step("3z"));
    assert_eq!(step("z' = z + abs; abs' = z"), step("2z"));

    // A stored scene may give such a parameter, which has never hidden the function.
    let given = Options { given: vec!["sin".to_owned()], ..Options::default() };
    assert!(Formula::of("sin(z)", &given).unwrap().checked.parameters.is_empty());
}

#[test]
fn binding_numbers_gives_what_writing_them_out_does() {
    let text = |p: &str, q: &str| format!("(if re({q}) > 0 then z^({p}) else z*({q})) - ({q})^({p}) + c");
    let options = Options { given: vec!["p".to_owned(), "q".to_owned()], ..Options::default() };
    let formula = Formula::of(&text("p", "q"), &options).unwrap();
    // Twice, so that the second round meets programs that were made for other numbers.
    for scale in [1.0, 2.0] {
        for (p, q) in [(2.0, [0.5, 0.0]), (3.0, [-0.5, 0.0]), (2.25, [0.5, 0.25]), (-1.0, [-0.5, 0.25])] {
            let parameters = vec![p.into(), Number::from(q.map(|part| scale * part))];
            let written = text(&parameters[0].to_string(), &parameters[1].to_string());
            let bound = formula.bind(&Inputs { c: C, bailout: 2.0, parameters });
            let literal = compile(&written, Algebra::Quaternion, Form::Julia);
            assert_eq!(bound.step.len(), literal.step.len(), "{written}");
            let [bound, literal] = [&bound, &literal].map(|program| orbit(program, Quad(C.0), 2));
            assert_eq!(bound, literal, "{written}");
        }
    }
}

#[test]
fn what_is_undefined_stays_so_unless_its_branch_is_not_taken() {
    for (step, expected) in [
        ("max(1, sqrt(-x))", None),
        ("max(sqrt(-x), 1)", None),
        ("min(0, acos(9x))", None),
        ("max(1, (x - x)/(y - y))", None),
        ("max(1, sqrt(-1))", None),
        ("if ln(-x) < 1 then 1 else 2", None),
        ("if ln(-1) < 1 then x else 2", None),
        ("-x; escape when x^0.5 > 9", None),
        ("if x < 0 then sqrt(-x) else 2", Some(2.0)),
        ("if x < 0 and ln(-x) < 1 then 1 else 2", Some(2.0)),
        ("if ln(-x) < 1 or x > 0 then 1 else 2", Some(1.0)),
        ("min(2, 1/(y - y))", Some(2.0)),
    ] {
        let fractal = crate::Fractal::default().with_formula(format!("x' = {step}")).with_bailout(9.0);
        let field = crate::Field::without_fitting(&fractal.with_iterations(1), &Default::default()).unwrap();
        let (path, stays) = field.orbit(Number(POINT.0));
        assert_eq!(stays.then(|| path[1].0[0]), expected, "{step}");
        let rows = [0, 1, 2].map(|axis| crate::algebra::Row::filled(POINT.0[axis] as f32));
        assert_eq!(
            field.sampler(&Default::default()).contains(crate::algebra::Points(rows.each_ref())) != 0,
            stays,
            "{step}"
        );
    }
}

#[test]
fn tiny_numbers_are_not_taken_for_zero() {
    for tiny in [1e-15, 1e-20, 1e-60] {
        let of = |text| orbit(&compile(text, Algebra::Quaternion, Form::Julia), real(tiny), 1);
        assert_close!(of("ln(z)"), real(tiny.ln()), 1e-12, "at {tiny}");
        for text in ["sgn(z)", "sgn(z*j)/j", "sqrt(z)^2/z", "z^1.5/z/sqrt(z)", "sqrt(-z)^2/-z"] {
            assert_close!(of(text), real(1.0), 1e-9, "for {text} at {tiny}");
        }
    }
}
