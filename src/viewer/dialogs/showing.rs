//! Which dialog is open, and the small ones.

use std::path::PathBuf;

use bevy_egui::egui::{Context, Frame, Grid, Id, Modal, ScrollArea, Ui};

use super::gallery::Presets;
use super::mutations::Mutations;
use super::path::PathBox;
use super::{Action, is_a_scene_file};
use crate::FractalScene;
use crate::import::Imported;
use crate::support::background::Background;
use crate::viewer::commands::SHORTCUTS;
use crate::viewer::document::Document;
use crate::viewer::editor::Editor;
use crate::viewer::platform::{AbandonedAutosave, typed_path};
use crate::viewer::widgets::{ACCENT, primary};

pub(in crate::viewer) enum Dialog {
    Gallery,
    Mutations,
    Help,
    Path(PathBox, Purpose),
    Unsaved(Action),
    Confirm { question: String, answer: &'static str, action: Action },
    Recover(AbandonedAutosave),
    Notice(&'static str, String),
}

/// What a file is asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::viewer) enum Purpose {
    Open,
    /// Its fractals and models join the scene.
    Add,
    Save,
}

#[derive(Default)]
pub(in crate::viewer) struct Dialogs {
    current: Option<Dialog>,
    /// Whether `current` was set since it was taken out to be shown.
    was_changed: bool,
    pub(super) after_saving: Option<Action>,
    pub(super) opening: Option<Background<(Imported<FractalScene>, PathBuf, Purpose)>>,
    presets: Presets,
    mutations: Mutations,
}

impl Dialogs {
    pub(in crate::viewer) fn new(current: Option<Dialog>) -> Self {
        Self { current, ..Self::default() }
    }

    pub(in crate::viewer) fn is_open(&self) -> bool {
        self.current.is_some()
    }

    pub(in crate::viewer) fn open(&mut self, dialog: Dialog) {
        (self.current, self.was_changed) = (Some(dialog), true);
        self.mutations.ancestors.clear();
    }

    pub(super) fn close(&mut self) {
        (self.current, self.was_changed) = (None, true);
    }
}

impl Editor {
    pub(in crate::viewer) fn show_dialogs(&mut self, context: &Context) {
        self.finish_actions(context);
        let Some(mut dialog) = self.dialogs.current.take() else { return };
        self.dialogs.was_changed = false;
        // An id for each kind, so that one does not take the last one's size.
        let modal = Modal::new(Id::new(std::mem::discriminant(&dialog)))
            .frame(Frame::popup(&context.global_style()).inner_margin(16));
        let shown = modal.show(context, |ui| self.show_dialog(ui, &mut dialog));
        if self.dialogs.was_changed {
            return context.request_repaint();
        }
        if shown.should_close() {
            self.dialogs.after_saving = None;
        } else {
            self.dialogs.current = Some(dialog);
        }
    }

    fn show_dialog(&mut self, ui: &mut Ui, dialog: &mut Dialog) {
        match dialog {
            Dialog::Gallery => {
                self.dialogs.presets.show(ui).into_iter().for_each(|name| self.request(Action::Preset(name)))
            }
            Dialog::Mutations => {
                let (before, mut after) = (self.document.posed(), self.document.posed());
                match after.fractals.get_mut(self.selection.fractal) {
                    Some(object) => self.dialogs.mutations.show(ui, object),
                    None => _ = ui.label("This scene has no fractal to mutate."),
                }
                self.document.apply_edits(before, after);
            }
            Dialog::Help => help(ui),
            Dialog::Path(path, purpose) => {
                ui.set_width(440.0);
                ui.heading(match purpose {
                    Purpose::Open => "Open a scene, a PNG or GLB, or another program's file",
                    Purpose::Add => "Add a PLY or 3DS model, or the objects of a scene",
                    Purpose::Save => "Save the scene",
                });
                let is_entered = path.show(ui, *purpose == Purpose::Save);
                if (answer(ui, &[&format!("{purpose:?}")]).is_some() || is_entered)
                    && !path.text.trim().is_empty()
                {
                    let path = typed_path(&path.text);
                    self.request(match purpose {
                        Purpose::Open => Action::Open(path),
                        Purpose::Add => Action::Add(path),
                        Purpose::Save if is_a_scene_file(&path) => Action::SaveAs(path),
                        Purpose::Save => Action::SaveAs(path.with_added_extension("fractal.ron")),
                    });
                }
            }
            Dialog::Unsaved(action) => {
                ui.heading("This scene has changes that are not saved");
                match answer(ui, &["Save", "Discard"]) {
                    Some("Save") => {
                        self.dialogs.after_saving = Some(action.clone());
                        self.perform(Action::Save);
                    }
                    Some(_) => self.perform(action.clone()),
                    None => {}
                }
            }
            Dialog::Confirm { question, answer: word, action } => {
                ui.label(&*question);
                answer(ui, &[word]).into_iter().for_each(|_| self.perform(action.clone()));
            }
            Dialog::Recover(_) => self.show_recovery(ui, dialog),
            Dialog::Notice(title, text) => {
                ui.set_max_width(560.0);
                ui.heading(*title);
                ScrollArea::vertical().max_height(400.0).show(ui, |ui| ui.label(&*text));
                ui.add(primary("OK")).clicked().then(|| ui.close());
            }
        }
    }

    fn show_recovery(&mut self, ui: &mut Ui, dialog: &mut Dialog) {
        ui.heading("The viewer stopped with work unsaved");
        ui.label("If you cancel, it is kept and offered again next time.");
        let Some(choice) = answer(ui, &["Recover", "Discard"]) else { return };
        self.dialogs.close();
        let Dialog::Recover(abandoned) = std::mem::replace(dialog, Dialog::Help) else { return };
        match (choice == "Recover").then(|| abandoned.open()) {
            Some(Err(error)) => return self.fail(&error),
            Some(Ok(scene)) => {
                self.document = Document::recovered(scene);
                self.autosave();
            }
            None => {}
        }
        abandoned.discard();
    }
}

/// A row of `answers` and Cancel, which closes the dialog.
fn answer<'a>(ui: &mut Ui, answers: &[&'a str]) -> Option<&'a str> {
    ui.add_space(6.0);
    let row = ui.horizontal(|ui| {
        let buttons = answers
            .iter()
            .enumerate()
            .map(|(n, &answer)| (answer, if n == 0 { ui.add(primary(answer)) } else { ui.button(answer) }));
        let chosen =
            buttons.fold(None, |chosen, (answer, button)| chosen.or(button.clicked().then_some(answer)));
        ui.button("Cancel").clicked().then(|| ui.close());
        chosen
    });
    row.inner
}

fn help(ui: &mut Ui) {
    ui.heading("Shortcuts");
    Grid::new("shortcuts").spacing([24.0, 4.0]).show(ui, |ui| {
        for (keys, meaning) in SHORTCUTS {
            ui.colored_label(ACCENT, keys);
            ui.label(meaning);
            ui.end_row();
        }
    });
    ui.weak("Hover over a setting's name for what it means. Click a number to type it.");
}
