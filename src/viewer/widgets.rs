//! The panel's look, and the controls that its sections share.

use std::{fmt::Display, ops::RangeInclusive};

use bevy_egui::egui::{self, Color32, DragValue, RichText, Slider, SliderClamping, Ui, emath::Numeric};

use crate::{Number, Part, algebra::parse_real};

pub(super) const ACCENT: Color32 = Color32::from_rgb(214, 140, 66);
const LABEL_WIDTH: f32 = 68.0;

pub(super) fn set_style(style: &mut egui::Style) {
    style.visuals = egui::Visuals::dark();
    style.visuals.window_fill = Color32::from_rgb(24, 26, 33);
    style.visuals.selection.bg_fill = ACCENT.gamma_multiply(0.6);
    style.visuals.selection.stroke.color = Color32::WHITE;
    style.visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(185);
    style.spacing.item_spacing = egui::vec2(6.0, 5.0);
    style.spacing.slider_width = 150.0;
}

pub(super) fn heading(ui: &mut Ui, title: &str) {
    ui.add_space(6.0);
    ui.label(RichText::new(title.to_uppercase()).small().strong().color(ACCENT));
}

/// A labelled line of controls. `tip` says in a line what they mean.
pub(super) fn row<R>(ui: &mut Ui, label: &str, tip: &str, controls: impl FnOnce(&mut Ui) -> R) -> R {
    ui.horizontal(|ui| {
        let width = ui.label(label).on_hover_text(tip).rect.width();
        ui.add_space((LABEL_WIDTH - width).max(0.0));
        controls(ui)
    })
    .inner
}

/// A slider whose range binds only dragging, so that any value can be typed or loaded.
pub(super) fn slider<T: Numeric>(value: &mut T, range: RangeInclusive<T>) -> Slider<'_> {
    Slider::new(value, range).clamping(SliderClamping::Never).custom_parser(typed_number)
}

pub(super) fn number(ui: &mut Ui, number: &mut Number) {
    ui.spacing_mut().item_spacing.x = 3.0;
    for &part in Part::ALL {
        let unit = if part == Part::R { String::new() } else { part.to_string() };
        let field = DragValue::new(&mut number[part]).speed(0.002).fixed_decimals(3).suffix(unit);
        ui.add(field.custom_parser(typed_number));
    }
}

pub(super) fn choice<T: Copy + PartialEq + Display>(ui: &mut Ui, value: &mut T, choices: &[T]) {
    ui.spacing_mut().item_spacing.x = 2.0;
    for &choice in choices {
        ui.selectable_value(value, choice, choice.to_string());
    }
}

/// Text that is not a number leaves the value as it was.
fn typed_number(text: &str) -> Option<f64> {
    parse_real(text).ok()
}
