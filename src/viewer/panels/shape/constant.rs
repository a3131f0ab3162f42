//! Picking c on a map of where the Julia set has a body.

use bevy_egui::egui::{Color32, Ui};
use glam::DVec2;

use crate::picture::ConstantMap;
use crate::viewer::panels::plane_view::{ASPECT, PlaneView};
use crate::viewer::widgets::ACCENT;
use crate::{Fractal, PlaneWindow};

#[derive(Default)]
pub(super) struct ConstantPicker {
    map: PlaneView<Fractal>,
    /// For as long as the formula stays the same.
    window: Option<(String, PlaneWindow)>,
}

impl ConstantPicker {
    pub(super) fn show(&mut self, ui: &mut Ui, fractal: &mut Fractal) {
        self.window.take_if(|(formula, _)| *formula != fractal.formula);
        let (mut subject, c) = (fractal.clone(), DVec2::from_slice(&fractal.c.0));
        subject.c.0[..2].fill(0.0);
        let window = self.window.as_ref().map(|(_, window)| *window);
        let shown = self.map.show(
            ui,
            "map of c",
            (subject, window),
            false,
            move |fractal, window, size, progress| {
                let map = ConstantMap::new(fractal, progress)?;
                let window = window.map_or_else(|| map.window(c, ASPECT.into(), progress), Ok)?;
                Ok((map.draw(window, size.map(|side| 2 * side), progress)?, window))
            },
        );
        let Some(shown) = shown else { return };
        let is_held =
            shown.response.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_down());
        if let Some(point) = shown.pointer().filter(|_| is_held) {
            fractal.c.0[..2].copy_from_slice(&point.to_array());
        }
        self.window = Some((fractal.formula.clone(), shown.window));
        shown.painter.circle(shown.on_screen(c), 5.0, ACCENT, (1.5, Color32::WHITE));
        shown.response.on_hover_text(
            "Drag to pick c: shapes are richest near the edge of the dark. Wheel zooms, right drag pans",
        );
    }
}
