//! Reading files of untrusted size, and writing files that appear whole or not at all.

#[cfg(not(target_family = "wasm"))]
mod disk;
#[cfg(target_family = "wasm")]
pub(crate) mod memory;

use std::fmt::Display;
use std::path::Path;

#[cfg(not(target_family = "wasm"))]
pub(crate) use disk::{WholeFile, fs, read_file};
#[cfg(target_family = "wasm")]
pub(crate) use memory::{WholeFile, fs, read_file};

use crate::FractalError;

pub(crate) fn past_the_limit(bytes: usize) -> std::io::Error {
    std::io::Error::other(format!("it is larger than the limit of {} MB", bytes >> 20))
}

pub(crate) fn cannot_write(path: &Path, cause: impl Display) -> FractalError {
    FractalError::Write(format!("cannot write `{}`: {cause}", path.display()))
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}
