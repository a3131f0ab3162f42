//! A path that can be typed, or browsed for where the system has a file dialog.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, TryRecvError};
use std::time::Duration;

use bevy_egui::egui::text::{CCursor, CCursorRange};
use bevy_egui::egui::{Key, Label, RichText, TextEdit, Ui};

use crate::viewer::platform::typed_path;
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
    #[cfg_attr(
        target_family = "wasm",
        expect(unused_variables, reason = "a download has no place to choose")
    )]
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
            #[cfg(not(target_family = "wasm"))]
            if ui.add_enabled(self.browsing.is_none(), bevy_egui::egui::Button::new("Browse…")).clicked() {
                let name =
                    typed_path(&self.text).file_name().unwrap_or_default().to_string_lossy().into_owned();
                (self.browsing, self.was_refused) =
                    (Some(crate::viewer::platform::browse(is_saving.then_some(name))), false);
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
}
