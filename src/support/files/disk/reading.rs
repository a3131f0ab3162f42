//! Reading a file whose size is not to be trusted.

use std::path::Path;
use std::{fs, io};

use crate::support::files::past_the_limit;
use crate::{FractalError, Result};

/// The bytes of an ordinary file of at most `limit`. A device or a pipe could be endless.
pub(crate) fn read_file(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let read = || match fs::metadata(path)? {
        about if !about.is_file() => Err(io::Error::other("it is not an ordinary file")),
        about if about.len() > limit as u64 => Err(past_the_limit(limit)),
        _ => fs::read(path),
    };
    read().map_err(|cause| FractalError::in_file(cause, path))
}
