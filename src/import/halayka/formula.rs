//! Halayka's formulas in our language. They differ in names, brackets, `quat(…)` and swizzles.

use crate::support::limits::{MAX_FORMULA_LENGTH, MAX_FORMULA_NESTING};
use crate::support::names::quoted;

const AXES: &str = "xyzw";
const PARTS: [&str; 4] = ["re", "im", "imj", "imk"];
const UNITS: [&str; 4] = ["", "*i", "*j", "*k"];

struct Translator<'a> {
    rest: &'a str,
    /// What a swizzle reads is named once, or nested ones would grow fourfold.
    statements: Vec<String>,
    /// There, and only there, `Z.x` is a real number.
    is_in_quat: bool,
}

pub(super) fn translate(text: &str, notes: &mut Vec<String>) -> Result<String, String> {
    if text.len() > MAX_FORMULA_LENGTH {
        return Err(format!("it is longer than {MAX_FORMULA_LENGTH} characters"));
    }
    let plain = text.to_lowercase().replace(char::is_whitespace, "");
    let plain = plain.replace(['[', '{'], "(").replace([']', '}'], ")");
    let plain = plain.split_once(':').map_or(&*plain, |(_label, formula)| formula);
    let (target, expression) = plain.split_once('=').unwrap_or(("z", plain));
    let mut translator = Translator { rest: expression, statements: Vec::new(), is_in_quat: false };
    let mut next = translator.sum(0)?;
    if !translator.rest.is_empty() {
        return Err(format!("`{}` cannot be understood", quoted(translator.rest)));
    }
    if target != "z" {
        let mask = target
            .strip_prefix("z.")
            .filter(|mask| AXES.starts_with(mask))
            .ok_or("only Z, Z.x, Z.xy and Z.xyz can be assigned here")?;
        let value = translator.name(next);
        next = compose([0, 1, 2, 3].map(|part| {
            format!("{}({})", PARTS[part], if mask.contains(&AXES[part..=part]) { &value } else { "z" })
        }));
    }
    let has_odd_power = expression.split('^').skip(1).any(|after| {
        after.starts_with(['-', 'q'])
            || after.trim_start_matches(|digit: char| digit.is_ascii_digit()).starts_with('.')
    });
    for (is_used, slip) in [
        (
            expression.contains('/'),
            "a/b is a times the inverse of b here; his program multiplies in the other order",
        ),
        (expression.contains("ln("), "ln is the true logarithm here; his program drops its real part"),
        (
            expression.contains("sqrt("),
            "the root of a negative number is imaginary here; his program makes it real",
        ),
        (has_odd_power, "^ takes its exponent as written here; his program drops its sign and fraction"),
    ] {
        notes.extend(is_used.then(|| slip.to_owned()));
    }
    Ok(if translator.statements.is_empty() {
        next
    } else {
        format!("{}\nz' = {next}", translator.statements.join("\n"))
    })
}

fn compose(parts: impl IntoIterator<Item = String>) -> String {
    format!(
        "({})",
        parts.into_iter().zip(UNITS).map(|(part, unit)| part + unit).collect::<Vec<_>>().join(" + ")
    )
}

impl<'a> Translator<'a> {
    fn eat(&mut self, token: char) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn take(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let taken;
        (taken, self.rest) =
            self.rest.split_at(self.rest.find(|letter| !wanted(letter)).unwrap_or(self.rest.len()));
        taken
    }

    fn name(&mut self, value: String) -> String {
        if value == "z" || value == "c" {
            return value;
        }
        self.statements.push(format!("let t{} = {value}", self.statements.len()));
        format!("t{}", self.statements.len() - 1)
    }

    /// Operators mean the same in both languages, so they pass through.
    fn sum(&mut self, depth: usize) -> Result<String, String> {
        if depth > MAX_FORMULA_NESTING {
            return Err(format!("it is nested more than {MAX_FORMULA_NESTING} deep"));
        }
        let mut text = String::new();
        loop {
            text += if self.eat('-') { "-" } else { "" };
            text += &self.value(depth)?;
            let Some(operator) = ['+', '-', '*', '/', '^'].into_iter().find(|&operator| self.eat(operator))
            else {
                return Ok(text);
            };
            text += &if "+-".contains(operator) { format!(" {operator} ") } else { operator.to_string() };
        }
    }

    fn value(&mut self, depth: usize) -> Result<String, String> {
        let number = self.take(|letter| letter.is_ascii_digit() || letter == '.');
        if !number.is_empty() {
            return Ok(number.to_owned());
        }
        let mut value = match self.take(|letter| letter.is_ascii_alphabetic()) {
            variable @ ("z" | "c") => variable.to_owned(),
            name if self.eat('(') => {
                let was_in_quat = std::mem::replace(&mut self.is_in_quat, name == "quat");
                let mut arguments = vec![self.sum(depth + 1)?];
                while name == "quat" && arguments.len() < 4 && self.eat(',') {
                    arguments.push(self.sum(depth + 1)?);
                }
                self.is_in_quat = was_in_quat;
                if !self.eat(')') {
                    return Err("a bracket is not closed".to_owned());
                }
                match name {
                    "quat" => compose(arguments.into_iter().map(|part| format!("({part})"))),
                    "inverse" => format!("inv({})", arguments[0]),
                    "conjugate" => format!("conj({})", arguments[0]),
                    "" | "sin" | "sinh" | "cos" | "cosh" | "tan" | "tanh" | "ln" | "exp" | "sqrt" => {
                        format!("{name}({})", arguments[0])
                    }
                    _ => return Err(format!("there is no function `{}`", quoted(name))),
                }
            }
            other => {
                return Err(format!(
                    "expected Z, C, a number or a function at `{}`",
                    quoted(&format!("{other}{}", self.rest))
                ));
            }
        };
        while self.eat('.') {
            let letters = self.take(|letter| AXES.contains(letter));
            if letters.len() != if self.is_in_quat { 1 } else { 4 } {
                return Err(
                    "spell a swizzle with all four letters, as in Z.wzyx, or use quat(Z.x, …)".to_owned()
                );
            }
            let source = self.name(value);
            let parts = letters.chars().filter_map(|letter| AXES.find(letter));
            value = compose(parts.map(|part| format!("{}({source})", PARTS[part])));
        }
        Ok(value)
    }
}
