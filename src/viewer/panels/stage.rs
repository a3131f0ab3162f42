//! Lights, background, floor and lens.

use bevy_egui::egui::{Button, Ui};
use glam::DVec3;

use crate::viewer::rows::rows;
use crate::viewer::widgets::{optional, row, section, slider_row, vector_row};
use crate::{Environment, Floor, Lens, LightSource, Srgb, Stage, StageLight};

/// Bevy draws no more distant lights than this.
const MOST_LIGHTS: usize = bevy::pbr::MAX_DIRECTIONAL_LIGHTS;

pub(super) fn show(ui: &mut Ui, stage: &mut Stage) {
    rows(ui, stage, "");
    optional(ui, "floor", &mut stage.floor, Floor::default).into_iter().for_each(|floor| rows(ui, floor, ""));
    let environment = optional(ui, "environment", &mut stage.environment, Environment::default);
    environment.into_iter().for_each(|environment| rows(ui, environment, ""));
    for title in ["Air", "Path tracing"] {
        section(ui, title, false, |ui| rows(ui, stage, title));
    }
    section(ui, "Lights", true, |ui| {
        stage.lights.retain_mut(|each| light(ui, each));
        if ui.add_enabled(stage.lights.len() < MOST_LIGHTS, Button::new("Add a light")).clicked() {
            let from_below = LightSource::BesideCamera(DVec3::new(0.0, -0.5, 1.0));
            stage.lights.push(StageLight::new(from_below, Srgb([255; 3]), 0.5));
        }
    });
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
}

/// Returns whether it is kept.
fn light(ui: &mut Ui, light: &mut StageLight) -> bool {
    let (label, tip, vector) = match &mut light.source {
        LightSource::BesideCamera(way) => {
            ("from", "To the right of the camera, above it, and behind it", way)
        }
        LightSource::Direction(way) => ("from", "A direction in the scene", way),
        LightSource::Point(place) => ("at", "A place in the scene", place),
    };
    vector_row(ui, label, tip, vector, 0.01);
    rows(ui, light, "");
    let is_kept = !row(ui, "", "", |ui| ui.small_button("Remove").clicked());
    ui.separator();
    is_kept
}
