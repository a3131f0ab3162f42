//! The tabs of settings, and which of a scene's objects they are for.

use bevy_egui::egui::{Button, ScrollArea, Ui};

use super::shape::ShapeTab;
use super::study::StudyTab;
use super::{look, slice, stage};
use crate::FractalScene;
use crate::scene::is_of_the_stage;
use crate::viewer::dialogs::Dialogs;
use crate::viewer::editor::FractalReport;
use crate::viewer::rows::rows;
use crate::viewer::widgets::{row, section};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Tab {
    #[default]
    Shape,
    Slice,
    Look,
    Stage,
    Study,
}

#[derive(Default)]
pub(in crate::viewer) struct Sidebar {
    tab: Tab,
    shape: ShapeTab,
    study: StudyTab,
}

impl Sidebar {
    pub(in crate::viewer) fn show(
        &mut self,
        ui: &mut Ui,
        scene: &mut FractalScene,
        selected: &mut usize,
        statuses: &[FractalReport],
        dialogs: &mut Dialogs,
    ) {
        ui.add_space(8.0);
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            for tab in [Tab::Shape, Tab::Slice, Tab::Look, Tab::Stage, Tab::Study] {
                if ui
                    .add_sized([57.0, 24.0], Button::selectable(self.tab == tab, format!("{tab:?}")))
                    .clicked()
                {
                    self.tab = tab;
                }
            }
        });
        ui.separator();
        ScrollArea::vertical().auto_shrink(false).id_salt(self.tab as u8).show(ui, |ui| {
            if scene.fractals.len() > 1 && self.tab != Tab::Stage {
                row(ui, "fractal", "Which of the scene's fractals these settings are for", |ui| {
                    ui.add(bevy_egui::egui::Slider::new(selected, 0..=scene.fractals.len() - 1))
                });
            }
            let status = statuses.get(*selected).cloned().unwrap_or_default();
            match (self.tab, scene.fractals.get_mut(*selected)) {
                (Tab::Stage, _) => {
                    stage::show(ui, &mut scene.stage);
                    section(ui, "Objects", false, |ui| objects(ui, scene, selected));
                }
                (Tab::Look, None) => {
                    scene.models.iter_mut().take(1).for_each(|model| look::surface(ui, &mut model.surface))
                }
                (_, None) => {
                    _ = ui.weak("This scene has models and no fractal. Their surface is under Look.")
                }
                (Tab::Shape, Some(object)) => self.shape.show(ui, &mut object.fractal, &status, dialogs),
                (Tab::Slice, Some(object)) => slice::show(ui, &mut object.slice, &status),
                (Tab::Look, Some(object)) => look::show(ui, object),
                (Tab::Study, Some(object)) => self.study.show(ui, object, &mut scene.plane),
            }
        });
    }
}

fn objects(ui: &mut Ui, scene: &mut FractalScene, selected: &mut usize) {
    row(ui, "name", "It goes into models and videos", |ui| ui.text_edit_singleline(&mut scene.name));
    let count = scene.fractals.len();
    let Some(object) = scene.fractals.get_mut(*selected) else { return };
    rows(ui, &mut object.transform, "");
    let mut copy = object.clone();
    ui.horizontal(|ui| {
        if ui.button("Duplicate").clicked() {
            copy.transform.translation.x += 2.5;
            scene.fractals.push(copy);
            *selected = count;
        }
        if ui.add_enabled(count > 1, Button::new("Remove")).clicked() {
            scene.fractals.remove(*selected);
            scene
                .timeline
                .tracks
                .retain(|track| track.fractal != *selected || is_of_the_stage(&track.target));
            let later = scene.timeline.tracks.iter_mut().filter(|track| track.fractal > *selected);
            later.for_each(|track| track.fractal -= 1);
        }
    });
}
