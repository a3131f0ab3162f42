//! Files that appear whole or not at all.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::{fs, io};

use tempfile::{NamedTempFile, PersistError};

use super::flushing::{fill_while_flushing, flush};
use super::partials;
use crate::support::files::{cannot_write, folder_of};
use crate::{Progress, Result};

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

    /// The same for a writer that must go back.
    pub(crate) fn write_seeking(
        self,
        progress: &Progress,
        fill: impl FnOnce(&mut io::BufWriter<&File>) -> io::Result<()>,
    ) -> Result<()> {
        let mut out = io::BufWriter::new(self.partial.as_file());
        let outcome = fill(&mut out).and_then(|()| out.flush());
        drop(out);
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

    /// If its name cannot be taken, as on Windows while another program has that file open, it is kept beside it.
    pub(crate) fn finish(self) -> Result<()> {
        let Self { asked, path, partial } = self;
        flush(partial.as_file()).map_err(|cause| cannot_write(&asked, cause))?;
        let Err(PersistError { error, mut file }) = partial.persist(&path) else { return Ok(()) };
        for number in 2..100 {
            let mut other = path.with_extension("").into_os_string();
            other.push(format!("-{number}"));
            let other = PathBuf::from(other).with_added_extension(path.extension().unwrap_or_default());
            match file.persist_noclobber(&other) {
                Ok(_) => {
                    return Err(cannot_write(
                        &asked,
                        format_args!("{error}; the work is kept as `{}`", other.display()),
                    ));
                }
                Err(refused) => file = refused.file,
            }
        }
        Err(cannot_write(&asked, error))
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

    #[test]
    fn work_that_cannot_take_its_name_is_kept_under_another() {
        let folder = tempfile::tempdir().unwrap();
        let [path, taken, free] = ["a.b.stl", "a.b-2.stl", "a.b-3.stl"].map(|name| folder.path().join(name));
        let file = WholeFile::create(&path).unwrap();
        fs::create_dir(&path).and_then(|()| fs::write(&taken, "other")).unwrap();
        let error = file.write(&Progress::new(), |out| out.write_all(b"new")).unwrap_err();
        assert!(error.to_string().contains("a.b-3.stl"), "{error}");
        assert_eq!([taken, free].map(|it| fs::read_to_string(it).unwrap()), ["other", "new"]);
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
