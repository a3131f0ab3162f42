//! The window's look, and the controls that its panels share.

use std::fmt::{Debug, Display};
use std::ops::RangeInclusive;

use bevy_egui::egui;
use bevy_egui::egui::emath::Numeric;
use bevy_egui::egui::{
    Button, CollapsingHeader, Color32, ComboBox, DragValue, Painter, Rect, RichText, Slider, SliderClamping,
    TextureId, Ui, pos2, vec2,
};
use glam::DVec3;

use crate::support::numerals::parse_real;
use crate::{Number, Part, Srgb};

pub(super) const ACCENT: Color32 = Color32::from_rgb(240, 165, 60);
pub(super) const PANEL: Color32 = Color32::from_rgb(22, 24, 31);
pub(super) const INSET: Color32 = Color32::from_rgb(13, 15, 20);
pub(super) const AXES: [(&str, Color32); 3] = [
    ("x", Color32::from_rgb(235, 90, 80)),
    ("y", Color32::from_rgb(130, 210, 90)),
    ("z", Color32::from_rgb(90, 150, 250)),
];
const LABEL_WIDTH: f32 = 74.0;

pub(super) fn set_style(style: &mut egui::Style) {
    let visuals = &mut style.visuals;
    *visuals = egui::Visuals::dark();
    (visuals.window_fill, visuals.panel_fill, visuals.extreme_bg_color) = (PANEL, PANEL, INSET);
    (visuals.selection.bg_fill, visuals.selection.stroke.color) =
        (Color32::from_rgb(128, 84, 28), Color32::WHITE);
    (visuals.slider_trailing_fill, visuals.error_fg_color) = (true, Color32::from_rgb(255, 115, 105));
    let widgets = &mut visuals.widgets;
    widgets.noninteractive.bg_stroke.color = Color32::from_rgb(40, 44, 55);
    (widgets.noninteractive.fg_stroke.color, widgets.inactive.fg_stroke.color) =
        (Color32::from_gray(180), Color32::from_gray(215));
    for (state, level) in [
        (&mut widgets.inactive, 42),
        (&mut widgets.hovered, 60),
        (&mut widgets.active, 72),
        (&mut widgets.open, 52),
    ] {
        let fill = Color32::from_rgb(level, level + 4, level + 15);
        (state.bg_fill, state.weak_bg_fill, state.corner_radius) = (fill, fill, 4.into());
    }
    (style.spacing.item_spacing, style.spacing.button_padding) = (vec2(6.0, 6.0), vec2(7.0, 3.0));
    (style.spacing.slider_width, style.spacing.slider_rail_height) = (140.0, 5.0);
    style.interaction.selectable_labels = false;
    #[cfg(debug_assertions)]
    {
        style.debug.warn_if_rect_changes_id = false;
    }
    // Nothing eases, so the window can rest as soon as the pointer does.
    style.animation_time = 0.0;
    style.visuals.text_cursor.blink = false;
}

/// Whether a button is down, or a key that moves something. Others are left out, because a sign that is typed with
/// Shift may be released as another key, and so never come up.
pub(super) fn is_holding(context: &egui::Context) -> bool {
    use egui::Key::*;
    let keys = [ArrowLeft, ArrowRight, ArrowUp, ArrowDown, W, A, S, D, C, Q, E, Space];
    context.input(|input| input.pointer.any_down() || keys.into_iter().any(|key| input.key_down(key)))
}

/// Detail that unfolds on demand.
pub(super) fn section(ui: &mut Ui, title: &str, is_open: bool, contents: impl FnOnce(&mut Ui)) {
    ui.add_space(2.0);
    CollapsingHeader::new(RichText::new(title).color(ACCENT))
        .default_open(is_open)
        .show_unindented(ui, contents);
}

/// A labelled line of controls. `tip` says in a line what they mean.
pub(super) fn row<R>(ui: &mut Ui, label: &str, tip: &str, controls: impl FnOnce(&mut Ui) -> R) -> R {
    let line = |ui: &mut Ui| {
        let width = ui.label(label).on_hover_text(tip).rect.width();
        ui.add_space((LABEL_WIDTH - width).max(0.0));
        controls(ui)
    };
    ui.horizontal(line).inner
}

/// Its range binds only dragging, so that any value can be typed or loaded.
pub(super) fn slider<T: Numeric>(value: &mut T, range: RangeInclusive<T>) -> Slider<'_> {
    Slider::new(value, range).clamping(SliderClamping::Never).custom_parser(typed_number)
}

pub(super) fn slider_row<T: Numeric>(
    ui: &mut Ui,
    label: &str,
    tip: &str,
    value: &mut T,
    range: RangeInclusive<T>,
) {
    let is_wide = range.start().to_f64() > 0.0 && range.end().to_f64() > 20.0 * range.start().to_f64();
    row(ui, label, tip, |ui| named(ui.add(slider(value, range).logarithmic(is_wide)), label));
}

