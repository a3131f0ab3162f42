//! What can go wrong.

use std::fmt::Display;
use std::ops::{Range, RangeInclusive};

/// Why a fractal could not be read, built, drawn or written.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FractalError {
    /// The formula's text is wrong.
    #[error(transparent)]
    Formula(#[from] FormulaError),
    /// A setting is malformed or past its limit.
    #[error("{0}")]
    Setting(String),
    /// A file cannot be read, or does not hold what it should. The text names the line if there is one.
    #[error("{0}")]
    Read(String),
    /// A file cannot be written. Any older file of that name is as it was.
    #[error("{0}")]
    Write(String),
    /// The result would not fit in memory.
    #[error("{0}")]
    TooLarge(String),
    /// A shader is wrong, or the GPU could not draw it.
    #[error("{0}")]
    Gpu(String),
    /// [`Progress::cancel`](crate::Progress::cancel) was called.
    #[error("cancelled")]
    Cancelled,
}

pub(crate) type Result<T, E = FractalError> = std::result::Result<T, E>;

impl FractalError {
    pub(crate) fn on_line(line: usize, cause: impl Display) -> Self {
        Self::Read(format!("line {line}: {cause}"))
    }

    /// The same error, as one in reading the file at `path`.
    pub(crate) fn in_file(cause: impl Display, path: &std::path::Path) -> Self {
        Self::Read(format!("cannot read `{}`: {cause}", path.display()))
    }
}

/// Refuses a setting that lies outside `range` or is not a number.
pub(crate) fn require_within<T: PartialOrd + std::fmt::Debug>(
    name: impl Display,
    value: T,
    range: RangeInclusive<T>,
) -> Result<(), FractalError> {
    if range.contains(&value) {
        return Ok(());
    }
    let (low, high) = range.into_inner();
    Err(FractalError::Setting(format!("{name} must be from {low:?} to {high:?}, not {value:?}")))
}

/// A mistake in a formula, with its place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct FormulaError {
    message: String,
    span: Range<usize>,
    help: Option<String>,
}

impl FormulaError {
    pub(crate) fn new(message: impl Into<String>, span: Range<usize>) -> Self {
        Self { message: message.into(), span, help: None }
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// The bytes of [`Fractal::formula_text`](crate::Fractal::formula_text) that are at fault.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// What to try instead.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }
}
