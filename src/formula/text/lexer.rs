//! Text to tokens.

use winnow::ascii::{digit0, digit1};
use winnow::combinator::{alt, opt, preceded, repeat};
use winnow::error::EmptyError;
use winnow::stream::Location;
use winnow::token::{any, one_of, take_till, take_while};
use winnow::{LocatingSlice, Parser};

use super::syntax::{Operator, Span};
use crate::FormulaError;
use crate::support::limits::MAX_FORMULA_LENGTH;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Token {
    Number(f64),
    /// A raised exponent, as in z⁻².
    Superscript(f64),
    /// In lower case.
    Name(String),
    /// `.x`, `.y`, `.z` or `.w`, by its number.
    Part(usize),
    Operator(Operator),
    Not,
    If,
    Then,
    Else,
    Open,
    Close,
    Comma,
    Prime,
    Equals,
    Semicolon,
    NewLine,
    End,
}

type Input<'a> = LocatingSlice<&'a str>;

const SUPERSCRIPT_DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
const MINUS_SIGNS: [char; 4] = ['-', '−', '–', '‐'];

/// The tokens of `text`, ending with [`Token::End`]. Only new lines that end a statement are kept.
pub(crate) fn tokenize(text: &str) -> Result<Vec<(Token, Span)>, FormulaError> {
    if let Some((at, letter)) = text.char_indices().nth(MAX_FORMULA_LENGTH) {
        let message = format!("the formula is longer than the limit of {MAX_FORMULA_LENGTH} characters");
        return Err(FormulaError::new(message, at..at + letter.len_utf8()));
    }
    let mut input = LocatingSlice::new(text);
    let mut tokens: Vec<(Token, Span)> = Vec::new();
    let mut open_brackets = 0usize;
    while blank(&mut input).is_ok() && !input.is_empty() {
        let at = input.current_token_start();
        let (token, span) = (token.with_span().parse_next(&mut input)).map_err(|_| stray(text, at))?;
        match token {
            Token::Number(value) | Token::Superscript(value) if !value.is_finite() => {
                return Err(FormulaError::new("this number is too large", span));
            }
            Token::Open => open_brackets += 1,
            Token::Close => open_brackets = open_brackets.saturating_sub(1),
            Token::NewLine if open_brackets > 0 || !ends_in_a_value(&tokens) => continue,
            Token::Then | Token::Else | Token::Operator(Operator::And | Operator::Or) => {
                tokens.pop_if(|(last, _)| *last == Token::NewLine);
            }
            _ => {}
        }
        tokens.push((token, span));
    }
    let end = tokens.last().map_or(0, |(_, span)| span.end);
    tokens.push((Token::End, end..end));
    Ok(tokens)
}

/// With `None` for each character that starts no token.
pub(crate) fn tokens_among_mistakes(text: &str) -> Vec<(Option<Token>, Span)> {
    let next = preceded(blank, alt((token.map(Some), any.value(None))).with_span());
    repeat(0.., next).parse_next(&mut LocatingSlice::new(text)).unwrap_or_default()
}

pub(crate) fn starts_with_a_sign(text: &str) -> bool {
    text.starts_with('+') || text.starts_with(MINUS_SIGNS)
}

pub(super) fn axis(name: &str) -> Option<usize> {
    ["x", "y", "z", "w"].iter().position(|&axis| axis == name)
}

fn ends_in_a_value(tokens: &[(Token, Span)]) -> bool {
    use Token::*;
    matches!(tokens.last(), Some((Number(_) | Superscript(_) | Name(_) | Part(_) | Close | Prime, _)))
}

/// Spaces, the invisible characters that come with pasted text, and comments.
fn blank(input: &mut Input<'_>) -> Result<(), EmptyError> {
    let is_space = |letter: char| {
        (letter.is_whitespace() && !matches!(letter, '\n' | '\r'))
            || matches!(letter, '\u{feff}' | '\u{200b}')
    };
    let comment = ('#', take_till(0.., ['\n', '\r'])).void();
    repeat(0.., alt((one_of(is_space).void(), comment))).parse_next(input)
}

