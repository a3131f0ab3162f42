//! Where the solid is cut from four dimensions.

use bevy_egui::egui::{Button, Ui};
use glam::DVec3;

use crate::scene::Item;
use crate::support::limits::MAX_CUTS;
use crate::viewer::commands::Command;
use crate::viewer::editor::FractalReport;
use crate::viewer::rows::rows;
use crate::viewer::widgets::{optional, row, section, slider_row};
use crate::{Bounds, Cut, RotationPlane, Slice};

pub(super) fn show(
    ui: &mut Ui,
    (owner, slice): (usize, &mut Slice),
    status: &FractalReport,
    commands: &mut Vec<Command>,
) {
    rows(ui, slice, "");
    section(ui, "Turns", true, |ui| {
        for &plane in RotationPlane::ALL {
            let rotation = slice.rotations.iter().find(|rotation| rotation.plane == plane);
            let before = rotation.map_or(0.0, |rotation| rotation.degrees);
            let (mut degrees, middle) = (before, middle_of_turn(ui, plane, before));
            let tip = "Degrees. Planes with w change the shape; the others only turn it";
            slider_row(ui, &plane.to_string(), tip, &mut degrees, middle - 180.0..=middle + 180.0);
            if degrees != before {
                *slice.angle_mut(plane) = degrees;
            }
        }
        if ui.add_enabled(!slice.rotations.is_empty(), Button::new("Straighten")).clicked() {
            slice.rotations.clear();
        }
    });
    section(ui, "Cutting planes", true, |ui| {
        for (index, cut) in slice.cuts.iter_mut().enumerate() {
            rows(ui, cut, "");
            if row(ui, "", "", |ui| ui.small_button("Remove this cut").clicked()) {
                commands.push(Command::Remove(Item::Cut(owner, index)));
            }
        }
        if ui.add_enabled(slice.cuts.len() < MAX_CUTS, Button::new("Add a cut")).clicked() {
            add_a_cut(slice);
        }
    });
    section(ui, "Sculpting", !slice.shapes.is_empty(), |ui| {
        rows(ui, slice, "Sculpting");
        ui.weak("Shapes are added and moved under Stage.");
    });
    section(ui, "Detail", false, |ui| rows(ui, slice, "Detail"));
    section(ui, "Bounds", false, |ui| {
        let fitted = || status.field.as_ref().map_or(Bounds::UNFITTED, |field| field.bounds);
        if let Some(bounds) = optional(ui, "my own, instead of fitted ones", &mut slice.bounds, fitted) {
            rows(ui, bounds, "");
        }
    });
}

/// Returns its number.
pub(super) fn add_a_cut(slice: &mut Slice) -> usize {
    slice.cuts.push(Cut { normal: DVec3::AXES[2 - slice.cuts.len() % 3], offset: 0.0 });
    slice.cuts.len() - 1
}

/// The whole turn that a slider spans, so that dragging at 720° keeps the two turns. It holds still during
/// a drag.
fn middle_of_turn(ui: &Ui, plane: RotationPlane, degrees: f64) -> f64 {
    let (id, is_dragging) =
        (ui.id().with(plane), ui.input(|input| input.pointer.any_down() || input.pointer.any_released()));
    let nearest = (360.0 * ((degrees.abs() - 180.0) / 360.0).ceil()).copysign(degrees);
    ui.data_mut(|data| {
        let middle = data.get_temp(id).filter(|_| is_dragging).unwrap_or(nearest);
        data.insert_temp(id, middle);
        middle
    })
}
