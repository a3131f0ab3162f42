//! A palette as a bar of colour, with stops to drag.

use bevy_egui::egui::{Button, Color32, Rect, Sense, StrokeKind, Ui, pos2, vec2};

use crate::support::limits::MAX_COLORS;
use crate::viewer::widgets::{ACCENT, color, color32, field, gradient, named};
use crate::{Srgb, Surface};

const BAR: f32 = 24.0;
const STEPS: u32 = 96;

fn color_at(surface: &Surface, place: f64) -> Srgb {
    let colors = &surface.palette.0;
    let next = (0..colors.len()).find(|&index| surface.stop(index) > place).unwrap_or(colors.len());
    let [from, to] = [next.saturating_sub(1), next.min(colors.len() - 1)];
    let share = (place - surface.stop(from)) / (surface.stop(to) - surface.stop(from)).max(1e-9);
    Srgb::from_linear(colors[from].to_linear().lerp(colors[to].to_linear(), share.clamp(0.0, 1.0) as f32))
}

/// Returns its stops, which until now may have been left to be even.
fn stops(surface: &mut Surface) -> &mut Vec<f64> {
    surface.stops = (0..surface.palette.0.len()).map(|index| surface.stop(index)).collect();
    &mut surface.stops
}

/// It stays between its neighbours.
fn move_stop(surface: &mut Surface, index: usize, place: f64) {
    let stops = stops(surface);
    stops[index] = place
        .min(stops.get(index + 1).copied().unwrap_or(1.0))
        .max(stops[..index].last().copied().unwrap_or(0.0));
}

pub(super) fn show(ui: &mut Ui, surface: &mut Surface) {
    let id = ui.id().with("stop");
    let chosen = ui.data(|data| data.get_temp(id)).unwrap_or(0);
    let mut chosen = bar(ui, surface).unwrap_or(chosen).min(surface.palette.0.len() - 1);
    ui.horizontal(|ui| {
        color(ui, &mut surface.palette.0[chosen]);
        let mut place = surface.stop(chosen);
        if named(ui.add(field(&mut place, 0.004).fixed_decimals(2)), "place of the stop").changed() {
            move_stop(surface, chosen, place);
        }
        if ui.add_enabled(surface.palette.0.len() > 1, Button::new("Remove")).clicked() {
            stops(surface).remove(chosen);
            surface.palette.0.remove(chosen);
        }
        if ui.button("Reverse").clicked() {
            surface.palette.0.reverse();
            surface.stops = surface.stops.iter().rev().map(|place| 1.0 - place).collect();
            chosen = surface.palette.0.len() - 1 - chosen;
        }
        if ui
            .add_enabled(!surface.stops.is_empty(), Button::new("Even"))
            .on_hover_text("Space the colours evenly")
            .clicked()
        {
            surface.stops.clear();
        }
    });
    ui.data_mut(|data| data.insert_temp(id, chosen));
}

/// Returns a stop that was touched or added.
fn bar(ui: &mut Ui, surface: &mut Surface) -> Option<usize> {
    let (whole, response) = ui.allocate_exact_size(vec2(ui.available_width(), BAR + 16.0), Sense::click());
    let rect = Rect::from_min_size(whole.min + vec2(7.0, 0.0), vec2(whole.width() - 14.0, BAR));
    ui.painter().add(gradient(rect, 0, STEPS, |share| color_at(surface, share.into())));
    let place_of = |x: f32| (1e3 * f64::from((x - rect.left()) / rect.width()).clamp(0.0, 1.0)).round() / 1e3;
    let (response, mut touched) =
        (named(response, "gradient").on_hover_text("Click to add a colour, and drag its stop"), None);
    if let Some(pointer) =
        response.interact_pointer_pos().filter(|_| response.clicked() && surface.palette.0.len() < MAX_COLORS)
    {
        let (place, color) = (place_of(pointer.x), color_at(surface, place_of(pointer.x)));
        let index = stops(surface).partition_point(|&stop| stop <= place);
        surface.stops.insert(index, place);
        surface.palette.0.insert(index, color);
        touched = Some(index);
    }
    let chosen = ui.data(|data| data.get_temp(ui.id().with("stop"))).unwrap_or(0);
    for index in 0..surface.palette.0.len() {
        let middle = pos2(rect.left() + rect.width() * surface.stop(index) as f32, rect.bottom() + 7.0);
        let knob = Rect::from_center_size(middle, vec2(12.0, 16.0));
        let handle = named(
            ui.interact(knob, response.id.with(index), Sense::click_and_drag()),
            &format!("stop {index}"),
        );
        if let Some(pointer) = handle.interact_pointer_pos() {
            handle.dragged().then(|| move_stop(surface, index, place_of(pointer.x)));
            touched = Some(index);
        }
        let stroke = if index == chosen { (2.0, ACCENT) } else { (1.0, Color32::from_gray(170)) };
        ui.painter().rect(knob, 3.0, color32(surface.palette.0[index]), stroke, StrokeKind::Middle);
    }
    touched
}
