//! Looking up what a user typed among known names.

use crate::FractalError;

/// The known name that `typed` is most likely a slip for, if any is near.
pub(crate) fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = typed.chars().count();
    known
        .into_iter()
        .map(|name| (strsim::damerau_levenshtein(typed, name), name))
        // Any one letter is a single slip from any other, which suggests nothing.
        .filter(|&(slips, name)| slips <= length.div_ceil(3) && slips < length.max(name.chars().count()))
        .min_by_key(|&(slips, name)| (slips, name.chars().next() != typed.chars().next()))
        .map(|(_, name)| name)
}

/// The choice that `typed` names, in any letter case. `what` is the kind of thing being chosen.
pub(crate) fn choose<T: Copy>(what: &str, typed: &str, choices: &[(&str, T)]) -> Result<T, FractalError> {
    let wanted = typed.trim().to_lowercase();
    if let Some(&(_, choice)) = choices.iter().find(|(name, _)| *name == wanted) {
        return Ok(choice);
    }
    let names: Vec<_> = choices.iter().map(|&(name, _)| name).collect();
    let advice = match nearest(&wanted, names.iter().copied()) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("choose from {}", names.join(", ")),
    };
    Err(FractalError::Setting(format!("unknown {what} `{}`; {advice}", typed.escape_debug())))
}

/// Gives a fieldless enum `ALL`, `Display` and `FromStr` from one list of names and aliases.
macro_rules! named_choices {
    ($type:ident, $what:literal, { $($variant:ident => $name:literal $(| $alias:literal)*),+ $(,)? }) => {
        impl $type {
            /// Every choice.
            pub const ALL: &[Self] = &[$(Self::$variant),+];
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.pad(match self {
                    $(Self::$variant => $name),+
                })
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::FractalError;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                let choices = [$(($name, Self::$variant) $(, ($alias, Self::$variant))*),+];
                $crate::names::choose($what, text, &choices)
            }
        }
    };
}
pub(crate) use named_choices;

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
