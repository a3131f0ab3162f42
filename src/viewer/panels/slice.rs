//! Where the solid is cut from four dimensions.

use bevy_egui::egui::{Button, Ui};
use glam::DVec3;

use crate::support::limits::{MAX_CUTS, MAX_SHAPES};
use crate::viewer::editor::FractalReport;
use crate::viewer::rows::rows;
use crate::viewer::widgets::{optional, row, section, slider_row};
use crate::{Bounds, Cut, Operation, RotationPlane, Shape, ShapeKind, Slice};

pub(super) fn show(ui: &mut Ui, slice: &mut Slice, status: &FractalReport) {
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
        slice.cuts.retain_mut(|cut| {
            rows(ui, cut, "");
            !row(ui, "", "", |ui| ui.small_button("Remove this cut").clicked())
        });
        if ui.add_enabled(slice.cuts.len() < MAX_CUTS, Button::new("Add a cut")).clicked() {
            slice.cuts.push(Cut { normal: DVec3::AXES[2 - slice.cuts.len() % 3], offset: 0.0 });
        }
    });
    section(ui, "Sculpting", !slice.shapes.is_empty(), |ui| {
        rows(ui, slice, "Sculpting");
        let mut index = 0;
        slice.shapes.retain_mut(|shape| {
            index += 1;
            ui.push_id(index, |ui| show_shape(ui, shape)).inner
        });
        if ui.add_enabled(slice.shapes.len() < MAX_SHAPES, Button::new("Add a shape")).clicked() {
            let bounds = status.field.as_ref().map_or(Bounds::UNFITTED, |field| field.bounds);
            let center = bounds.center().lerp(bounds.max, 0.4);
            slice.shapes.push(Shape {
                operation: Operation::Subtract,
                ..Shape::sphere(center, bounds.size().max_element() / 5.0)
            });
        }
    });
    section(ui, "Detail", false, |ui| rows(ui, slice, "Detail"));
    section(ui, "Bounds", false, |ui| {
        let fitted = || status.field.as_ref().map_or(Bounds::UNFITTED, |field| field.bounds);
        if let Some(bounds) = optional(ui, "my own, instead of fitted ones", &mut slice.bounds, fitted) {
            rows(ui, bounds, "");
        }
    });
}

/// Returns whether the shape is kept.
fn show_shape(ui: &mut Ui, shape: &mut Shape) -> bool {
    let before = *shape;
    ui.separator();
    rows(ui, shape, "");
    // Another kind takes the same room, and is never left with no size.
    if shape.kind != before.kind {
        let size = before.radius.max(before.extent.abs().max_element());
        (shape.extent, shape.radius) = match shape.kind {
            ShapeKind::Sphere => (DVec3::ZERO, size),
            ShapeKind::Box => (DVec3::splat(size), 0.0),
            ShapeKind::Capsule | ShapeKind::Cylinder => (size * DVec3::Y, size / 2.0),
        };
    }
    !row(ui, "", "", |ui| ui.small_button("Remove this shape").clicked())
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
