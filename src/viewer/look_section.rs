//! The controls of a [`RenderMode`] and a [`Surface`].

use bevy_egui::egui::{ComboBox, Ui};

use super::widgets::{choice, heading, row, slider};
use crate::{Normals, RenderMode, Surface};

pub(super) fn show(ui: &mut Ui, mode: &mut RenderMode, surface: &mut Surface) {
    heading(ui, "Look");
    row(ui, "surface", "Ready-made materials of Perlin noise", |ui| {
        let named = || Surface::names().filter_map(|name| Some((name, name.parse::<Surface>().ok()?)));
        let current = named().find(|(_, named)| named == surface).map_or("custom", |(name, _)| name);
        ComboBox::from_id_salt("surface").selected_text(current).width(150.0).height(300.0).show_ui(
            ui,
            |ui| {
                for (name, named) in named() {
                    ui.selectable_value(surface, named, name);
                }
            },
        );
    });
    row(ui, "drawn as", "A mesh is quick to turn; ray marching is exact at any distance", |ui| {
        for (name, choice) in [("mesh", RenderMode::default()), ("ray march", RenderMode::ray_march())] {
            let is_current = std::mem::discriminant(mode) == std::mem::discriminant(&choice);
            if ui.selectable_label(is_current, name).clicked() && !is_current {
                *mode = choice;
            }
        }
    });
    match mode {
        RenderMode::Mesh(settings) => {
            row(ui, "resolution", "Cells along the longest side of the bounds", |ui| {
                ui.add(slider(&mut settings.resolution, 16..=768).logarithmic(true));
            });
            row(ui, "normals", "Gradient normals show detail finer than a cell", |ui| {
                choice(ui, &mut settings.normals, Normals::ALL)
            });
        }
        RenderMode::RayMarch(settings) => {
            row(ui, "occlusion", "How much hollows shut out the sky", |ui| {
                ui.add(slider(&mut settings.occlusion, 0.0..=1.0))
            });
        }
    }
}
