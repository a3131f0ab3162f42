//! What an editor shows of the language: the kind of each piece of text, and a line about each word.

use std::ops::Range;

use super::builtin::{CONSTANTS, functions};
use super::text::lexer::{Token, tokens_among_mistakes};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Class {
    Number,
    Keyword,
    Function,
    /// One that the language gives a meaning.
    Variable,
    /// The formula's own.
    Name,
    Sign,
}

pub(crate) struct Word {
    pub(crate) name: &'static str,
    pub(crate) class: Class,
    /// How it is used.
    pub(crate) example: String,
    pub(crate) help: &'static str,
}

/// By names between spaces.
const FUNCTIONS: [(&str, &str); 42] = [
    ("exp", "e to this power."),
    ("ln log", "The natural logarithm."),
    ("sqrt", "The square root."),
    ("sin", "The sine."),
    ("cos", "The cosine."),
    ("tan", "The tangent."),
    ("sinh cosh tanh", "A hyperbolic function."),
    ("asin acos atan", "An inverse trigonometric function."),
    ("asinh acosh atanh", "An inverse hyperbolic function."),
    ("cotan", "One over the tangent."),
    ("cotanh", "One over the hyperbolic tangent."),
    ("sqr", "The square."),
    ("inv recip", "One over the number."),
    ("conj", "The conjugate."),
    ("sgn", "The number over its magnitude."),
    ("min", "The smaller of the two, part by part."),
    ("max", "The larger of the two, part by part."),
    ("fabs", "Each part without its sign, which mirrors space into one corner."),
    ("re real", "The real part."),
    ("im imag", "The i part."),
    ("imj", "The j part."),
    ("imk", "The k part."),
    ("abs cabs", "The magnitude."),
    ("arg", "The angle from the positive real axis, from 0 to π."),
    ("dot", "The sum of the products of matching parts."),
    ("flip", "Swaps the real and i parts."),
    ("vec", "The number with these parts. Those that are left out are 0."),
    ("floor", "Each part rounded down."),
    ("mod", "The remainder, part by part."),
    ("clamp", "Keeps each part between the two limits."),
    ("mix", "The point that is a share of the way from the first to the second."),
    ("scale", "The product of matching parts."),
    ("atan2", "The angle of the point (x, y) in radians. y comes first."),
    ("sort", "The first three parts in order, with the largest first."),
    ("sort4", "All four parts in order, with the largest first."),
    ("boxfold", "Mirrors back each of the first three parts that is beyond the limit."),
    ("boxfold4", "Mirrors back each of the four parts that is beyond the limit."),
    (
        "spherefold spherefold4",
        "Inverts what lies between the two radii, and magnifies what is within the first.",
    ),
    ("reflect", "Mirrors what is behind a plane, which has this normal and this distance from 0."),
    ("rotate", "Turns by degrees in the plane xy, xz, yz, xw, yw or zw."),
    ("bulb", "The Mandelbulb's power. A third argument tilts it, in degrees."),
    ("bulb4", "The Mandelbulb's power in four dimensions."),
];

const OTHERS: [(&str, Class, &str, &str); 18] = {
    use Class::{Keyword, Variable};
    [
        ("param", Keyword, "param p = 5", "Declares a parameter, which gets a slider."),
        ("let", Keyword, "let s = sin(z)", "Names an expression."),
        ("fn", Keyword, "fn f(a) = a^2", "Defines a function."),
        ("start", Keyword, "start z = c", "Gives a variable its first value."),
        ("escape", Keyword, "escape when abs(z) > 4", "A point is outside if this ever holds."),
        ("inside", Keyword, "inside when abs(z - 1) < 0.01", "A point is inside only if this comes to hold."),
        ("when", Keyword, "escape when abs(z) > 4", "Begins the condition of a rule."),
        ("distance", Keyword, "distance = abs(z)/derivative", "Gives a distance by which the set is drawn."),
        ("if", Keyword, "if re(z) > 0 then z else -z", "Chooses between two values."),
        ("then", Keyword, "if re(z) > 0 then z else -z", "Gives the value where the condition holds."),
        ("else", Keyword, "if re(z) > 0 then z else -z", "Gives the value where the condition fails."),
        ("z", Variable, "z' = z^2 + c", "The orbit's point. With a prime, it is the next one."),
        ("c", Variable, "z^2 + c", "The constant in Julia form, and the point in Mandelbrot form."),
        ("point", Variable, "z^2 + point", "The point that is being tested."),
        ("step", Variable, "if mod(step, 2) < 1 then … else …", "The number of steps taken."),
        ("bailout", Variable, "bailout = 16", "The radius past which an orbit has escaped."),
        ("derivative", Variable, "distance = abs(z)/derivative", "How much the orbit has stretched space."),
        ("pi", Variable, "pi/2", "Half a turn in radians."),
    ]
};

impl Word {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        let of_functions = functions().filter_map(|(name, callee)| {
            let &(_, help) = FUNCTIONS.iter().find(|(names, _)| names.split(' ').any(|own| own == name))?;
            Some(Self {
                name,
                class: Class::Function,
                example: format!("{name}({})", callee.signature().1),
                help,
            })
        });
        of_functions.chain(OTHERS.map(|(name, class, example, help)| Self {
            name,
            class,
            example: example.into(),
            help,
        }))
    }
}

/// All of `text` but its spaces and comments, even if it has mistakes.
pub(crate) fn classify(text: &str) -> Vec<(Class, Range<usize>)> {
    use super::text::syntax::Operator::{And, Or};
    let tokens = tokens_among_mistakes(text);
    let class = |index: usize| match &tokens[index].0 {
        Some(Token::Number(_) | Token::Superscript(_)) => Class::Number,
        Some(Token::If | Token::Then | Token::Else | Token::Not | Token::Operator(And | Or)) => {
            Class::Keyword
        }
        Some(Token::Name(name)) => match OTHERS.iter().find(|other| other.0 == name) {
            Some(other) => other.1,
            None if CONSTANTS.iter().any(|constant| constant.0 == name) => Class::Number,
            None if matches!(tokens.get(index + 1), Some((Some(Token::Open), _))) => Class::Function,
            None => Class::Name,
        },
        _ => Class::Sign,
    };
    (0..tokens.len()).map(|index| (class(index), tokens[index].1.clone())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_function_has_help() {
        let explained: Vec<_> = Word::all().map(|word| word.name).collect();
        assert_eq!(
            functions().map(|it| it.0).filter(|name| !explained.contains(name)).collect::<Vec<_>>(),
            [""; 0]
        );
    }

    #[test]
    fn text_is_classified_past_a_mistake() {
        use Class::*;
        let text = "let p = SIN(z) € 2 # π";
        let pieces: Vec<_> = classify(text).into_iter().map(|(class, span)| (class, &text[span])).collect();
        let (classes, words): (Vec<_>, Vec<_>) = pieces.into_iter().unzip();
        assert_eq!(words, ["let", "p", "=", "SIN", "(", "z", ")", "€", "2"]);
        assert_eq!(classes, [Keyword, Name, Sign, Function, Sign, Variable, Sign, Sign, Number]);
    }
}
