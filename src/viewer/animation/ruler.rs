//! Times across the panel, and keys that are dragged along them.

use bevy_egui::egui::{Color32, Pos2, Rect, Response, Sense, Shape, Ui, vec2};

use crate::Key;
use crate::viewer::widgets::INSET;

/// Keys lie on a grid of this many steps a second.
const GRID: f64 = 20.0;

#[derive(Clone, Copy)]
pub(super) struct Ruler {
    pub(super) rect: Rect,
    pub(super) duration: f64,
}

impl Ruler {
    pub(super) fn allocate(ui: &mut Ui, duration: f64, height: f32, sense: Sense) -> (Self, Response) {
        let (rect, response) =
            ui.allocate_exact_size(vec2((ui.available_width() - 8.0).max(32.0), height), sense);
        ui.painter().rect_filled(rect, 3.0, INSET);
        (Self { rect: rect.shrink2(vec2(10.0, 0.0)), duration }, response)
    }

    pub(super) fn x(self, time: f64) -> f32 {
        self.rect.left() + self.rect.width() * (time / self.duration).min(1.0) as f32
    }

    pub(super) fn time_under(self, response: &Response) -> Option<f64> {
        let share = f64::from((response.interact_pointer_pos()?.x - self.rect.left()) / self.rect.width());
        Some(((share * self.duration * GRID).round() / GRID).min(self.duration).max(0.0))
    }

    /// Where a key is dragged to. It stops short of its neighbours, so the order holds.
    pub(super) fn dragged_time(self, handle: &Response, keys: &[Key], index: usize) -> Option<f64> {
        self.time_under(handle).filter(|&time| {
            handle.dragged()
                && keys[..index].last().is_none_or(|last| last.time + 1e-3 < time)
                && keys.get(index + 1).is_none_or(|next| time + 1e-3 < next.time)
        })
    }
}

pub(super) fn diamond(middle: Pos2, color: Color32) -> Shape {
    let corners = [vec2(0.0, -6.0), vec2(6.0, 0.0), vec2(0.0, 6.0), vec2(-6.0, 0.0)];
    Shape::convex_polygon(corners.map(|corner| middle + corner).into(), color, (0.0, INSET))
}
