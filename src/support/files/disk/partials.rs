//! The hidden names of unfinished files, and clearing away those that a killed process left.

use std::collections::BTreeMap;
use std::fs;
use std::fs::{File, TryLockError};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::support::files::folder_of;

pub(super) const SUFFIX: &str = ".partial";

/// How the name of an unfinished `path` begins.
pub(super) fn prefix(path: &Path) -> String {
    let mut hasher = DefaultHasher::new();
    path.file_name().hash(&mut hasher);
    format!(".hyperfractal-{:016x}-", hasher.finish())
}

/// Only those of `path`: other machines may be writing other files here, with locks that we cannot see.
pub(super) fn remove_abandoned(path: &Path) {
    /// Each folder is listed once, or a long sequence would take quadratic time.
    static FOUND: Mutex<BTreeMap<PathBuf, Vec<String>>> = Mutex::new(BTreeMap::new());
    let (folder, prefix) = (folder_of(path), prefix(path));
    let list = || {
        let names = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.file_name());
        names.filter_map(|name| name.into_string().ok()).filter(|name| name.ends_with(SUFFIX)).collect()
    };
    let mut found = FOUND.lock().unwrap_or_else(PoisonError::into_inner);
    let names = found.entry(folder.canonicalize().unwrap_or_default()).or_insert_with(list);
    for partial in names.extract_if(.., |name| name.starts_with(&prefix)).map(|name| folder.join(name)) {
        let is_busy = |file: File| matches!(file.try_lock(), Err(TryLockError::WouldBlock));
        if !File::open(&partial).is_ok_and(is_busy) {
            _ = fs::remove_file(partial);
        }
    }
}
