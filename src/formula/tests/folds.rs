//! The vector functions, own functions and hybrids, against their definitions.

use glam::{DVec3, DVec4, Vec4Swizzles};

use super::*;
use crate::support::random::Rng;
use crate::testing::assert_close;

fn from(text: &str, point: impl Into<DVec4>, steps: usize) -> Quad<f64> {
    orbit(&compile(text, Algebra::Quaternion, Form::Mandelbrot), Quad(point.into().into()), steps)
}

#[test]
fn each_function_gives_its_worked_example() {
    for (text, expected) in [
        ("vec(z.w, z.X)", [-3.0, 1.5, 0.0, 0.0]),
        ("(2z).y z + fabs(z).w", [2.25, 0.125, -1.0, 1.5]),
        ("floor(z)", [1.0, -1.0, 2.0, -3.0]),
        ("mod(z, 2)", [1.5, 1.75, 0.0, 1.0]),
        ("mod(z, vec(1, -1))", [0.5, -0.25, 2.0, -3.0]),
        ("mod(z.x, 1) + floor(z.y)", [-0.5, 0.0, 0.0, 0.0]),
        ("clamp(z, -1, 1)", [1.0, -0.25, 1.0, -1.0]),
        ("clamp(z.x, 2, 3)", [2.0, 0.0, 0.0, 0.0]),
        ("clamp(z, vec(-1), vec(1))", [1.0, 0.0, 0.0, 0.0]),
        ("param most = 1; clamp(z, -most, most)", [1.0, -0.25, 1.0, -1.0]),
        ("param most = 1 + 2j; clamp(z, -most, most)", [1.0, 0.0, 2.0, 0.0]),
        ("param a = 2; param b = 1 + 3i; z + scale(a, b) + scale(a, a)", [7.5, 5.75, 2.0, -3.0]),
        ("mix(z, 1, 0.5)", [1.25, -0.125, 1.0, -1.5]),
        ("mix(z, 0, vec(1, 0, 0.5))", [0.0, -0.25, 1.0, -3.0]),
        ("scale(z, vec(2, 4, 0, 1))", [3.0, -1.0, 0.0, -3.0]),
        ("sort(-z)", [0.25, -1.5, -2.0, 3.0]),
        ("sort4(-z)", [3.0, 0.25, -1.5, -2.0]),
        ("atan2(z.z, -z.z)/pi", [0.75, 0.0, 0.0, 0.0]),
        ("boxfold(z, 1)", [0.5, -0.25, 0.0, -3.0]),
        ("boxfold4(z, 1)", [0.5, -0.25, 0.0, 1.0]),
        ("spherefold(z, 4, 8)", [6.0, -1.0, 8.0, -3.0]),
        ("2spherefold4(z, 4, 8)", [12.0, -2.0, 16.0, -24.0]),
        ("spherefold(z, 0.5, 1)", [1.5, -0.25, 2.0, -3.0]),
        ("reflect(z, 5j, 3)", [1.5, -0.25, 4.0, -3.0]),
        ("reflect(z, 5j, 1)", [1.5, -0.25, 2.0, -3.0]),
        ("rotate(z, xy, 90)", [0.25, 1.5, 2.0, -3.0]),
        ("rotate(z, zw, 90)", [1.5, -0.25, 3.0, 2.0]),
        ("fn fold(a) = 2 clamp(a, -1, 1) - a; fold(z)", [0.5, -0.25, 0.0, 1.0]),
        ("twice(z); fn twice(z) = sum(z, z); fn sum(scale, c) = scale + c", [3.0, -0.5, 4.0, -6.0]),
        ("fn sin(a) = -a; fn big(a) = abs(a) > 1; if big(z) then sin(z) else z", [-1.5, 0.25, -2.0, 3.0]),
        ("x' = boxfold(x, 1); y' = sort(vec(x, y, z)).x + point.w", [0.5, -1.0, 2.0, -3.0]),
    ] {
        assert_close!(from(text, [1.5, -0.25, 2.0, -3.0], 1), Quad(expected), 1e-12, "for {text}");
    }
}

#[test]
fn step_counts_the_steps_that_are_done() {
    assert_eq!(from("10z + step", [0.0; 4], 5).re(), 1234.0);
    assert_eq!(from("if mod(step, 3) < 2 then 10z + 1 else 10z + 2", [0.0; 4], 7).re(), 1_121_121.0);
    assert_eq!(from("x' = x + step", [0.0; 4], 5).re(), 10.0);
}

#[test]
fn a_complex_formula_keeps_two_parts() {
    for text in ["vec(z.x, 1, 2, 3)", "sort(z)", "rotate(z, xz, 30)", "bulb(z, 3)", "clamp(z, 1, 2)"] {
        let program = compile(text, Algebra::Complex, Form::Julia);
        assert_eq!(orbit(&program, Quad([-1.0, -2.0, 0.0, 0.0]), 1).0[2..], [0.0; 2], "{text}");
    }
}

fn bulb(v: DVec3, power: f64) -> DVec3 {
    let (down, around) = (power * (v.z / v.length()).acos(), power * v.y.atan2(v.x));
    v.length().powf(power) * DVec3::new(down.sin() * around.cos(), down.sin() * around.sin(), down.cos())
}

