//! Lights, background, floor and lens.

use bevy_egui::egui::{Button, Ui};
use glam::DVec3;

use crate::viewer::widgets::{color, optional, row, section, slider_row, vector_row};
use crate::{Floor, Lens, LightSource, Placement, Srgb, Stage, StageLight};

/// Bevy draws no more distant lights than this.
const MOST_LIGHTS: usize = bevy::pbr::MAX_DIRECTIONAL_LIGHTS;

pub(super) fn show(ui: &mut Ui, stage: &mut Stage) {
    row(ui, "background", "At the top and at the bottom", |ui| {
        stage.background.iter_mut().for_each(|end| color(ui, end))
    });
    slider_row(ui, "exposure", "Each 1 doubles the light", &mut stage.exposure, -3.0..=3.0);
    let sky = &mut stage.sky;
    row(ui, "sky", "Light from above, from the horizon and from below", |ui| {
        [&mut sky.zenith, &mut sky.horizon, &mut sky.ground].map(|each| color(ui, each))
    });
    slider_row(ui, "sky light", "It fills shadows, and shows in reflections", &mut sky.intensity, 0.0..=3.0);
    ui.horizontal(|ui| {
        optional(ui, "floor", &mut stage.floor, Floor::default).map(|floor| color(ui, &mut floor.color))
    });
    stage.floor.iter_mut().for_each(|floor| {
        slider_row(
            ui,
            "roughness",
            "Of the floor: a smooth one reflects in exported pictures",
            &mut floor.roughness,
            0.0..=1.0,
        )
    });
    section(ui, "Lights", true, |ui| {
        stage.lights.retain_mut(|each| light(ui, each));
        if ui.add_enabled(stage.lights.len() < MOST_LIGHTS, Button::new("Add a light")).clicked() {
            stage.lights.push(StageLight::new(
                LightSource::BesideCamera(DVec3::new(0.0, -0.5, 1.0)),
                Srgb([255; 3]),
                0.5,
            ));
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
            Lens::Orthographic(height) => slider_row(ui, "height", "Of what is seen", height, 0.01..=20.0),
        }
        slider_row(
            ui,
            "aperture",
            "Blurs what is out of focus, in exported pictures",
            &mut camera.aperture,
            0.0..=0.3,
        );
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
    slider_row(
        ui,
        "intensity",
        "At 1, a matt surface that faces it shows its full colour",
        &mut light.intensity,
        0.0..=4.0,
    );
    let is_kept = row(ui, "colour", "Of the light", |ui| {
        color(ui, &mut light.color);
        ui.checkbox(&mut light.shadows, "shadows");
        !ui.small_button("Remove").clicked()
    });
    ui.separator();
    is_kept
}

pub(super) fn placement(ui: &mut Ui, placement: &mut Placement) {
    vector_row(ui, "position", "Where the fractal stands", &mut placement.translation, 0.01);
    vector_row(ui, "rotation", "Degrees about x, then y, then z", &mut placement.rotation, 0.5);
    vector_row(ui, "scale", "Along its own axes", &mut placement.scale, 0.01);
}
