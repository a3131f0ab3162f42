//! Files that appear whole or not at all.

use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use tempfile::NamedTempFile;

use super::Progress;

/// A file that is written under another name and takes its own only when complete. Dropped before
/// then, it leaves nothing behind, and an older file stays as it was.
pub(crate) struct WholeFile {
    path: PathBuf,
    partial: NamedTempFile,
}

impl WholeFile {
    /// Makes any missing folders. Fails now, before the work, if the place cannot be written.
    pub(crate) fn create(path: &Path) -> io::Result<Self> {
        // Write through a link, as an ordinary write would.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let older = fs::metadata(&path).ok();
        if older.as_ref().is_some_and(|older| !older.is_file()) {
            return Err(io::Error::other("it exists and is not an ordinary file"));
        }
        let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        // Opened here so that it has the usual permissions, not a temporary file's private ones.
        let partial = (tempfile::Builder::new().prefix(".hyperfractal-").suffix(".partial"))
            .make_in(folder, |path| File::create_new(path))?;
        if let Some(older) = older {
            partial.as_file().set_permissions(older.permissions())?;
        }
        Ok(Self { path, partial })
    }

    /// Fills the file and gives it its name. Writes fail once `progress` is cancelled.
    pub(crate) fn write(
        self,
        progress: &Progress,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut writer =
            BufWriter::with_capacity(1 << 20, Cancellable { file: self.partial.as_file(), progress });
        fill(&mut writer)?;
        writer.flush()?;
        drop(writer);
        self.partial.as_file().sync_data()?;
        self.partial.persist(&self.path)?;
        Ok(())
    }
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
