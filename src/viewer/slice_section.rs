//! The controls of a [`Slice`].

use bevy_egui::egui::{Button, Ui};

use super::{
    sweep::Sweep,
    widgets::{choice, heading, row, slider},
};
use crate::{Part, Rotation, RotationPlane, Slice};

pub(super) fn show(ui: &mut Ui, slice: &mut Slice, sweep: &mut Sweep) {
    heading(ui, "Slice");
    row(ui, "w", "The fourth coordinate", |ui| {
        if ui
            .add(slider(&mut slice.w, -1.5..=1.5).fixed_decimals(3).smart_aim(false))
            .is_pointer_button_down_on()
        {
            sweep.pause();
        }
    });
    row(ui, "", "", |ui| {
        let label = if sweep.is_playing() { "⏸ Pause" } else { "▶ Sweep w" };
        if ui.add(Button::new(label).selected(sweep.is_playing()).min_size([150.0, 22.0].into())).clicked() {
            if sweep.is_playing() { sweep.pause() } else { sweep.play(slice.w) }
        }
    });
    row(ui, "held part", "The part of the number that w is", |ui| choice(ui, &mut slice.hold, Part::ALL));
    for &plane in RotationPlane::ALL {
        let existing = slice.rotations.iter_mut().find(|rotation| rotation.plane == plane);
        let mut unused = 0.0;
        let degrees = existing.map_or(&mut unused, |rotation| &mut rotation.degrees);
        row(ui, &format!("turn {plane}"), "Planes with w change the shape; the others turn it", |ui| {
            ui.add(slider(degrees, -180.0..=180.0).suffix("°").max_decimals(1));
        });
        if unused != 0.0 {
            slice.rotations.push(Rotation { plane, degrees: unused });
        }
    }
}
