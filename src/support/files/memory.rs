//! Files in a browser, which are kept in memory on their way from a picker or to a download.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::{self, Cursor, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{cannot_write, past_the_limit};
use crate::{FractalError, Progress, Result};

thread_local! {
    static FILES: RefCell<BTreeMap<PathBuf, Rc<Vec<u8>>>> = const { RefCell::new(BTreeMap::new()) };
}

/// `a.png` and `./a.png` are one file.
fn key(path: &Path) -> &Path {
    path.strip_prefix(".").unwrap_or(path)
}

fn find(path: &Path) -> io::Result<Rc<Vec<u8>>> {
    FILES.with_borrow(|files| files.get(key(path)).cloned()).ok_or(io::ErrorKind::NotFound.into())
}

/// Removes the files that are `wanted`, and returns them.
pub(crate) fn take(wanted: impl Fn(&Path) -> bool) -> Vec<(PathBuf, Rc<Vec<u8>>)> {
    FILES.with_borrow_mut(|files| files.extract_if(.., |path, _| wanted(path)).collect())
}

/// As much of `std::fs` as jobs use.
pub(crate) mod fs {
    use super::*;

    pub(crate) struct File;

    pub(crate) struct Contents(Rc<Vec<u8>>);

    impl AsRef<[u8]> for Contents {
        fn as_ref(&self) -> &[u8] {
            &self.0
        }
    }

    impl File {
        pub(crate) fn open(path: &Path) -> io::Result<Cursor<Contents>> {
            find(path).map(Contents).map(Cursor::new)
        }
    }

    pub(crate) fn read(path: impl AsRef<Path>) -> io::Result<Vec<u8>> {
        find(path.as_ref()).map(Rc::unwrap_or_clone)
    }

    pub(crate) fn write(path: &Path, bytes: Vec<u8>) -> io::Result<()> {
        FILES.with_borrow_mut(|files| files.insert(key(path).to_owned(), bytes.into()));
        Ok(())
    }

    pub(crate) fn create_dir_all(_: &Path) -> io::Result<()> {
        Ok(())
    }

    pub(crate) fn remove_file(path: impl AsRef<Path>) -> io::Result<()> {
        let removed = FILES.with_borrow_mut(|files| files.remove(key(path.as_ref())));
        removed.map(drop).ok_or(io::ErrorKind::NotFound.into())
    }

    pub(crate) fn remove_dir_all(folder: &Path) -> io::Result<()> {
        take(|path| path.starts_with(key(folder)));
        Ok(())
    }
}

pub(crate) fn read_file(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let within =
        |bytes: Rc<Vec<u8>>| if bytes.len() > limit { Err(past_the_limit(limit)) } else { Ok(bytes) };
    find(path).and_then(within).map(Rc::unwrap_or_clone).map_err(|cause| FractalError::in_file(cause, path))
}

pub(crate) struct WholeFile(PathBuf);

/// It fails once the work is cancelled, and when memory runs out, where a plain vector would end the program.
pub(crate) struct Writer<'a>(Cursor<Vec<u8>>, &'a Progress);

impl Write for Writer<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.1.is_cancelled() {
            return Err(io::Error::other(FractalError::Cancelled));
        }
        self.0.get_mut().try_reserve(bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Writer<'_> {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        self.0.seek(place)
    }
}

impl WholeFile {
    pub(crate) fn create(path: &Path) -> Result<Self> {
        Ok(Self(path.to_owned()))
    }

    pub(crate) fn write(
        self,
        progress: &Progress,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        self.write_seeking(progress, |out| fill(out))
    }

    pub(crate) fn write_seeking(
        self,
        progress: &Progress,
        fill: impl FnOnce(&mut Writer<'_>) -> io::Result<()>,
    ) -> Result<()> {
        let mut out = Writer(Cursor::default(), progress);
        let outcome = fill(&mut out).and_then(|()| fs::write(&self.0, out.0.into_inner()));
        progress.check()?;
        outcome.map_err(|cause| cannot_write(&self.0, cause))
    }
}
