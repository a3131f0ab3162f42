//! What a wrong formula is told.

use proptest::prelude::*;

use super::*;
use crate::FormulaError;
use crate::support::limits::{MAX_FORMULA_LENGTH, MAX_FORMULA_NESTING, MAX_PARAMETERS};
use crate::testing::seeded;

fn check(text: &str) -> Result<std::sync::Arc<Formula>, FormulaError> {
    Formula::of(text, &Options::default())
}

#[test]
fn errors_point_at_the_place_and_say_what_to_try() {
    for (text, place, words) in [
        ("z^2 + sni(z)", "sni", "did you mean `sin`"),
        ("qadratic", "qadratic", "did you mean `quadratic`"),
        ("param scale = 2; z*scael", "scael", "did you mean `scale`"),
        ("x' = 2xy", "xy", "x*y"),
        ("z^q + c", "q", "param q"),
        ("z^p + c", "p", "param p"),
        ("pow(z, 2) + c", "pow", "z^2"),
        ("foo(z, 2)", "foo", "no such function"),
        ("z + mx(sin(z), c)", "mx", "did you mean `max`"),
        ("param power = 2; z^power + 0,5", ",", "four parts as a sum"),
        ("z(1 - 0,5z)", ",", "decimals with a point"),
        ("z^2 + (c", "(", "never closed"),
        ("z^2 + c)", ")", "expected an operator"),
        ("z^2 +", "", "end of the formula"),
        ("z^2 + 0,5", ",", "decimals with a point"),
        ("z² + $", "$", "no meaning"),
        ("|z| + c", "|", "abs(z)"),
        ("sin z", "sin", "needs brackets"),
        ("min(z)", "min(z)", "two arguments"),
        ("z + 1e999", "1e999", "too large"),
        ("x = x^2 + c", "x", "x' = "),
        ("if z > 0 then z else c", "z", "real number is needed"),
        ("if abs(z) then z else c", "abs(z)", "condition is needed"),
        ("if re(z) > 0 then z", "", "`else`"),
        ("z + (re(z) > 0)", "(re(z) > 0)", "not a condition"),
        ("z' = y'; y' = z", "y'", "no value yet"),
        ("z^2\n+ c", "c", "given twice"),
        ("y' = z", "y' = z", "what z becomes"),
        ("", "", "what z becomes"),
        ("c' = z; z", "c' =", "already taken"),
        ("start y = 1; z", "start y =", "not a variable"),
        ("z' = z; y' = y; start y = z'", "start y =", "primed"),
        ("param p = z; z^p", "z", "plain, finite number"),
        ("x' = x + i", "x + i", "real number is needed"),
        ("z.q", ".", "z.x"),
        ("boxfold(z)", "boxfold(z)", "boxfold(z, 1)"),
        ("vec(1, 2, 3, 4, z.x)", "vec(1, 2, 3, 4, z.x)", "one to four arguments"),
        ("vec(1, z)", "z", "real number is needed"),
        ("rotate(z, xx, 30)", "xx", "xy, xz"),
        ("param scale = 2; scale(z, c)", "scale", "hides the function"),
        ("fn f(a) = a + bb; f(z)", "bb", "unknown name"),
        ("fn f(a) = a + bb; z", "bb", "unknown name"),
        ("fn f(own) = g(own); fn g(b) = b + own; f(z)", "own", "unknown name"),
        ("fn f(a) = if a > 0 then 1 else 2; f(z)", "a", "real number is needed"),
        ("fn f(a) = a; f(z, c)", "f(z, c)", "write f(a)"),
        ("fn f(a) = 2f(a/2); f(z)", "f(a/2)", "calls itself"),
        ("fn f(a) = g(a); fn g(b) = f(b); z", "f(b)", "calls itself"),
        ("fn f(a) = a; fn f(b) = b; z", "f", "defined twice"),
        ("fn f(a, 2) = a; z", "2", "a name of its own"),
        ("fn c(a) = a; z", "fn c(a) =", "already taken"),
        ("z/derivative", "derivative", "`distance = "),
        ("z; distance = abs(z')", "distance =", "primed"),
        ("z; distance = z", "z", "real number is needed"),
        ("z; distance = 1; distance = 2", "distance =", "given twice"),
        ("z; bailout = abs(z)", "abs(z)", "same for every point"),
    ] {
        let error = check(text).map(|_| ()).expect_err(text);
        let said = format!("{error} {}", error.help().unwrap_or(""));
        assert_eq!(&text[error.span()], place, "{text}");
        assert!(said.contains(words), "{text}: {said}");
    }
}

