//! Errors as the user sees them, and the exit code of each.

use std::io;
use std::io::{IsTerminal, Write};
use std::ops::Range;
use std::process::ExitCode;

use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, Report, ThemeCharacters,
    ThemeStyles,
};

use crate::{Fractal, FractalError};

const BAD_INPUT: u8 = 2;
const OTHER_FAILURE: u8 = 1;

/// Bytes of a long formula shown on each side of a mistake.
const CONTEXT: usize = 400;

#[derive(Debug)]
pub(super) struct Failure {
    code: u8,
    message: String,
    help: Option<String>,
    /// Text of the user's, and the bytes of it that are at fault.
    place: Option<(String, Range<usize>)>,
}

impl Failure {
    pub(super) fn input(message: impl Into<String>) -> Self {
        Self { code: BAD_INPUT, message: message.into(), help: None, place: None }
    }

    pub(super) fn other(message: impl Into<String>) -> Self {
        Self { code: OTHER_FAILURE, ..Self::input(message) }
    }

    pub(super) fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// `error`, with a caret under `fractal`'s formula if the fault is there.
    pub(super) fn of(fractal: &Fractal, error: FractalError) -> Self {
        let FractalError::Formula(error) = error else {
            return error.into();
        };
        let (text, span) = (fractal.formula_text(), error.span());
        let from = text.floor_char_boundary(span.start.saturating_sub(CONTEXT));
        let to = text.ceil_char_boundary(span.start + CONTEXT);
        // Control characters would be commands to the terminal. The last space gives the caret
        // something to point at when the formula ends too early.
        let shown =
            text[from..to].replace(|letter: char| letter.is_ascii_control() && letter != '\n', " ") + " ";
        let end = span.end.min(to).max(span.start + 1);
        Self {
            help: error.help().map(str::to_owned),
            place: Some((shown, span.start - from..end - from)),
            ..Self::input(error.to_string())
        }
    }

    pub(super) fn report(self) -> ExitCode {
        let mut diagnostic = MietteDiagnostic::new(self.message);
        diagnostic.help = self.help;
        let report = match self.place {
            Some((text, span)) => {
                Report::new(diagnostic.with_label(LabeledSpan::underline(span))).with_source_code(text)
            }
            None => Report::new(diagnostic),
        };
        let is_colored = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
        let theme = GraphicalTheme {
            characters: ThemeCharacters { error: "error:".to_owned(), ..ThemeCharacters::ascii() },
            styles: if is_colored { ThemeStyles::ansi() } else { ThemeStyles::none() },
        };
        let mut text = String::new();
        _ = GraphicalReportHandler::new_themed(theme)
            .with_wrap_lines(false)
            .render_report(&mut text, &*report);
        _ = io::stderr().write_all(text.trim_start().as_bytes());
        self.code.into()
    }
}

impl From<FractalError> for Failure {
    fn from(error: FractalError) -> Self {
        match error {
            FractalError::Cancelled => Self::other("stopped before the end"),
            FractalError::Gpu(message) | FractalError::Write(message) => Self::other(message),
            _ => Self::input(error.to_string()),
        }
    }
}
