//! Long work: watching it, stopping it, and saving its result.

#[cfg(feature = "plugin")]
mod background;
#[cfg(feature = "formats")]
mod file;
mod progress;

#[cfg(feature = "plugin")]
pub(crate) use background::Background;
#[cfg(feature = "formats")]
pub(crate) use file::{WholeFile, cannot_write, folder_of, read_file};
pub use progress::Progress;
