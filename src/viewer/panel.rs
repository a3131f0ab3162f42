//! The panel of controls.

use bevy::prelude::*;
use bevy_egui::{EguiContexts, egui};

use super::{
    app::Subject,
    camera::Framing,
    fractal_section, look_section, slice_section,
    status::{LastMesh, Status},
    sweep::Sweep,
    widgets,
};
use crate::{
    Fractal, RenderMode, Slice, Surface,
    scene::{FractalScene, Preset},
};

/// With its margins, in logical pixels.
pub(super) const PANEL_WIDTH: f32 = 340.0;
const MARGIN: f32 = 10.0;

pub(super) fn show(
    mut contexts: EguiContexts,
    subject: Single<(&mut Fractal, &mut Slice, &mut RenderMode, &mut Surface, Status), With<Subject>>,
    mut sweep: ResMut<Sweep>,
    mut framing: ResMut<Framing>,
    last_mesh: Res<LastMesh>,
    mut is_styled: Local<bool>,
) -> Result {
    let context = contexts.ctx_mut()?;
    if !std::mem::replace(&mut *is_styled, true) {
        context.all_styles_mut(widgets::set_style);
    }
    let (mut fractal, mut slice, mut mode, mut surface, status) = subject.into_inner();
    // Controls edit a copy, so that a frame with no edit marks nothing as changed.
    let mut scene = FractalScene {
        fractal: fractal.clone(),
        slice: slice.clone(),
        mode: *mode,
        surface: surface.clone(),
        ..default()
    };

    // A window, since the camera cannot tell that the pointer is over one of egui's side panels.
    let height = context.content_rect().height() - 4.0 * MARGIN;
    egui::Window::new("controls")
        .title_bar(false)
        .anchor(egui::Align2::LEFT_TOP, [MARGIN; 2])
        .fixed_size([PANEL_WIDTH - 3.0 * MARGIN, height])
        .vscroll(true)
        .show(context, |ui| {
            ui.horizontal(|ui| {
                framing.is_wanted |= catalogue(ui, &mut scene);
                framing.is_wanted |=
                    ui.button("Frame").on_hover_text("Bring the whole set into view").clicked();
            });
            fractal_section::show(ui, &mut scene.fractal, &status);
            slice_section::show(ui, &mut scene.slice, &mut sweep);
            look_section::show(ui, &mut scene.mode, &mut scene.surface);
            status.show(ui, &last_mesh);
        });

    fractal.set_if_neq(scene.fractal);
    slice.set_if_neq(scene.slice);
    mode.set_if_neq(scene.mode);
    surface.set_if_neq(scene.surface);
    Ok(())
}

/// Whether a preset was chosen.
fn catalogue(ui: &mut egui::Ui, scene: &mut FractalScene) -> bool {
    let presets = Preset::all();
    let current = presets.iter().find(|preset| preset.scene.fractal == scene.fractal);
    let mut chosen = None;
    egui::ComboBox::from_id_salt("catalogue")
        .selected_text(current.map_or("Catalogue…", |preset| preset.name))
        .width(245.0)
        .height(560.0)
        .show_ui(ui, |ui| {
            for preset in &presets {
                let is_current = current.is_some_and(|current| current.name == preset.name);
                if ui.selectable_label(is_current, preset.name).on_hover_text(preset.summary).clicked() {
                    chosen = Some(preset.scene.clone());
                }
            }
        });
    chosen.map(|chosen| *scene = FractalScene { mode: scene.mode, ..chosen }).is_some()
}
