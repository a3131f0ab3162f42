//! Playing, scrubbing, and the keys of every track.

use bevy_egui::egui::{
    Align2, Button, Color32, FontId, Key as Keyboard, Label, Rect, Response, ScrollArea, Sense, Shape, Ui,
    pos2, vec2,
};

use crate::scene::is_of_the_stage;
use crate::viewer::widgets::{ACCENT, INSET, choice, field, menu, named};
use crate::{Easing, FractalScene, Key, Repeat, RotationPlane, Timeline, Track};

const NAMES_WIDTH: f32 = 190.0;
const LANE_HEIGHT: f32 = 20.0;
/// Keys lie on a grid of this many steps a second.
const GRID: f64 = 20.0;
const CAMERA: &str = "camera";

#[derive(Default)]
pub(in crate::viewer) struct TimelinePanel {
    pub(in crate::viewer) is_open: bool,
    /// A track, and a key of it.
    selected: Option<(usize, usize)>,
}

/// Where times lie across a lane.
#[derive(Clone, Copy)]
struct Ruler {
    rect: Rect,
    duration: f64,
}

impl Ruler {
    fn allocate(ui: &mut Ui, duration: f64, sense: Sense) -> (Self, Response) {
        let (rect, response) =
            ui.allocate_exact_size(vec2((ui.available_width() - 8.0).max(32.0), LANE_HEIGHT), sense);
        ui.painter().rect_filled(rect, 3.0, INSET);
        (Self { rect: rect.shrink2(vec2(10.0, 0.0)), duration }, response)
    }

    fn x(self, time: f64) -> f32 {
        self.rect.left() + self.rect.width() * (time / self.duration).min(1.0) as f32
    }

    fn time_under(self, response: &Response) -> Option<f64> {
        let share = f64::from((response.interact_pointer_pos()?.x - self.rect.left()) / self.rect.width());
        Some(((share * self.duration * GRID).round() / GRID).min(self.duration).max(0.0))
    }
}

