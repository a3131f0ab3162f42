//! Long work: watching it, stopping it, and saving its result.

#[cfg(feature = "formats")]
mod file;
mod progress;

#[cfg(feature = "formats")]
pub(crate) use file::WholeFile;
pub use progress::Progress;
