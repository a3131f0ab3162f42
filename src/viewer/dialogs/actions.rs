//! Opening, saving, exporting and quitting, with a question first wherever work could be lost.

use std::path::{Path, PathBuf};

use bevy_egui::egui::Context;

use super::Dialog;
use super::path::PathBox;
use super::showing::Purpose;
use crate::support::background::Priority;
use crate::viewer::editor::Editor;
use crate::viewer::platform;
use crate::viewer::tasks::{finished, start};
use crate::{FractalError, FractalScene, import};

#[derive(Clone, Debug)]
pub(in crate::viewer) enum Action {
    AskWhatToOpen,
    Open(PathBuf),
    AskWhatToAdd,
    Add(PathBuf),
    Preset(&'static str),
    Save,
    AskWhereToSave,
    SaveAs(PathBuf),
    Export,
    Quit,
    #[cfg(target_family = "wasm")]
    Link(String),
    #[cfg(target_family = "wasm")]
    CopyLink,
    /// Words for the status bar, and whether they are of an error.
    #[cfg(target_family = "wasm")]
    Tell(String, bool),
}

/// Only a scene file is saved back to. Anything else that was opened is never overwritten.
pub(in crate::viewer) fn is_a_scene_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ron"))
}

impl Editor {
    pub(in crate::viewer) fn request(&mut self, action: Action) {
        let replaced = match &action {
            Action::SaveAs(path) if Some(path) != self.document.path.as_ref() => vec![path.clone()],
            Action::Export => self.export.request.first_files(),
            _ => Vec::new(),
        };
        let question = match &action {
            Action::Open(_) | Action::Preset(_) | Action::Quit if self.document.has_unsaved_work() => {
                return self.dialogs.open(Dialog::Unsaved(action));
            }
            #[cfg(target_family = "wasm")]
            Action::Link(_) if self.document.has_unsaved_work() => {
                return self.dialogs.open(Dialog::Unsaved(action));
            }
            #[cfg(target_family = "wasm")]
            Action::Tell(words, is_error) => return self.message = (words.clone(), *is_error),
            Action::Quit if self.exports.running.is_some() => {
                Some(("An export is still running.".to_owned(), "Quit"))
            }
            _ => (replaced.iter().find(|path| path.exists() || self.exports.will_write(path)))
                .map(|path| (format!("{} exists already, or is on its way.", path.display()), "Replace")),
        };
        match question {
            Some((question, answer)) => self.dialogs.open(Dialog::Confirm { question, answer, action }),
            None => self.perform(action),
        }
    }

    pub(super) fn perform(&mut self, action: Action) {
        self.dialogs.close();
        match action {
            Action::AskWhatToOpen => self.ask_for_a_file(Purpose::Open),
            Action::AskWhatToAdd => self.ask_for_a_file(Purpose::Add),
            Action::Open(path) => self.read(path, Purpose::Open),
            Action::Add(path) => self.read(path, Purpose::Add),
            Action::Preset(name) => self.start_on_or_fail(FractalScene::preset(name)),
            #[cfg(target_family = "wasm")]
            Action::Link(link) => self.start_on_or_fail(import::open_link(&link)),
            #[cfg(target_family = "wasm")]
            Action::CopyLink => {
                platform::share(&self.document.scene).unwrap_or_else(|error| self.fail(&error))
            }
            #[cfg(target_family = "wasm")]
            Action::Tell(..) => {}
            Action::Save => {
                self.perform(self.document.path.clone().map_or(Action::AskWhereToSave, Action::SaveAs))
            }
            Action::AskWhereToSave => {
                let usual = self.document.path.as_deref().unwrap_or(Path::new("scene.fractal.ron"));
                let usual = usual.to_string_lossy();
                self.dialogs.open(Dialog::Path(PathBox::new(usual.into_owned()), Purpose::Save));
            }
            Action::SaveAs(path) => self.save(path),
            Action::Export => {
                let request = self.export.request.clone();
                self.exports.push(request.scene(&self.document), request)
            }
            Action::Quit => {
                self.store.autosave(None);
                self.exports.cancel_all();
                self.wants_to_quit = true;
            }
        }
    }

    fn ask_for_a_file(&mut self, purpose: Purpose) {
        #[cfg(target_family = "wasm")]
        platform::pick(purpose == Purpose::Add);
        #[cfg(not(target_family = "wasm"))]
        self.dialogs.open(Dialog::Path(PathBox::new(String::new()), purpose));
    }

    fn start_on_or_fail(&mut self, scene: Result<FractalScene, FractalError>) {
        match scene {
            Ok(scene) => self.start_on(scene, None),
            Err(error) => self.fail(&error),
        }
    }

    fn read(&mut self, path: PathBuf, purpose: Purpose) {
        self.dialogs.opening = Some(start(Priority::Panel, move |_| {
            import::open(&path).map(|imported| (imported, path, purpose))
        }))
    }

    /// Each stands as it does in `other`, at that scene's time.
    fn add_objects(&mut self, other: &FractalScene) -> Result<(), FractalError> {
        let (mut scene, other) = (self.document.scene.clone(), other.at(other.time)?);
        scene.fractals.extend(other.fractals);
        scene.models.extend(other.models);
        crate::settings::Value::validate(&scene).map(|()| self.document.scene = scene)
    }

    fn save(&mut self, path: PathBuf) {
        let next = self.dialogs.after_saving.take();
        if let Err(error) = self.document.scene.save(&path) {
            return self.fail(&error);
        }
        platform::deliver(&path);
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
        self.recording = None;
        self.autosave();
    }

    pub(in crate::viewer) fn fail(&mut self, error: &FractalError) {
        self.dialogs.open(Dialog::Notice("That did not work", error.to_string()));
    }

    /// Takes in a file that was being opened, and the end of an export.
    pub(super) fn finish_actions(&mut self, context: &Context) {
        match finished(&mut self.dialogs.opening, context) {
            Some(Ok((imported, path, purpose))) => {
                self.store.remember(&path);
                if purpose == Purpose::Open {
                    self.start_on(imported.content, is_a_scene_file(&path).then_some(path));
                } else if let Err(error) = self.add_objects(&imported.content) {
                    return self.fail(&error);
                }
                if !imported.notes.is_empty() {
                    self.dialogs
                        .open(Dialog::Notice("Opened, with these notes", imported.notes.join("\n\n")));
                }
            }
            Some(Err(error)) => self.fail(&error),
            None => {}
        }
        if let Some(outcome) = self.exports.poll(context) {
            self.message = outcome;
        }
    }
}
