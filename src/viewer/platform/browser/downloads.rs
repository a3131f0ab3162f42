//! Handing written files to the user.

use std::io::Write;
use std::path::{Path, PathBuf};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::page::{OPENED, download};
use crate::support::files::{WholeFile, memory};
use crate::{Progress, Result};

/// A download has a name, and no folder.
pub(in crate::viewer) fn typed_path(text: &str) -> PathBuf {
    text.trim().replace(['/', '\\'], "-").trim_start_matches('.').into()
}

pub(in crate::viewer) fn deliver(path: &Path) {
    for (_, bytes) in memory::take(|other| other == path) {
        download(&path.file_name().unwrap_or_default().to_string_lossy(), &bytes);
    }
}

/// Several files become one ZIP, since browsers hold back all but the first few downloads. Returns what was handed over.
pub(in crate::viewer) fn deliver_export(path: &Path, progress: &Progress) -> Result<PathBuf> {
    let mut delivered = path.to_owned();
    // What lies in a folder was opened, or is a job's own.
    let beside = memory::take(|other| other != path && other.parent() == Some(Path::new("")));
    if !beside.is_empty() {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        delivered = format!("{}.zip", stem.trim_end_matches(['#', '_'])).into();
        WholeFile::create(&delivered)?.write_seeking(progress, |out| {
            let (mut zip, stored) = (ZipWriter::new(out), CompressionMethod::Stored);
            for (path, bytes) in memory::take(|other| other == path).into_iter().chain(beside) {
                zip.start_file(
                    path.to_string_lossy(),
                    SimpleFileOptions::DEFAULT.compression_method(stored),
                )?;
                zip.write_all(&bytes)?;
            }
            Ok(zip.finish().map(drop)?)
        })?;
    }
    deliver(&delivered);
    Ok(delivered)
}

/// Frees what an export has left.
pub(in crate::viewer) fn forget_export() {
    memory::take(|path| !path.starts_with(OPENED));
}