fn token(input: &mut Input<'_>) -> Result<Token, EmptyError> {
    alt((
        number.map(Token::Number),
        superscript.map(Token::Superscript),
        word,
        ('.', word).verify_map(|(_, word)| match word {
            Token::Name(name) => axis(&name).map(Token::Part),
            _ => None,
        }),
        "**".value(Token::Operator(Operator::Power)),
        "<=".value(Token::Operator(Operator::AtMost)),
        ">=".value(Token::Operator(Operator::AtLeast)),
        any.verify_map(symbol),
    ))
    .parse_next(input)
}

fn number(input: &mut Input<'_>) -> Result<f64, EmptyError> {
    let digits = alt(((digit1, opt(('.', digit0))).void(), ('.', digit1).void()));
    let exponent = (one_of(['e', 'E']), opt(alt(('+', one_of(MINUS_SIGNS)))), digit1);
    (digits, opt(exponent))
        .take()
        .verify_map(|text: &str| text.replace(MINUS_SIGNS, "-").parse().ok())
        .parse_next(input)
}

fn superscript(input: &mut Input<'_>) -> Result<f64, EmptyError> {
    let digit = any.verify_map(|letter| SUPERSCRIPT_DIGITS.iter().position(|&digit| digit == letter));
    let size = repeat(1.., digit).fold(|| 0.0, |size: f64, digit| size * 10.0 + digit as f64);
    (opt('⁻'), size).map(|(minus, size)| if minus.is_some() { -size } else { size }).parse_next(input)
}

fn word(input: &mut Input<'_>) -> Result<Token, EmptyError> {
    let starts = |letter: char| letter.is_alphabetic() || letter == '_';
    let continues = move |letter: char| starts(letter) || letter.is_ascii_digit();
    let word = (one_of(starts), take_while(0.., continues)).take().parse_next(input)?.to_lowercase();
    Ok(match word.as_str() {
        "and" => Token::Operator(Operator::And),
        "or" => Token::Operator(Operator::Or),
        "not" => Token::Not,
        "if" => Token::If,
        "then" => Token::Then,
        "else" => Token::Else,
        _ => Token::Name(word),
    })
}

fn symbol(letter: char) -> Option<Token> {
    Some(match letter {
        '+' => Token::Operator(Operator::Add),
        _ if MINUS_SIGNS.contains(&letter) => Token::Operator(Operator::Subtract),
        '*' | '·' | '⋅' | '×' => Token::Operator(Operator::Multiply),
        '/' | '÷' => Token::Operator(Operator::Divide),
        '^' => Token::Operator(Operator::Power),
        '<' => Token::Operator(Operator::Less),
        '≤' => Token::Operator(Operator::AtMost),
        '>' => Token::Operator(Operator::Greater),
        '≥' => Token::Operator(Operator::AtLeast),
        '(' => Token::Open,
        ')' => Token::Close,
        ',' => Token::Comma,
        '\'' | '′' | '’' => Token::Prime,
        '=' => Token::Equals,
        ';' => Token::Semicolon,
        '\n' | '\r' => Token::NewLine,
        _ => return None,
    })
}

/// The error for the character at byte `at`, which starts no token.
fn stray(text: &str, at: usize) -> FormulaError {
    let letter = text[at..].chars().next().unwrap_or_default();
    let error = FormulaError::new(
        format!("`{}` has no meaning in a formula", letter.escape_debug()),
        at..at + letter.len_utf8(),
    );
    match letter {
        '|' => error.with_help("write abs(z) for a magnitude, and `or` between conditions"),
        '&' | '!' => error.with_help("combine conditions with `and`, `or` and `not`"),
        '?' | ':' => error.with_help("write a choice as `if re(z) > 0 then z else -z`"),
        '[' | ']' | '{' | '}' => error.with_help("use round brackets"),
        '.' => error.with_help("the parts of a number are z.x, z.y, z.z and z.w"),
        _ => error,
    }
}
