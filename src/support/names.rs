//! Looking up what a user typed among known names.

use crate::{FractalError, Result};

/// Whether it is one of the dashes that word processors put for a minus sign.
pub(crate) fn is_dash(letter: char) -> bool {
    matches!(letter, '\u{2212}' | '\u{2010}'..='\u{2014}')
}

/// The known name that `typed` is most likely a slip for, if any is near.
pub(crate) fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = typed.chars().count();
    // Comparing a long text with every name would be slow, and could suggest nothing.
    if length > 80 {
        return None;
    }
    known
        .into_iter()
        .map(|name| (strsim::damerau_levenshtein(typed, name), name))
        // Any one letter is a single slip from any other, which suggests nothing.
        .filter(|&(slips, name)| slips <= length.div_ceil(3) && slips < length.max(name.chars().count()))
        .min_by_key(|&(slips, name)| (slips, name.chars().next() != typed.chars().next()))
        .map(|(_, name)| name)
}

/// A name without its letter case, hyphens, underscores and spaces.
pub(crate) fn bare(name: &str) -> String {
    name.to_lowercase().replace(['-', '_', ' '], "")
}

/// What to tell someone who typed none of the `known` names.
pub(crate) fn advice(typed: &str, known: &[&str]) -> String {
    match nearest(&typed.trim().to_lowercase(), known.iter().copied()) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("choose from {}", known.join(", ")),
    }
}

/// The choice that `typed` names, however it is cased or hyphenated. `what` is the kind of thing.
pub(crate) fn choose<T: Copy>(what: &str, typed: &str, choices: &[(&str, T)]) -> Result<T> {
    let wanted = bare(typed.trim());
    if let Some(&(_, choice)) = choices.iter().find(|(name, _)| bare(name) == wanted) {
        return Ok(choice);
    }
    let names: Vec<_> = choices.iter().map(|&(name, _)| name).collect();
    Err(FractalError::Setting(format!("unknown {what} `{}`; {}", quoted(typed), advice(typed, &names))))
}

/// The start of a user's text, safe to show on a terminal.
pub(crate) fn quoted(text: &str) -> String {
    let shown = text.chars().take(80).map(|letter| if letter.is_control() { ' ' } else { letter });
    shown.chain(text.chars().nth(80).map(|_| '…')).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_near_names_are_suggested() {
        let known = ["sin", "sinh", "z", "quadratic"];
        assert_eq!(nearest("sni", known), Some("sin"));
        assert_eq!(nearest("qadratik", known), Some("quadratic"));
        assert_eq!(nearest("q", known), None);
        assert_eq!(nearest("banana", known), None);
    }
}
