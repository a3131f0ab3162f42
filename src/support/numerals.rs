//! Real numbers and colours as people type and paste them.

use super::names::{is_dash, quoted};
use crate::{FractalError, Result};

/// Plain minus signs and spaces, lower case, and no surrounding brackets.
pub(crate) fn tidy(text: &str) -> String {
    let plain = |letter: char| match letter {
        _ if is_dash(letter) => '-',
        _ if letter.is_whitespace() => ' ',
        _ => letter.to_ascii_lowercase(),
    };
    let text: String = text.trim().chars().map(plain).collect();
    let within = |(open, close)| text.strip_prefix(open)?.strip_suffix(close);
    let bare = [('(', ')'), ('[', ']'), ('{', '}')].into_iter().find_map(within);
    bare.unwrap_or(&text).trim().to_owned()
}

pub(crate) fn refusal(text: &str, reason: &str) -> FractalError {
    FractalError::Setting(format!("`{}` {reason}", quoted(text.trim())))
}

/// One finite real number. A decimal comma is understood where it cannot be grouping thousands.
pub(crate) fn parse_real(text: &str) -> Result<f64> {
    let plain = tidy(text);
    if let Some((whole, decimals)) = plain.split_once(',')
        && decimals.len() == 3
        && whole.parse::<i16>().is_ok_and(|whole| whole != 0)
    {
        let reason = "could have a decimal comma or a thousands separator; use a decimal point or no comma";
        return Err(refusal(text, reason));
    }
    match plain.replacen(',', ".", 1).parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(value),
        Ok(_) => Err(refusal(text, "is not a finite number")),
        Err(_) => Err(refusal(text, "is not a number such as 0.5 or -1e-3")),
    }
}

/// Real numbers between commas or, so that they may have decimal commas, between semicolons.
pub(crate) fn parse_list(text: &str) -> Result<Vec<f64>> {
    let plain = tidy(text);
    let separator = if plain.contains(';') { ';' } else { ',' };
    let entry = |entry: &str| match entry.trim() {
        "" => Err(refusal(text, "has a gap where a number should be")),
        entry => parse_real(entry),
    };
    plain.split(separator).map(entry).collect()
}

/// For text that is not of the `form` that is wanted.
pub(crate) fn expected(form: &str) -> FractalError {
    FractalError::Setting(format!("expected {form}"))
}

/// Red, green and blue, from hexadecimal digits or a few names.
pub(crate) fn parse_color(text: &str) -> Result<[u8; 3]> {
    let digits: Option<Vec<_>> =
        text.trim().trim_start_matches('#').chars().map(|digit| Some(digit.to_digit(16)? as u8)).collect();
    match (digits.as_deref(), text.trim().to_lowercase().as_str()) {
        (Some(&[r, g, b]), _) => Ok([r, g, b].map(|digit| 17 * digit)),
        (Some(digits @ [_, _, _, _, _, _]), _) => Ok([0, 2, 4].map(|at| 16 * digits[at] + digits[at + 1])),
        (_, "black") => Ok([0; 3]),
        (_, "grey" | "gray") => Ok([128; 3]),
        (_, "white") => Ok([255; 3]),
        _ => Err(refusal(text, "is not a colour such as #e0a040")),
    }
}
