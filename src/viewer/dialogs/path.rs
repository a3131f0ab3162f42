//! A path that can be typed, or browsed for where the system has a file dialog.

use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::sync::mpsc::{Receiver, TryRecvError};
use std::time::Duration;

use bevy_egui::egui::text::{CCursor, CCursorRange};
use bevy_egui::egui::{Key, Label, RichText, TextEdit, Ui};

use crate::viewer::widgets::named;

pub(in crate::viewer) struct PathBox {
    pub(in crate::viewer) text: String,
    is_new: bool,
    browsing: Option<Receiver<Option<PathBuf>>>,
    was_refused: bool,
}

impl PathBox {
    pub(in crate::viewer) fn new(text: String) -> Self {
        Self { text, is_new: true, browsing: None, was_refused: false }
    }

    /// Returns whether Enter was pressed in it.
    pub(in crate::viewer) fn show(&mut self, ui: &mut Ui, is_saving: bool) -> bool {
        if let Some(browsing) = &self.browsing {
            ui.ctx().request_repaint_after(Duration::from_millis(200));
            match browsing.try_recv() {
                Err(TryRecvError::Empty) => {}
                Ok(Some(path)) => (self.text, self.browsing) = (path.to_string_lossy().into_owned(), None),
                _ => (self.browsing, self.was_refused) = (None, true),
            }
        }
        let is_entered = ui.horizontal(|ui| {
            let mut edit = TextEdit::singleline(&mut self.text)
                .desired_width((ui.available_width() - 90.0).clamp(60.0, 330.0))
                .hint_text("a path")
                .show(ui);
            let response = named(edit.response.response.clone(), "path");
            if std::mem::take(&mut self.is_new) {
                response.request_focus();
                edit.state.cursor.set_char_range(Some(CCursorRange::two(
                    CCursor::new(0),
                    CCursor::new(self.text.chars().count()),
                )));
                edit.state.store(ui.ctx(), response.id);
            }
            if ui.add_enabled(self.browsing.is_none(), bevy_egui::egui::Button::new("Browse…")).clicked() {
                self.browse(is_saving);
            }
            response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter))
        });
        if self.was_refused {
            ui.weak("No file was chosen. Where the system has no file dialog, type the path.");
        } else if let Ok(path) = std::path::absolute(typed_path(&self.text)) {
            ui.add(Label::new(RichText::new(path.display().to_string()).weak()).wrap());
        }
        is_entered.inner
    }

    /// On a thread of its own, since it lasts as long as the user takes.
    fn browse(&mut self, is_saving: bool) {
        let name = typed_path(&self.text).file_name().unwrap_or_default().to_string_lossy().into_owned();
        let (sender, browsing) = mpsc::channel();
        std::thread::spawn(move || {
            let dialog = rfd::FileDialog::new();
            _ = sender.send(if is_saving {
                dialog.set_file_name(name).save_file()
            } else {
                dialog.pick_file()
            });
        });
        (self.browsing, self.was_refused) = (Some(browsing), false);
    }
}

/// A path as it was typed, with `~` for the home folder.
pub(in crate::viewer) fn typed_path(text: &str) -> PathBuf {
    let path = Path::new(text.trim());
    path.strip_prefix("~")
        .ok()
        .zip(std::env::home_dir())
        .map_or_else(|| path.to_owned(), |(rest, home)| home.join(rest))
}
