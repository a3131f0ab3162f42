//! Unsaved work, in the browser's local storage.

use std::path::{Path, PathBuf};

use super::page;
use crate::viewer::dialogs::Action;
use crate::{FractalScene, Result};

pub(in crate::viewer) struct Store {
    /// It stays empty, since a page cannot open a file again by itself.
    pub(in crate::viewer) recent: Vec<PathBuf>,
}

/// The key of the autosave of a tab that is no longer open.
pub(in crate::viewer) struct AbandonedAutosave(String);

impl Store {
    pub(in crate::viewer) fn usual() -> Self {
        Self { recent: Vec::new() }
    }

    pub(in crate::viewer) fn remember(&mut self, _: &Path) {}

    /// With `None`, it forgets what was kept.
    pub(in crate::viewer) fn autosave(&mut self, scene: Option<FractalScene>) {
        let is_valid = scene.as_ref().is_none_or(|scene| scene.validate().is_ok());
        if is_valid && !page::keep(scene.map(|scene| scene.on_one_line()).as_deref()) {
            let words = "The browser has no room to autosave this scene; save it as a file";
            page::ask_for(Action::Tell(words.to_owned(), true));
        }
    }

    pub(in crate::viewer) fn abandoned(&self) -> Option<AbandonedAutosave> {
        page::abandoned().map(AbandonedAutosave)
    }
}

impl AbandonedAutosave {
    pub(in crate::viewer) fn open(&self) -> Result<FractalScene> {
        page::recall(&self.0).unwrap_or_default().parse()
    }

    pub(in crate::viewer) fn discard(self) {
        page::forget(&self.0);
    }
}
