//! Opening, saving, exporting and quitting, with a question first wherever work could be lost.

use std::path::{Path, PathBuf};

use bevy_egui::egui::Context;

use super::Dialog;
use super::path::PathBox;
use crate::viewer::editor::Editor;
use crate::viewer::exporting::typed_path;
use crate::viewer::tasks::{finished, start_long};
use crate::{FractalError, FractalScene, import};

#[derive(Clone, Debug)]
pub(in crate::viewer) enum Action {
    AskWhatToOpen,
    Open(PathBuf),
    Preset(&'static str),
    Save,
    AskWhereToSave,
    SaveAs(PathBuf),
    Export,
    Quit,
}

/// Only a scene file is saved back to. Anything else that was opened is never overwritten.
pub(in crate::viewer) fn is_a_scene_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ron"))
}

impl Editor {
    pub(in crate::viewer) fn request(&mut self, action: Action) {
        let replaced = match &action {
            Action::SaveAs(path) if Some(path) != self.document.path.as_ref() => Some(path.clone()),
            Action::Export => Some(typed_path(&self.exporter.settings.path)),
            _ => None,
        };
        let question = match &action {
            Action::Open(_) | Action::Preset(_) | Action::Quit if self.document.has_unsaved_work() => {
                return self.dialogs.open(Dialog::Unsaved(action));
            }
            Action::Quit if self.exporter.running.is_some() => {
                Some(("An export is still running.".to_owned(), "Quit"))
            }
            _ => replaced
                .filter(|path| path.exists())
                .map(|path| (format!("{} exists already.", path.display()), "Replace")),
        };
        match question {
            Some((question, answer)) => self.dialogs.open(Dialog::Confirm { question, answer, action }),
            None => self.perform(action),
        }
    }

    pub(super) fn perform(&mut self, action: Action) {
        self.dialogs.close();
        match action {
            Action::AskWhatToOpen => {
                self.dialogs.open(Dialog::Path { path: PathBox::new(String::new()), is_saving: false })
            }
            Action::Open(path) => {
                self.dialogs.opening =
                    Some(start_long(move |_| import::open(&path).map(|imported| (imported, path))))
            }
            Action::Preset(name) => match FractalScene::preset(name) {
                Ok(scene) => self.start_on(scene, None),
                Err(error) => self.fail(&error),
            },
            Action::Save => {
                self.perform(self.document.path.clone().map_or(Action::AskWhereToSave, Action::SaveAs))
            }
            Action::AskWhereToSave => {
                let usual = self.document.path.as_deref().unwrap_or(Path::new("scene.fractal.ron"));
                let usual = usual.to_string_lossy();
                self.dialogs.open(Dialog::Path { path: PathBox::new(usual.into_owned()), is_saving: true });
            }
            Action::SaveAs(path) => self.save(path),
            Action::Export => self.exporter.start(&self.document.scene),
            Action::Quit => {
                self.store.autosave(None);
                self.exporter.running.iter().for_each(|export| export.progress.cancel());
                self.wants_to_quit = true;
            }
        }
    }

    fn save(&mut self, path: PathBuf) {
        let next = self.dialogs.after_saving.take();
        if let Err(error) = self.document.scene.save(&path) {
            return self.fail(&error);
        }
        self.store.remember(&path);
        self.message = (format!("Saved {}", path.display()), false);
        self.document.was_saved(path);
        self.autosave();
        next.into_iter().for_each(|next| self.request(next));
    }

    fn start_on(&mut self, scene: FractalScene, path: Option<PathBuf>) {
        (self.is_playing, self.message) =
            (!scene.timeline.tracks.is_empty(), (scene.description.clone(), false));
        self.document.replace(scene, path);
        self.autosave();
    }

    pub(super) fn fail(&mut self, error: &FractalError) {
        self.dialogs.open(Dialog::Notice("That did not work", error.to_string()));
    }

    /// Takes in a file that was being opened, and the end of an export.
    pub(super) fn finish_actions(&mut self, context: &Context) {
        match finished(&mut self.dialogs.opening, context) {
            Some(Ok((imported, path))) => {
                self.store.remember(&path);
                self.start_on(imported.content, is_a_scene_file(&path).then_some(path));
                if !imported.notes.is_empty() {
                    self.dialogs
                        .open(Dialog::Notice("Opened, with these notes", imported.notes.join("\n\n")));
                }
            }
            Some(Err(error)) => self.fail(&error),
            None => {}
        }
        match finished(&mut self.exporter.running, context) {
            Some(Ok(message)) => self.message = (message, false),
            Some(Err(FractalError::Cancelled)) => {
                self.message = ("The export was cancelled".to_owned(), false)
            }
            Some(Err(error)) => self.message = (format!("The export failed: {error}"), true),
            None => {}
        }
    }
}