/// For screen readers.
pub(super) fn named(response: egui::Response, name: &str) -> egui::Response {
    response.ctx.accesskit_node_builder(response.id, |node| node.set_label(name));
    response
}

pub(super) fn field<T: Numeric>(value: &mut T, speed: f64) -> DragValue<'_> {
    DragValue::new(value).speed(speed).custom_parser(typed_number)
}

pub(super) fn number(ui: &mut Ui, number: &mut Number) {
    ui.spacing_mut().item_spacing.x = 2.0;
    ui.spacing_mut().button_padding.x = 3.0;
    for &part in Part::ALL {
        let unit = if part == Part::R { String::new() } else { part.to_string() };
        ui.add(field(&mut number[part], 0.002).fixed_decimals(3).suffix(unit));
    }
}

pub(super) fn vector_row(ui: &mut Ui, label: &str, tip: &str, vector: &mut DVec3, speed: f64) {
    row(ui, label, tip, |ui| {
        (0..3)
            .for_each(|axis| _ = ui.add_sized([62.0, 20.0], field(&mut vector[axis], speed).max_decimals(3)))
    });
}

pub(super) fn choice<T: Copy + PartialEq + Display>(ui: &mut Ui, value: &mut T, choices: &[T]) {
    ui.spacing_mut().item_spacing.x = 2.0;
    ui.spacing_mut().button_padding.x = 4.0;
    for &choice in choices {
        ui.selectable_value(value, choice, choice.to_string());
    }
}

/// Returns what was picked.
pub(super) fn menu<T: Display>(
    ui: &mut Ui,
    id: &str,
    shown: impl Display,
    choices: impl IntoIterator<Item = T>,
) -> Option<T> {
    let list = |ui: &mut Ui| {
        choices.into_iter().fold(None, |picked, choice| {
            let name = choice.to_string();
            ui.selectable_label(name == shown.to_string(), name).clicked().then_some(choice).or(picked)
        })
    };
    let menu = ComboBox::from_id_salt(id).selected_text(shown.to_string());
    let menu = menu.width(120.0).height(420.0).show_ui(ui, list);
    named(menu.response, id);
    menu.inner.flatten()
}

/// Shows a checkbox for whether there is a value.
pub(super) fn optional<'a, T>(
    ui: &mut Ui,
    label: &str,
    value: &'a mut Option<T>,
    usual: impl FnOnce() -> T,
) -> Option<&'a mut T> {
    if ui.checkbox(&mut value.is_some(), label).changed() {
        *value = value.is_none().then(usual);
    }
    value.as_mut()
}

pub(super) fn color(ui: &mut Ui, color: &mut Srgb) {
    let mut edited = color.0;
    if ui.color_edit_button_srgb(&mut edited).changed() {
        color.0 = edited;
    }
}

pub(super) fn color32(Srgb([red, green, blue]): Srgb) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

pub(super) fn primary(text: &str) -> Button<'_> {
    Button::new(RichText::new(text).color(Color32::BLACK)).fill(ACCENT)
}

/// Such as a phone that is held upright.
pub(super) fn is_narrow(ui: &Ui) -> bool {
    ui.ctx().content_rect().width() < 640.0
}

/// Returns the one that was clicked.
pub(super) fn tabs<T: Copy + PartialEq + Debug>(ui: &mut Ui, chosen: T, all: [T; 5]) -> Option<T> {
    let row = ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        all.map(|tab| {
            ui.add_sized([57.0, 24.0], Button::selectable(tab == chosen, format!("{tab:?}")))
                .clicked()
                .then_some(tab)
        })
    });
    ui.separator();
    row.inner.into_iter().flatten().next()
}

/// Fills `rect` with colours that change in `steps` along an axis, which is 0 for x.
pub(super) fn gradient(rect: Rect, axis: usize, steps: u32, color_at: impl Fn(f32) -> Srgb) -> egui::Mesh {
    let mut mesh = egui::Mesh::default();
    for share in (0..=steps).map(|step| step as f32 / steps as f32) {
        for mut place in [egui::Vec2::ZERO, egui::Vec2::ONE] {
            place[axis] = share;
            mesh.colored_vertex(rect.lerp_inside(place), color32(color_at(share)));
        }
    }
    mesh.indices.extend((0..steps).flat_map(|step| [0, 1, 2, 2, 1, 3].map(|corner| 2 * step + corner)));
    mesh
}

pub(super) fn paint(painter: &Painter, texture: TextureId, rect: Rect) {
    painter.image(texture, rect, Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)), Color32::WHITE);
}

/// Text that is not a number leaves the value as it was.
fn typed_number(text: &str) -> Option<f64> {
    parse_real(text).ok()
}
