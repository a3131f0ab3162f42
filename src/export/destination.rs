//! A file to be written, in the format that its name says.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use crate::{Progress, task::WholeFile};

/// Why a file was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The file's name does not say which format to write.
    #[error("cannot tell the format of `{}`; end its name with one of: {known}", path.display())]
    #[non_exhaustive]
    UnknownFormat {
        /// The file that was asked for.
        path: PathBuf,
        /// The extensions that would do.
        known: String,
    },
    /// Writing failed. Any older file of that name is as it was.
    #[error("cannot write `{}`: {cause}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file that was asked for.
        path: PathBuf,
        /// What went wrong.
        cause: io::Error,
    },
}

/// The format that `path`'s extension names, in any letter case.
pub(super) fn format_of<F: Copy>(path: &Path, formats: &[(&str, F)]) -> Result<F, ExportError> {
    let extension = path.extension().unwrap_or_default();
    let found = formats.iter().find(|(known, _)| extension.eq_ignore_ascii_case(known));
    found.map(|&(_, format)| format).ok_or_else(|| ExportError::UnknownFormat {
        path: path.to_owned(),
        known: formats.iter().map(|(known, _)| format!(".{known}")).collect::<Vec<_>>().join(" "),
    })
}

pub(super) struct Destination<F> {
    pub(super) format: F,
    path: PathBuf,
    file: WholeFile,
}

impl<F: Copy> Destination<F> {
    pub(super) fn create(path: &Path, formats: &[(&str, F)]) -> Result<Self, ExportError> {
        let (format, path) = (format_of(path, formats)?, path.to_owned());
        match WholeFile::create(&path) {
            Ok(file) => Ok(Self { format, path, file }),
            Err(cause) => Err(ExportError::Write { path, cause }),
        }
    }

    pub(super) fn write(
        self,
        progress: &Progress,
        fill: impl FnOnce(F, &mut dyn Write) -> io::Result<()>,
    ) -> Result<(), ExportError> {
        let Self { format, path, file } = self;
        file.write(progress, |out| fill(format, out)).map_err(|cause| ExportError::Write { path, cause })
    }
}
