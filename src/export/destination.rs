//! A file to be written, in the format that its name says.

use std::io;
use std::io::Write;
use std::path::Path;

use crate::support::files::WholeFile;
use crate::{FractalError, Progress, Result};

/// The format that `path`'s extension names, in any letter case.
pub(super) fn format_of<F: Copy>(path: &Path, formats: &[(&str, F)]) -> Result<F> {
    let extension = path.extension().unwrap_or_default();
    let found = formats.iter().find(|(known, _)| extension.eq_ignore_ascii_case(known));
    found.map(|&(_, format)| format).ok_or_else(|| {
        let known: Vec<_> = formats.iter().map(|(known, _)| format!(".{known}")).collect();
        let (name, known) = (path.display(), known.join(" "));
        FractalError::Setting(format!(
            "cannot tell the format of `{name}`; end its name with one of: {known}"
        ))
    })
}

pub(crate) struct Destination<F> {
    pub(crate) format: F,
    pub(super) file: WholeFile,
}

impl<F: Copy> Destination<F> {
    pub(crate) fn create(path: &Path, formats: &[(&str, F)]) -> Result<Self> {
        Ok(Self { format: format_of(path, formats)?, file: WholeFile::create(path)? })
    }

    pub(crate) fn write(
        self,
        progress: &Progress,
        fill: impl FnOnce(F, &mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        self.file.write(progress, |out| fill(self.format, out))
    }
}
