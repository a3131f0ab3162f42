//! How a fractal is drawn, and its surface.

use std::mem::discriminant;

use bevy_egui::egui::Ui;

use crate::settings::Setting;
use crate::viewer::rows::rows;
use crate::viewer::widgets::{menu, row, section};
use crate::{MeshSettings, Palette, RenderMode, SceneFractal, Surface};

pub(super) fn show(ui: &mut Ui, object: &mut SceneFractal) {
    let before = object.mode.unwrap_or_default();
    let mut mode = before;
    let choices = [
        ("mesh", RenderMode::default(), "Triangles: quick to turn, and finer from close by"),
        ("ray march", RenderMode::ray_march(), "Exact at any distance"),
        ("chunks", RenderMode::chunks(), "Triangles that are finer near the camera"),
        ("points", RenderMode::points(), "By inverse iteration, for Julia sets of z^2 + c"),
        ("wireframe", RenderMode::Wireframe(MeshSettings::SKETCH), "The edges of a mesh"),
        ("vertices", RenderMode::Vertices(MeshSettings::SKETCH), "The vertices of a mesh"),
    ];
    for (label, choices) in ["drawn as", ""].into_iter().zip(choices.chunks(3)) {
        row(ui, label, "Until you change this, exported pictures are traced exactly", |ui| {
            for &(name, choice, tip) in choices {
                let is_current = discriminant(&mode) == discriminant(&choice);
                if ui.selectable_label(is_current, name).on_hover_text(tip).clicked() && !is_current {
                    mode = choice;
                }
            }
        });
    }
    mode.child(0).into_iter().for_each(|settings| rows(ui, settings, ""));
    if mode != before {
        object.mode = Some(mode).filter(|&mode| mode != RenderMode::default());
    }
    ui.separator();
    surface(ui, &mut object.surface);
}

pub(super) fn surface(ui: &mut Ui, surface: &mut Surface) {
    row(ui, "surface", "Ready-made materials of Perlin noise", |ui| {
        let name = Surface::names().find(|name| name.parse().as_ref() == Ok(&*surface)).unwrap_or("your own");
        if let Some(Ok(chosen)) = menu(ui, "surface", name, Surface::names()).map(str::parse) {
            *surface = chosen;
        }
    });
    let before = surface.palette.clone();
    palette_menu(ui, &mut surface.palette);
    if surface.palette != before {
        surface.stops.clear();
    }
    super::gradient::show(ui, surface);
    rows(ui, surface, "");
    section(ui, "Finish", true, |ui| rows(ui, surface, "Finish"));
    section(ui, "Noise", false, |ui| rows(ui, surface, "Noise"));
}

pub(super) fn palette_menu(ui: &mut Ui, palette: &mut Palette) {
    row(ui, "palette", "The colours, from one end to the other", |ui| {
        let name = palette.name().unwrap_or("your own");
        if let Some(Ok(chosen)) = menu(ui, "palette", name, Palette::names()).map(str::parse) {
            *palette = chosen;
        }
    });
}
