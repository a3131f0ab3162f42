//! Long work: watching it, stopping it, and saving its result.

#[cfg(feature = "plugin")]
mod background;
#[cfg(feature = "formats")]
mod file;
#[cfg(feature = "formats")]
mod flushing;
#[cfg(feature = "formats")]
mod partials;
mod progress;
#[cfg(feature = "formats")]
mod reading;

#[cfg(feature = "plugin")]
pub(crate) use background::{Background, background_pool};
#[cfg(feature = "formats")]
pub(crate) use file::WholeFile;
#[cfg(any(feature = "cli", feature = "viewer"))]
pub(crate) use file::{cannot_write, folder_of};
pub use progress::Progress;
#[cfg(feature = "formats")]
pub(crate) use reading::read_file;