#[test]
fn formulas_work_up_to_the_limits_and_are_refused_past_them() {
    let nestings: [fn(usize) -> String; 5] = [
        |n| format!("{}z{}", "(".repeat(n), ")".repeat(n)),
        |n| format!("{}z{}", "sin(".repeat(n), ")".repeat(n)),
        |n| format!("{}z", "-".repeat(n)),
        |n| format!("{}z", "z^".repeat(n)),
        |n| format!("{}z", "if re(z) > 0 then c else ".repeat(n - 1)),
    ];
    let sum = |length: usize| format!("{}z ", "z+".repeat(length / 2 - 1)) + &" ".repeat(length % 2);
    let parameters = |n| (0..n).map(|n| format!("param p{n} = 1;")).collect::<String>() + "z";
    let cases = nestings.map(|nest| (nest(MAX_FORMULA_NESTING), nest(MAX_FORMULA_NESTING + 1)));
    let others = [
        (sum(MAX_FORMULA_LENGTH), sum(MAX_FORMULA_LENGTH + 1)),
        (parameters(MAX_PARAMETERS), parameters(MAX_PARAMETERS + 1)),
    ];
    for (within, beyond) in cases.into_iter().chain(others) {
        compile(&within, Algebra::Quaternion, Form::Julia);
        assert!(check(&beyond).unwrap_err().to_string().contains("limit"), "{beyond}");
    }
}

#[test]
fn functions_that_expand_too_far_are_refused_at_their_call() {
    let tower = |count: usize, body: fn(usize) -> String| {
        let functions = (1..=count).map(|n| format!("fn f{n}(a) = {};", body(n - 1)));
        format!("fn f0(a) = a^2; {} f{count}(z)", functions.collect::<String>())
    };
    let (doubling, deepening): (fn(_) -> _, fn(_) -> _) =
        (|n| format!("f{n}(f{n}(a))"), |n| format!("{}f{n}(a)", "-".repeat(60)));
    compile(&tower(8, doubling), Algebra::Quaternion, Form::Julia);
    compile(&tower(8, deepening), Algebra::Quaternion, Form::Julia);
    for text in [tower(100, doubling), tower(100, deepening)] {
        let error = check(&text).unwrap_err();
        assert!(error.to_string().contains("limit") && &text[error.span()] == "f100(z)", "{error}");
    }
}

const PIECES: &[&str] = &[
    "z",
    "z",
    "c",
    "x",
    "y",
    "'",
    "'=",
    "=",
    "2",
    "0",
    "1e3",
    ".",
    "i",
    "+",
    "-",
    "*",
    "/",
    "^",
    "²",
    "(",
    ")",
    ",",
    ";",
    "\n",
    " ",
    "<",
    ">=",
    "if ",
    " then ",
    " else ",
    " and ",
    "not ",
    "sin(",
    "re(",
    "dot(",
    "let ",
    "param ",
    "start ",
    "escape when ",
    "inside when ",
    "fn f(a) = ",
    "fn ",
    "f(",
    "a",
    ".x",
    "step",
    "rotate(z, ",
    "xy",
    "distance = ",
    "derivative",
    "#",
    "é",
    "İ",
];

proptest! {
    #![proptest_config(seeded(20_000))]

    #[test]
    fn any_text_compiles_or_names_a_place_within_it(pieces in prop::collection::vec(prop::sample::select(PIECES), 0..10)) {
        let text = pieces.concat();
        match check(&text) {
            Ok(_) => _ = orbit(&compile(&text, Algebra::Bicomplex, Form::Mandelbrot), Quad(C.0), 2),
            Err(error) => prop_assert!(text.get(error.span()).is_some(), "{text}: {error:?}"),
        }
    }
}
