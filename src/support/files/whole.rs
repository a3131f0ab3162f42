//! Files that appear whole or not at all.

use std::fmt::Display;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::{fs, io};

use tempfile::NamedTempFile;

use super::flushing::fill_while_flushing;
use super::partials;
use crate::support::progress::Progress;
use crate::{FractalError, Result};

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
    pub(crate) fn create(asked: &Path) -> Result<Self> {
        let open = || {
            // Write through a link, as an ordinary write would.
            let path = fs::canonicalize(asked).unwrap_or_else(|_| asked.to_owned());
            let older = fs::metadata(&path).ok();
            if older.as_ref().is_some_and(|older| !older.is_file()) {
                return Err(io::Error::other("it exists and is not an ordinary file"));
            }
            fs::create_dir_all(folder_of(&path))?;
            partials::remove_abandoned(&path);
            // Opened here so that it has the usual permissions, not a temporary file's private ones.
            let partial =
                (tempfile::Builder::new().prefix(&partials::prefix(&path)).suffix(partials::SUFFIX))
                    .make_in(folder_of(&path), |path| File::create_new(path))?;
            // It tells a file that is being written from one that was abandoned. Some file systems have no locks.
            _ = partial.as_file().try_lock();
            if let Some(older) = older {
                partial.as_file().set_permissions(older.permissions())?;
            }
            Ok(Self { asked: asked.to_owned(), path, partial })
        };
        open().map_err(|cause| cannot_write(asked, cause))
    }

    /// Fills the file and gives it its name. Writes fail once `progress` is cancelled.
    pub(crate) fn write(
        self,
        progress: &Progress,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let outcome = fill_while_flushing(self.partial.as_file(), progress, fill);
        progress.check()?;
        outcome.map_err(|cause| cannot_write(&self.asked, cause))?;
        self.finish()
    }

    /// Where another program can fill the file, before [`finish`](Self::finish).
    pub(crate) fn partial_path(&self) -> &Path {
        // On Windows, the lock would keep that program out.
        _ = self.partial.as_file().unlock();
        self.partial.path()
    }

    pub(crate) fn finish(self) -> Result<()> {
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

    #[test]
    fn a_file_that_is_still_being_written_is_not_taken_for_abandoned() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("model.stl");
        let name = |end: &str| folder.path().join(partials::prefix(&path) + end + partials::SUFFIX);
        let (busy, _abandoned) = (File::create(name("busy")).unwrap(), File::create(name("left")).unwrap());
        busy.lock().unwrap();
        drop(WholeFile::create(&path).unwrap());
        assert!(name("busy").exists() && !name("left").exists());
    }
}
