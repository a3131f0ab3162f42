//! RON's errors in words that help.

use super::tidying::tidy;
use crate::FractalError;

/// Fields whose shape is not easily guessed, with an example.
const SHAPES: [(&[&str], &str); 11] = [
    (
        &["translation", "rotation", "scale", "stretch", "eye", "look_at", "up", "normal", "min", "max"],
        "(1, 1, 1)",
    ),
    (&["bounds"], "(min: (-1, -1, -1), max: (1, 1, 1))"),
    (&["cuts"], "[(normal: (0, 0, 1), offset: 0.5)]"),
    (&["rotations"], "[(Xw, 30)]"),
    (&["parameters"], "{\"p\": 3}"),
    (&["mode"], "Mesh(resolution: 128) or RayMarch()"),
    (&["lens"], "Perspective(40) or Orthographic(3)"),
    (&["source"], "Direction(0, 1, 0) or Point(3, 6, 3)"),
    (&["background"], "(\"#000000\", \"#404040\")"),
    (&["floor"], "() or (height: -1)"),
    (&["keys"], "[(0, 0), (2, 0.5, Ease)]"),
];

pub(super) fn has_a_comma_between_digits(code: &str) -> bool {
    code.as_bytes().windows(3).any(|three| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']))
}

/// `code` is `text` without its strings and comments.
pub(super) fn explain(error: &ron::error::SpannedError, text: &str, code: &str) -> FractalError {
    let mut number = error.span.end.line;
    let line = code.lines().nth(number.saturating_sub(1)).unwrap_or_default();
    // A value is checked once the parser has gone on to the next word, which may be lines later.
    if matches!(error.code, ron::Error::Message(_))
        && line.chars().take(error.span.end.col.saturating_sub(1)).all(char::is_whitespace)
    {
        let earlier = code.lines().take(number.saturating_sub(1)).zip(1..);
        number =
            earlier.filter(|(line, _)| !line.trim().is_empty()).last().map_or(number, |(_, number)| number);
    }
    let shape = field_at(error.span.end, text).and_then(|field| {
        let (_, example) = SHAPES.iter().find(|(names, _)| names.contains(&&*field))?;
        Some(format!("; `{field}` is written like {example}"))
    });
    let hint = match (&error.code, &shape) {
        (ron::Error::Message(_), _) => "",
        _ if line.contains(['“', '”', '„', '‘', '’', '\'']) => {
            "; text goes between straight double quotes"
        }
        (_, Some(shape)) => shape,
        _ if has_a_comma_between_digits(line) => "; a number takes a decimal point, not a decimal comma",
        (ron::Error::ExpectedIdentifier, _) if line.contains('"') => {
            "; a choice such as Bicomplex has no quotes"
        }
        _ => "",
    };
    let cause = match &error.code {
        // RON's own advice, to write a raw identifier, never helps here.
        ron::Error::SuggestRawIdentifier(found) => format!("expected a name, but found `{found}`"),
        other => other.to_string(),
    };
    let cause: String = cause.chars().take(400).collect();
    FractalError::on_line(number, format_args!("{}{hint}", cause.replace(char::is_control, " ")))
}

/// The name of the innermost field whose value reaches `place`.
fn field_at(place: ron::error::Position, text: &str) -> Option<String> {
    let mut lines = text.split_inclusive('\n');
    let mut before: String = lines.by_ref().take(place.line.saturating_sub(1)).collect();
    before.extend(lines.next()?.chars().take(place.col.saturating_sub(1)));
    let (code, mut depth) = (tidy(&before).1, 0usize);
    let (colon, _) = code.char_indices().rev().find(|&(_, letter)| {
        match letter {
            ')' | ']' | '}' => depth += 1,
            '(' | '[' | '{' => depth = depth.saturating_sub(1),
            _ => {}
        }
        letter == ':' && depth == 0
    })?;
    let name =
        code[..colon].trim_end().rsplit(|letter: char| !letter.is_alphanumeric() && letter != '_').next();
    name.map(str::to_owned)
}
