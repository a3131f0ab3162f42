//! Telling a scene's code from its strings and comments.

use crate::support::names::is_dash;

/// The text with plain minus signs and spaces outside its strings, and the same with its strings and
/// comments left out. Both keep their lines.
pub(super) fn tidy(text: &str) -> (String, String) {
    let (mut tidied, mut code, mut rest) = (String::with_capacity(text.len()), String::new(), text);
    while let Some(letter) = rest.chars().next() {
        let Some(length) = quoted_length(rest) else {
            let plain = match letter {
                _ if is_dash(letter) => '-',
                '\u{a0}' | '\u{2007}' | '\u{202f}' | '\u{200b}' | '\u{feff}' => ' ',
                other => other,
            };
            tidied.push(plain);
            code.push(plain);
            rest = &rest[letter.len_utf8()..];
            continue;
        };
        let (skipped, after) = rest.split_at(length);
        tidied += skipped;
        code.push(if letter == '/' { ' ' } else { '"' });
        code.extend(skipped.matches('\n'));
        rest = after;
    }
    (tidied, code)
}

/// The length of the string or comment that `text` begins with.
fn quoted_length(text: &str) -> Option<usize> {
    let through =
        |from: usize, end: &str| text[from..].find(end).map_or(text.len(), |at| from + at + end.len());
    let hashes = text.strip_prefix('r').map(|rest| rest.len() - rest.trim_start_matches('#').len());
    match (text.as_bytes(), hashes) {
        ([b'/', b'/', ..], _) => Some(through(2, "\n")),
        ([b'/', b'*', ..], _) => {
            // They nest.
            let (mut length, mut depth) = (2, 1);
            while depth > 0 && length < text.len() {
                (length, depth) = match text.as_bytes()[length..] {
                    [b'/', b'*', ..] => (length + 2, depth + 1),
                    [b'*', b'/', ..] => (length + 2, depth - 1),
                    _ => (length + 1, depth),
                };
            }
            Some(length)
        }
        ([b'"', rest @ ..], _) => {
            let mut is_escaped = false;
            let closes = |&byte: &u8| {
                !std::mem::replace(&mut is_escaped, false) && {
                    is_escaped = byte == b'\\';
                    byte == b'"'
                }
            };
            Some(rest.iter().position(closes).map_or(text.len(), |at| at + 2))
        }
        (_, Some(hashes)) if text[1 + hashes..].starts_with('"') => {
            Some(through(2 + hashes, &format!("\"{}", "#".repeat(hashes))))
        }
        _ => None,
    }
}
