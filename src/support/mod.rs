//! What every layer needs, and nothing that is particular to fractals.

#[cfg(feature = "plugin")]
pub(crate) mod background;
pub(crate) mod error;
#[cfg(feature = "formats")]
pub(crate) mod files;
pub(crate) mod limits;
pub(crate) mod memory;
pub(crate) mod names;
pub(crate) mod numerals;
pub(crate) mod progress;
pub(crate) mod random;
pub(crate) mod text;

/// The clock. That of `std` panics in a browser, and elsewhere the two are one type.
pub(crate) use web_time::Instant;
