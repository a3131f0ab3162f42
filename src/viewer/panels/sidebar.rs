//! The tabs of settings, and which of a scene's objects they are for.

use bevy_egui::egui::{ScrollArea, Ui};

use super::objects::Objects;
use super::shape::ShapeTab;
use super::study::StudyTab;
use super::{look, slice, stage};
use crate::FractalScene;
use crate::viewer::commands::Command;
use crate::viewer::editor::{FractalReport, Selection};
use crate::viewer::widgets::{row, tabs};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::viewer) enum Tab {
    #[default]
    Shape,
    Slice,
    Look,
    Stage,
    Study,
}

#[derive(Default)]
pub(in crate::viewer) struct Sidebar {
    pub(in crate::viewer) tab: Tab,
    shape: ShapeTab,
    study: StudyTab,
}

impl Sidebar {
    pub(in crate::viewer) fn show(
        &mut self,
        ui: &mut Ui,
        scene: &mut FractalScene,
        selection: &mut Selection,
        statuses: &[FractalReport],
        commands: &mut Vec<Command>,
    ) {
        ui.add_space(8.0);
        self.tab = tabs(ui, self.tab, [Tab::Shape, Tab::Slice, Tab::Look, Tab::Stage, Tab::Study])
            .unwrap_or(self.tab);
        ScrollArea::vertical().auto_shrink(false).id_salt(self.tab as u8).show(ui, |ui| {
            if scene.fractals.len() > 1 && self.tab != Tab::Stage {
                row(ui, "fractal", "Which of the scene's fractals these settings are for", |ui| {
                    ui.add(bevy_egui::egui::Slider::new(&mut selection.fractal, 0..=scene.fractals.len() - 1))
                });
            }
            let status = statuses.get(selection.fractal).cloned().unwrap_or_default();
            match (self.tab, scene.fractals.get_mut(selection.fractal)) {
                (Tab::Stage, _) => {
                    Objects { scene, selection, reports: statuses, commands }.show(ui);
                    stage::show(ui, scene, commands);
                }
                (Tab::Look, None) => {
                    scene.models.iter_mut().take(1).for_each(|model| look::surface(ui, &mut model.surface))
                }
                (_, None) => _ = ui.weak("This scene has no fractal. Add one under Stage."),
                (Tab::Shape, Some(object)) => self.shape.show(ui, &mut object.fractal, &status, commands),
                (Tab::Slice, Some(object)) => {
                    slice::show(ui, (selection.fractal, &mut object.slice), &status, commands)
                }
                (Tab::Look, Some(object)) => look::show(ui, object),
                (Tab::Study, Some(object)) => self.study.show(ui, object, &mut scene.plane),
            }
        });
    }
}