fn bulb4(v: DVec4, power: f64) -> DVec4 {
    let out = power * (v.w / v.length()).asin();
    v.length().powf(power) * (out.cos() * bulb(v.xyz().normalize(), power)).extend(out.sin())
}

/// The fourth part is 0 where there are three.
fn mandelbox(v: DVec4) -> DVec4 {
    let v = 2.0 * v.clamp(-DVec4::ONE, DVec4::ONE) - v;
    2.0 * v / v.length_squared().clamp(0.25, 1.0)
}

fn menger(v: DVec4) -> DVec4 {
    let mut parts = (3.0 * v.abs()).to_array();
    parts.sort_by(|one, other| other.total_cmp(one));
    DVec4::from([0, 1, 2, 3].map(|n| parts[n] - if n < 2 || parts[n] > 1.0 { 2.0 } else { 0.0 }))
}

fn towards_the_nearest(v: DVec4, corners: &[DVec4]) -> DVec4 {
    2.0 * v - corners.iter().min_by(|one, other| one.distance(v).total_cmp(&other.distance(v))).unwrap()
}

/// Mirror images differ, so only magnitudes are compared.
#[test]
fn the_folding_catalogue_follows_the_usual_definitions() {
    let corners = [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]].map(DVec3::from);
    let low = -1.0 / 5f64.sqrt();
    let simplex: Vec<_> = corners.iter().map(|it| it.extend(low)).chain([-4.0 * low * DVec4::W]).collect();
    let surf = |v: DVec4| {
        let v = (2.0 * v.clamp(-DVec4::ONE, DVec4::ONE) - v).with_z(v.z);
        2.0 * v / v.length_squared().clamp(0.5f64.sqrt(), 1.0)
    };
    let kleinian = |v: DVec4| {
        let v = 2.0 * v.clamp(DVec4::splat(-0.7), DVec4::splat(0.7)) - v;
        v * (0.5 / v.length_squared()).max(1.0)
    };
    let entries: [(&str, &dyn Fn(DVec4, DVec4) -> DVec4); 11] = [
        ("mandelbulb", &|v, c| bulb(v.xyz(), 8.0).extend(0.0) + c),
        ("start z = c; bulb(z, -2.5) + c", &|v, c| bulb(v.xyz(), -2.5).extend(0.0) + c),
        ("mandelbulb4", &|v, c| bulb4(v, 8.0) + c),
        ("mandelbox", &|v, c| mandelbox(v) + c),
        ("mandelbox4", &|v, c| mandelbox(v) + c),
        ("menger", &|v, _| menger(v)),
        ("menger4", &|v, _| menger(v)),
        ("tetrahedron", &|v, _| towards_the_nearest(v, &corners.map(|it| it.extend(0.0)))),
        ("tetrahedron4", &|v, _| towards_the_nearest(v, &simplex)),
        ("amazing-surf", &|v, c| surf(v) + c.yxzw()),
        ("kleinian", &|v, _| kleinian(v)),
    ];
    let mut random = Rng::new(5, 0);
    for (name, step) in entries {
        for _ in 0..50 {
            let point = random.in_ball(if name.ends_with('4') { 4 } else { 3 });
            let expected = (0..3).fold(point, |v, _| step(v, point)).length();
            assert!((from(name, point, 3).abs() / expected - 1.0).abs() < 1e-8, "{name} at {point}");
        }
    }
    let flat = [0.3, -0.6, 0.5, 0.0];
    assert_close!(from("mandelbulb4", flat, 3), from("mandelbulb", flat, 3), 1e-12);
    assert_eq!(from("bulb(z, 8) + bulb4(z, 2.5)", [0.0; 4], 1), Quad([0.0; 4]));
    assert_close!(from("bulb(z, 3, 90)", [0.0, 0.0, 2.0, 0.0], 1), Quad([8.0, 0.0, 0.0, 0.0]), 1e-12);
}

#[test]
fn one_number_tells_the_stretch_only_where_it_is_even() {
    let mut random = Rng::new(6, 0);
    for text in [
        "-1.5spherefold(boxfold(z, 0.4), 0.2, 0.6) + 0.1j",
        "if mod(step, 2) < 1 then 3sort(fabs(z)) - 1 else rotate(reflect(z, i + j, 0.1), xz, 20)/2",
        "3z - vec(2, if z.y > 1 then 2 else 0)",
    ] {
        let program = compile(text, Algebra::Quaternion, Form::Julia);
        for _ in 0..20 {
            let [point, way] = [random.in_ball(3), random.in_ball(3).normalize()].map(|it| Quad(it.into()));
            let mut machine = Machine::new(0.0, &program);
            machine.keep_stretches(&program);
            machine.registers[Program::POINT] = point;
            [&program.start, &program.step, &program.step, &program.step]
                .iter()
                .for_each(|it| machine.run(it));
            let moved = orbit(&program, way.scale_add(1e-9, point), 3) - machine.registers[Program::Z];
            assert!((moved.abs() / 1e-9 / machine.stretches[Program::Z] - 1.0).abs() < 1e-4, "{text}");
        }
    }
    for text in
        ["3z - fabs(z)", "scale(z, vec(1, 2))", "z*z.x", "boxfold(z, z.y)", "z' = 2y; y' = z", "sin(z)"]
    {
        assert!(!compile(text, Algebra::Quaternion, Form::Julia).stretches_evenly, "{text}");
    }
}
