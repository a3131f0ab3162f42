//! What a `julia_fractal` says before its modifiers.

use glam::DVec4;

use super::tokens::{Token, Tokens};
use crate::import::remarks::Remarks;
use crate::{Algebra, Fractal, Number, Result, SceneFractal, Slice};

const ANALYTIC: [&str; 14] = [
    "exp", "ln", "sin", "asin", "sinh", "asinh", "cos", "acos", "cosh", "acosh", "tan", "atan", "tanh",
    "atanh",
];

pub(super) fn read(tokens: &mut Tokens<'_, '_>, remarks: &mut Remarks) -> Result<SceneFractal> {
    if { *tokens }.numbers(0).is_ok_and(|parts| parts.len() > 4) {
        return Err(tokens.error("a julia_fractal begins with four numbers; write decimal points"));
    }
    let c = tokens.expression()?;
    let (mut algebra, mut function, mut step) = (Algebra::Quaternion, "sqr", "z^2".to_owned());
    let (mut iterations, mut normal, mut distance) = (20.0, DVec4::W, 0.0);
    while let [Token::Word(word)] = tokens.peek() {
        let before = *tokens;
        tokens.next();
        match word {
            "quaternion" => algebra = Algebra::Quaternion,
            "hypercomplex" => algebra = Algebra::Bicomplex,
            "max_iteration" => iterations = tokens.expression()?.x.floor().max(1.0),
            // It is the length of POV-Ray's steps, and does not change the set.
            "precision" => _ = tokens.expression(),
            "slice" => {
                normal = tokens.expression()?.normalize_or_zero();
                tokens.eat(',');
                distance = tokens.expression()?.x;
            }
            "sqr" => (function, step) = (word, "z^2".to_owned()),
            "cube" => (function, step) = (word, "z^3".to_owned()),
            "reciprocal" => (function, step) = (word, "inv(z)".to_owned()),
            "pwr" if tokens.eat('(') => {
                let real = tokens.expression()?.x;
                let imaginary = if tokens.eat(',') { tokens.expression()?.x } else { 0.0 };
                tokens.eat(')');
                (function, step) = (word, format!("z^({})", Number::from([real, imaginary])));
            }
            _ if ANALYTIC.contains(&word) => (function, step) = (word, format!("{word}(z)")),
            _ => {
                *tokens = before;
                break;
            }
        }
        tokens.refuse_a_decimal_comma(word)?;
    }
    if algebra == Algebra::Quaternion && !["sqr", "cube"].contains(&function) {
        return Err(
            tokens.error(format_args!("a quaternion julia_fractal takes only sqr or cube, not {function}"))
        );
    }
    if normal.w == 0.0 {
        return Err(tokens.error("the fourth part of a slice's normal cannot be 0"));
    }
    slip_of(algebra, function).into_iter().for_each(|slip| remarks.note(slip));

    let bailout = if algebra == Algebra::Bicomplex { 4.0 } else { (1.0 + c.length()).min(2.0) + 1e-7 };
    // POV-Ray never tests its last iterate.
    let fractal =
        Fractal::julia(c).with_algebra(algebra).with_iterations(iterations as u32 - 1).with_bailout(bailout);
    let slice = Slice::at_w(distance / normal.w);
    let tilt = Number::from(-normal.with_w(0.0) / normal.w + 0.0);
    let fractal = match tilt == Number::ZERO {
        true if function == "sqr" => fractal,
        true => fractal.with_formula(step + " + c"),
        // Its slice is a projection along w and not a turn, so it is made part of the formula.
        false => fractal
            .with_formula(format!("start z = point + dot(point, tilt)*k\nz' = {step} + seed"))
            .with_parameter("tilt", tilt)
            .with_parameter("seed", c),
    };
    Ok(SceneFractal { slice, ..SceneFractal::new(fractal) })
}

/// Where POV-Ray does not do what its manual says.
fn slip_of(algebra: Algebra, function: &str) -> Option<&'static str> {
    match (algebra, function) {
        (Algebra::Bicomplex, "cube") => {
            Some("`hypercomplex cube` cubes here, as POV-Ray's manual says; POV-Ray itself squares")
        }
        (_, "acos" | "acosh") => {
            Some("acos and acosh take their principal values here, which POV-Ray's do not always")
        }
        (_, "sqr" | "cube" | "reciprocal") => None,
        _ => {
            Some("this function follows POV-Ray's manual; the inside test of POV-Ray 3.7.0 has a slip in it")
        }
    }
}
