//! Files that appear whole or not at all.

use std::{
    fmt::Display,
    fs::{self, File},
    hash::{DefaultHasher, Hash, Hasher},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use tempfile::NamedTempFile;

use super::Progress;
use crate::FractalError;

/// A file that is written under another name and takes its own only when complete. Dropped before
/// then, it leaves nothing behind, and an older file stays as it was.
pub(crate) struct WholeFile {
    /// As the user gave it, for messages.
    asked: PathBuf,
    path: PathBuf,
    partial: NamedTempFile,
}

impl WholeFile {
    /// Makes any missing folders. Fails now, before the work, if the place cannot be written.
    pub(crate) fn create(asked: &Path) -> Result<Self, FractalError> {
        let open = || {
            // Write through a link, as an ordinary write would.
            let path = fs::canonicalize(asked).unwrap_or_else(|_| asked.to_owned());
            let older = fs::metadata(&path).ok();
            if older.as_ref().is_some_and(|older| !older.is_file()) {
                return Err(io::Error::other("it exists and is not an ordinary file"));
            }
            fs::create_dir_all(folder_of(&path))?;
            // Opened here so that it has the usual permissions, not a temporary file's private ones.
            let partial = (tempfile::Builder::new().prefix(&Self::partial_prefix(&path)).suffix(".partial"))
                .make_in(folder_of(&path), |path| File::create_new(path))?;
            if let Some(older) = older {
                partial.as_file().set_permissions(older.permissions())?;
            }
            Ok(Self { asked: asked.to_owned(), path, partial })
        };
        open().map_err(|cause| cannot_write(asked, cause))
    }

    /// How the name of an unfinished `path` begins. It has no dot after the first.
    pub(crate) fn partial_prefix(path: &Path) -> String {
        let mut hasher = DefaultHasher::new();
        path.file_name().hash(&mut hasher);
        format!(".hyperfractal-{:016x}-", hasher.finish())
    }

    /// Fills the file and gives it its name. Writes fail once `progress` is cancelled.
    pub(crate) fn write(
        self,
        progress: &Progress,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), FractalError> {
        let mut writer =
            BufWriter::with_capacity(1 << 18, Cancellable { file: self.partial.as_file(), progress });
        let outcome = fill(&mut writer).and_then(|()| writer.flush());
        drop(writer);
        progress.check()?;
        outcome.map_err(|cause| cannot_write(&self.asked, cause))?;
        self.finish()
    }

    /// Where another program can fill the file, before [`finish`](Self::finish).
    #[cfg(any(feature = "cli", feature = "viewer"))]
    pub(crate) fn partial_path(&self) -> &Path {
        self.partial.path()
    }

    pub(crate) fn finish(self) -> Result<(), FractalError> {
        let Self { asked, path, partial } = self;
        let outcome = partial.as_file().sync_data().and_then(|()| Ok(partial.persist(path)?));
        outcome.map(drop).map_err(|cause| cannot_write(&asked, cause))
    }
}

pub(crate) fn cannot_write(path: &Path, cause: impl Display) -> FractalError {
    FractalError::Write(format!("cannot write `{}`: {cause}", path.display()))
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}

/// The bytes of an ordinary file of at most `limit`. A device or a pipe could be endless.
pub(crate) fn read_file(path: &Path, limit: usize) -> Result<Vec<u8>, FractalError> {
    let read = || match fs::metadata(path)? {
        about if !about.is_file() => Err(io::Error::other("it is not an ordinary file")),
        about if about.len() > limit as u64 => {
            Err(io::Error::other(format!("it is larger than the limit of {} MB", limit >> 20)))
        }
        _ => fs::read(path),
    };
    read().map_err(|cause| FractalError::in_file(cause, path))
}

struct Cancellable<'a> {
    file: &'a File,
    progress: &'a Progress,
}

impl Write for Cancellable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.progress.check().map_err(io::Error::other)?;
        self.file.write(&bytes[..bytes.len().min(1 << 24)])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_or_cancelled_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("model.stl");
        fs::write(&path, "old").unwrap();

        let full_disk = |out: &mut dyn Write| {
            out.write_all(&vec![0; 3 << 20])?;
            Err(io::ErrorKind::StorageFull.into())
        };
        assert!(WholeFile::create(&path).unwrap().write(&Progress::new(), full_disk).is_err());
        let cancelled = Progress::new();
        cancelled.cancel();
        assert!(WholeFile::create(&path).unwrap().write(&cancelled, |out| out.write_all(b"new")).is_err());

        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