impl TimelinePanel {
    pub(in crate::viewer) fn show(
        &mut self,
        ui: &mut Ui,
        scene: &mut FractalScene,
        fractal: usize,
        is_playing: &mut bool,
    ) {
        ui.add_space(4.0);
        ui.horizontal(|ui| self.tools(ui, scene, fractal, is_playing));
        let (now, duration) = (scene.timeline.key_time(scene.time), scene.timeline.duration);
        ui.horizontal(|ui| {
            ui.add_sized([NAMES_WIDTH, LANE_HEIGHT], Label::new(format!("{now:.2} s")));
            let (ruler, response) = Ruler::allocate(ui, duration, Sense::click_and_drag());
            let step = (duration / 8.0).log2().ceil().exp2();
            for time in (0..).map(|tick| f64::from(tick) * step).take_while(|&time| time <= duration).take(20)
            {
                let (place, font) = (pos2(ruler.x(time), ruler.rect.center().y), FontId::proportional(11.0));
                ui.painter().text(place, Align2::CENTER_CENTER, time, font, Color32::GRAY);
            }
            ui.painter().vline(ruler.x(now), ruler.rect.y_range(), (2.0, ACCENT));
            if let Some(time) = ruler.time_under(&named(response, "playhead")) {
                (scene.time, *is_playing) = (time, false);
            }
        });
        if scene.timeline.tracks.is_empty() {
            ui.weak("Add a key, move the playhead, and change that setting: each change becomes a key.");
        }
        let height = (scene.timeline.tracks.len() as f32 * (LANE_HEIGHT + 6.0)).min(104.0);
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            for index in 0..scene.timeline.tracks.len() {
                ui.horizontal(|ui| self.lane(ui, scene, index, now));
            }
        });
        ui.add_space(2.0);
    }

    fn tools(&mut self, ui: &mut Ui, scene: &mut FractalScene, fractal: usize, is_playing: &mut bool) {
        let duration = scene.timeline.duration;
        let there_and_back =
            Track::new("w", Easing::Ease, [(0.0, -0.6), (duration / 2.0, 0.6), (duration, -0.6)]);
        let mut turn = Timeline::turn(RotationPlane::Xw, duration).tracks.remove(0);
        // From the present angle, so that the shape does not jump.
        let angle = scene.clone().setting("xw", fractal).map_or(0.0, |setting| setting.key()[0]);
        turn.keys.iter_mut().for_each(|key| key.value.0[0] += angle);
        for (label, tip, track) in [
            ("Sweep w", "There and back, with no seam", there_and_back),
            ("4D turn", "One whole turn in xw, with no seam", turn),
        ] {
            if ui.add_enabled(fractal < scene.fractals.len(), Button::new(label)).on_hover_text(tip).clicked()
            {
                scene.timeline = Timeline { repeat: Repeat::Loop, ..scene.timeline.clone() }
                    .with_track(Track { fractal, ..track });
                (scene.time, *is_playing) = (0.0, true);
            }
        }
        // The targets are listed only while the menu is open.
        let targets =
            [CAMERA.to_owned()].into_iter().chain(std::iter::once_with(|| scene.targets(fractal)).flatten());
        match menu(ui, "add a key", "Add a key…", targets) {
            Some(target) if target == CAMERA => ["camera.eye", "camera.look_at"]
                .into_iter()
                .for_each(|target| add_key(scene, target, fractal)),
            target => target.iter().for_each(|target| add_key(scene, target, fractal)),
        }
        ui.separator();
        let timeline = &mut scene.timeline;
        if ui
            .add(
                field(&mut timeline.duration, 0.05)
                    .range(0.1..=3600.0)
                    .clamp_existing_to_range(false)
                    .suffix(" s"),
            )
            .on_hover_text("The length. Keys stretch with it")
            .changed()
        {
            let keys = timeline.tracks.iter_mut().flat_map(|track| &mut track.keys);
            keys.for_each(|key| key.time = key.time / duration * timeline.duration);
        }
        ui.scope(|ui| choice(ui, &mut timeline.repeat, Repeat::ALL));

        let Some((track, index)) = self.selected.and_then(|(track, key)| {
            Some((timeline.tracks.get_mut(track).filter(|track| key < track.keys.len())?, key))
        }) else {
            return;
        };
        ui.separator();
        let key = &mut track.keys[index];
        ui.label(format!("Key at {:.2} s, then", key.time));
        key.easing = menu(ui, "easing", key.easing.unwrap_or(track.easing), Easing::ALL.iter().copied())
            .or(key.easing);
        if ui.button("Delete the key").clicked()
            || !ui.ctx().text_edit_focused() && ui.input(|input| input.key_pressed(Keyboard::Delete))
        {
            track.keys.remove(index);
            self.selected = None;
        }
    }

    /// A track that is left with no keys is dropped by the document.
    fn lane(&mut self, ui: &mut Ui, scene: &mut FractalScene, index: usize, now: f64) {
        let Track { target, fractal, .. } = scene.timeline.tracks[index].clone();
        let left = ui.cursor().left();
        if ui.small_button("+").on_hover_text("Add a key at the playhead").clicked() {
            add_key(scene, &target, fractal);
        }
        let (duration, keys) = (scene.timeline.duration, &mut scene.timeline.tracks[index].keys);
        if ui.small_button("×").on_hover_text("Remove this track").clicked() {
            keys.clear();
        }
        ui.label(if scene.fractals.len() > 1 && !is_of_the_stage(&target) {
            format!("{target} of {fractal}")
        } else {
            target.clone()
        });
        ui.add_space((left + NAMES_WIDTH + 6.0 - ui.cursor().left()).max(0.0));
        let (ruler, lane) = Ruler::allocate(ui, duration, Sense::hover());
        ui.painter().vline(ruler.x(now), ruler.rect.y_range(), (1.0, ACCENT));
        for key in 0..keys.len() {
            let middle = pos2(ruler.x(keys[key].time), ruler.rect.center().y);
            let area = Rect::from_center_size(middle, vec2(14.0, LANE_HEIGHT));
            let handle = ui.interact(area, lane.id.with(key), Sense::click_and_drag());
            let handle = named(handle, &format!("key {key} of {target}"))
                .on_hover_text(format!("{} at {:.2} s", keys[key].value, keys[key].time));
            if handle.is_pointer_button_down_on() || handle.clicked() {
                self.selected = Some((index, key));
            }
            // It stops short of its neighbours, so the order holds.
            let is_between = |time: f64| {
                keys[..key].last().is_none_or(|last| last.time + 1e-3 < time)
                    && keys.get(key + 1).is_none_or(|next| time + 1e-3 < next.time)
            };
            if let Some(time) = ruler.time_under(&handle).filter(|&time| handle.dragged() && is_between(time))
            {
                keys[key].time = time;
            }
            let corners = [vec2(0.0, -6.0), vec2(6.0, 0.0), vec2(0.0, 6.0), vec2(-6.0, 0.0)]
                .map(|corner| middle + corner);
            let color = if self.selected == Some((index, key)) { Color32::WHITE } else { ACCENT };
            ui.painter().add(Shape::convex_polygon(corners.into(), color, (0.0, INSET)));
        }
    }
}

/// With the setting's present value, at the playhead.
fn add_key(scene: &mut FractalScene, target: &str, fractal: usize) {
    let fractal = if is_of_the_stage(target) { 0 } else { fractal };
    // A parameter that was never set has its formula's default.
    let field = scene.fractals.get(fractal).and_then(|object| object.field().ok());
    let parameter = target.strip_prefix("param.").and_then(|name| field?.parameters().get(name).copied());
    let Ok(value) =
        scene.clone().setting(target, fractal).map(|setting| parameter.unwrap_or(setting.key().into()))
    else {
        return;
    };
    let (key, tracks) = (Key::new(scene.timeline.key_time(scene.time), value), &mut scene.timeline.tracks);
    match tracks.iter_mut().find(|track| track.target == target && track.fractal == fractal) {
        Some(track) => track.set_key(key),
        None => {
            tracks.push(Track { target: target.to_owned(), fractal, easing: Easing::Spline, keys: vec![key] })
        }
    }
}
