//! What is round the objects: background, floor, air and the camera.

use bevy_egui::egui::{TextEdit, Ui};

use crate::viewer::commands::Command;
use crate::viewer::rows::rows;
use crate::viewer::widgets::{optional, row, section, slider_row};
use crate::{Environment, Floor, FractalScene, Lens};

pub(super) fn show(ui: &mut Ui, scene: &mut FractalScene, commands: &mut Vec<Command>) {
    let stage = &mut scene.stage;
    section(ui, "Surroundings", false, |ui| {
        rows(ui, stage, "");
        optional(ui, "floor", &mut stage.floor, Floor::default)
            .into_iter()
            .for_each(|floor| rows(ui, floor, ""));
        let environment = optional(ui, "environment", &mut stage.environment, Environment::default);
        environment.into_iter().for_each(|environment| rows(ui, environment, ""));
    });
    for title in ["Air", "Path tracing"] {
        section(ui, title, false, |ui| rows(ui, stage, title));
    }
    section(ui, "Lens", false, |ui| {
        let camera = &mut stage.camera;
        let mut is_parallel = matches!(camera.lens, Lens::Orthographic(_));
        if ui.checkbox(&mut is_parallel, "parallel view").changed() {
            camera.lens = if is_parallel { Lens::Orthographic(3.0) } else { Lens::default() };
        }
        match &mut camera.lens {
            Lens::Perspective(degrees) => {
                slider_row(ui, "field of view", "Degrees from top to bottom", degrees, 10.0..=120.0)
            }
            Lens::Fisheye(degrees) | Lens::Equirectangular(degrees) => {
                slider_row(ui, "field of view", "Degrees from top to bottom", degrees, 10.0..=360.0);
                ui.weak("This panorama shows only while the view is at rest.");
            }
            Lens::Orthographic(height) => slider_row(ui, "height", "Of what is seen", height, 0.01..=20.0),
        }
        rows(ui, stage, "Lens");
    });
    section(ui, "Names and bookmarks", false, |ui| {
        row(ui, "name", "It names exported files, models and videos", |ui| {
            ui.text_edit_singleline(&mut scene.name)
        });
        let mut index = 0..;
        scene.bookmarks.retain_mut(|bookmark| {
            let line = ui.horizontal(|ui| {
                commands.extend(index.next().filter(|_| ui.button("Go to").clicked()).map(Command::GoTo));
                ui.add(TextEdit::singleline(&mut bookmark.name).desired_width(190.0));
                ui.small_button("×").on_hover_text("Delete it").clicked()
            });
            !line.inner
        });
    });
}
