//! On a desktop, a file is in its place once it is written.

mod store;

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};

pub(in crate::viewer) use store::{AbandonedAutosave, Store};

use crate::{Progress, Result};

/// A path as it was typed, with `~` for the home folder.
pub(in crate::viewer) fn typed_path(text: &str) -> PathBuf {
    let path = Path::new(text.trim());
    path.strip_prefix("~")
        .ok()
        .zip(std::env::home_dir())
        .map_or_else(|| path.to_owned(), |(rest, home)| home.join(rest))
}

/// The system's file dialog, for saving if a `name` is given. It has a thread, since it lasts as long as the user takes.
pub(in crate::viewer) fn browse(name: Option<String>) -> Receiver<Option<PathBuf>> {
    let (sender, chosen) = channel();
    std::thread::spawn(move || {
        sender.send(match name {
            Some(name) => rfd::FileDialog::new().set_file_name(name).save_file(),
            None => rfd::FileDialog::new().pick_file(),
        })
    });
    chosen
}

pub(in crate::viewer) fn deliver(_: &Path) {}

pub(in crate::viewer) fn deliver_export(path: &Path, _: &Progress) -> Result<PathBuf> {
    Ok(path.to_owned())
}

pub(in crate::viewer) fn forget_export() {}
