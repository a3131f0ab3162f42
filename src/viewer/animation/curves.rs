//! A track's values over time, with keys that are dragged both ways.

use bevy_egui::egui::{Align2, Color32, FontId, Rect, Sense, Shape, Ui, Vec2, pos2, remap};

use super::ruler::{Ruler, diamond};
use crate::Timeline;
use crate::viewer::widgets::{ACCENT, AXES, named};

pub(super) const HEIGHT: f32 = 128.0;
const STEPS: u32 = 160;

#[derive(Default)]
pub(super) struct Curves {
    /// The values at the bottom and the top. They hold still during a drag.
    span: [f64; 2],
}

impl Curves {
    /// Draws the first `parts` of track `index`. Returns a key that is held, and the time that it is dragged to.
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        timeline: &mut Timeline,
        (index, parts): (usize, usize),
        (now, chosen): (f64, Option<usize>),
    ) -> Option<(usize, Option<f64>)> {
        let (ruler, area) = Ruler::allocate(ui, timeline.duration, HEIGHT, Sense::hover());
        let (painter, track) = (ui.painter_at(area.rect), &timeline.tracks[index]);
        let times = (0..=STEPS).map(|step| timeline.duration * f64::from(step) / f64::from(STEPS));
        let samples: Vec<_> =
            times.filter_map(|time| Some((time, timeline.value_of(track, time)?))).collect();
        if self.span[0] == self.span[1] || !ui.input(|input| input.pointer.any_down()) {
            let values = samples.iter().map(|it| &it.1).chain(track.keys.iter().map(|key| &key.value));
            let [low, high] = (values.flat_map(|value| &value.0[..parts]))
                .fold([f64::MAX, f64::MIN], |[low, high], &part| [low.min(part), high.max(part)]);
            let margin = if high > low { 0.15 * (high - low) } else { 0.5 * low.abs().max(1.0) };
            self.span = [low - margin, high + margin];
        }
        let ([low, high], rect) = (self.span, ruler.rect);
        let y = |value: f64| remap(value, low..=high, rect.bottom().into()..=rect.top().into()) as f32;
        for (value, align) in [(low, Align2::LEFT_BOTTOM), (high, Align2::LEFT_TOP)] {
            let place = pos2(area.rect.left() + 24.0, y(value));
            painter.text(place, align, format!("{value:.3}"), FontId::proportional(11.0), Color32::GRAY);
        }
        painter.hline(area.rect.x_range(), y(0.0), ui.visuals().widgets.noninteractive.bg_stroke);
        painter.vline(ruler.x(now), rect.y_range(), (1.0, ACCENT));

        let (mut held, track) = (None, &mut timeline.tracks[index]);
        for part in 0..parts {
            let color = AXES.get(part).filter(|_| parts > 1).map_or(ACCENT, |axis| axis.1);
            let points = samples.iter().map(|&(time, value)| pos2(ruler.x(time), y(value.0[part])));
            painter.add(Shape::line(points.collect(), (1.5, color)));
            for key in 0..track.keys.len() {
                let middle = pos2(ruler.x(track.keys[key].time), y(track.keys[key].value.0[part]));
                let reach = Rect::from_center_size(middle, Vec2::splat(14.0));
                let handle = ui.interact(reach, area.id.with((key, part)), Sense::click_and_drag());
                let handle = named(handle, &format!("part {part} of key {key} of {}", track.target));
                if handle.is_pointer_button_down_on() || handle.clicked() {
                    held = Some((key, ruler.dragged_time(&handle, &track.keys, key)));
                }
                track.keys[key].value.0[part] -= f64::from(handle.drag_delta().y / HEIGHT) * (high - low);
                painter.add(diamond(middle, if chosen == Some(key) { Color32::WHITE } else { color }));
            }
        }
        held
    }
}
