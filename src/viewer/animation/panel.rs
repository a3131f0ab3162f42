//! Playing, scrubbing, and the keys of every track.

use bevy_egui::egui::{
    Align2, Button, Color32, FontId, Key as Keyboard, Label, Rect, ScrollArea, Sense, Ui, pos2, vec2,
};

use super::curves::{self, Curves};
use super::ruler::{Ruler, diamond};
use crate::scene::is_of_the_stage;
use crate::timeline::flight::EYE;
use crate::viewer::commands::Command;
use crate::viewer::widgets::{ACCENT, choice, field, menu, named};
use crate::{Easing, FractalScene, Key, Repeat, RotationPlane, Timeline, Track};

const NAMES_WIDTH: f32 = 190.0;
const LANE_HEIGHT: f32 = 20.0;

#[derive(Default)]
pub(in crate::viewer) struct TimelinePanel {
    pub(in crate::viewer) is_open: bool,
    /// In place of the lanes, while they are shown.
    curves: Option<Curves>,
    /// The chosen track, and a key of it.
    track: usize,
    key: Option<usize>,
}

impl Timeline {
    /// Whether a track has no lane, because the eye's stands for the whole flight.
    fn is_within_the_flight(&self, track: &Track) -> bool {
        track.moves_the_camera() && track.target != EYE && self.as_a_flight().is_some()
    }

    /// Changes the keys of a track, and of the rest of the flight if it is part of that.
    fn change_keys(&mut self, index: usize, mut change: impl FnMut(&mut Vec<Key>)) {
        let is_flown = self.tracks[index].moves_the_camera() && self.as_a_flight().is_some();
        let tracks = self.tracks.iter_mut().enumerate();
        tracks
            .filter(|(own, track)| *own == index || is_flown && track.moves_the_camera())
            .for_each(|(_, track)| change(&mut track.keys));
    }

    fn move_key(&mut self, index: usize, key: usize, to: f64) {
        let from = self.tracks[index].keys[key].time;
        self.change_keys(index, |keys| {
            keys.retain(|key| key.time != to || to == from);
            keys.iter_mut().filter(|key| key.time == from).for_each(|key| key.time = to);
            keys.sort_by(|one, other| one.time.total_cmp(&other.time));
        });
    }
}

impl TimelinePanel {
    pub(in crate::viewer) fn show(
        &mut self,
        ui: &mut Ui,
        scene: &mut FractalScene,
        fractal: usize,
        (is_playing, is_recording): (&mut bool, bool),
        commands: &mut Vec<Command>,
    ) {
        self.track = self.track.min(scene.timeline.tracks.len().saturating_sub(1));
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            add_movements(ui, scene, fractal, is_playing);
            ui.separator();
            camera_tools(ui, &mut scene.timeline, is_recording, commands);
            ui.separator();
            timing(ui, scene);
            ui.separator();
            if ui.add(Button::new("Curves").selected(self.curves.is_some())).clicked() {
                self.curves = self.curves.is_none().then(Curves::default);
            }
        });
        let (now, duration) = (scene.timeline.key_time(scene.time), scene.timeline.duration);
        ui.horizontal(|ui| {
            ui.add_sized([NAMES_WIDTH, LANE_HEIGHT], Label::new(format!("{now:.2} s")));
            let (ruler, response) = Ruler::allocate(ui, duration, LANE_HEIGHT, Sense::click_and_drag());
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
        self.show_tracks(ui, scene, now, commands);
        ui.horizontal(|ui| self.key_tools(ui, &mut scene.timeline, commands));
        ui.add_space(2.0);
    }

    fn show_tracks(&mut self, ui: &mut Ui, scene: &mut FractalScene, now: f64, commands: &mut Vec<Command>) {
        let (timeline, has_curves) = (&scene.timeline, self.curves.is_some());
        let is_listed =
            |&index: &usize| has_curves || !timeline.is_within_the_flight(&timeline.tracks[index]);
        let listed: Vec<_> = (0..timeline.tracks.len()).filter(is_listed).collect();
        let Some(Track { target, fractal, .. }) = timeline.tracks.get(self.track).cloned() else { return };
        let height =
            if has_curves { curves::HEIGHT } else { (listed.len() as f32 * (LANE_HEIGHT + 6.0)).min(104.0) };
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| {
                has_curves.then(|| ui.set_width(NAMES_WIDTH));
                ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
                    for index in listed {
                        ui.horizontal(|ui| {
                            self.name(ui, scene, index, commands);
                            (!has_curves).then(|| self.lane(ui, &mut scene.timeline, index, now));
                        });
                    }
                });
            });
            let Some(curves) = &mut self.curves else { return };
            let parts = scene.clone().setting(&target, fractal).map_or(1, |setting| setting.kind().parts());
            // A parameter has four parts, but most are real.
            let is_real = scene.timeline.tracks[self.track].keys.iter().all(|key| key.value.is_real());
            let parts = if is_real && target.starts_with("param.") { 1 } else { parts };
            if let Some((key, time)) =
                curves.show(ui, &mut scene.timeline, (self.track, parts), (now, self.key))
            {
                self.key = Some(key);
                time.into_iter().for_each(|time| scene.timeline.move_key(self.track, key, time));
            }
        });
    }

    /// A track that is left with no keys is dropped by the document.
    fn name(&mut self, ui: &mut Ui, scene: &mut FractalScene, index: usize, commands: &mut Vec<Command>) {
        let (track, left) = (&scene.timeline.tracks[index], ui.cursor().left());
        let (target, fractal, is_of_the_camera) =
            (track.target.clone(), track.fractal, track.moves_the_camera());
        if ui.small_button("+").on_hover_text("Add a key at the playhead").clicked() {
            match is_of_the_camera {
                true => commands.push(Command::KeyTheViewAt(scene.timeline.key_time(scene.time))),
                false => add_key(scene, &target, fractal),
            }
        }
        if ui.small_button("×").on_hover_text("Remove this track").clicked() {
            scene.timeline.change_keys(index, Vec::clear);
        }
        let name = match () {
            () if target == EYE && self.curves.is_none() && scene.timeline.flight => "camera".to_owned(),
            () if scene.fractals.len() > 1 && !is_of_the_stage(&target) => format!("{target} of {fractal}"),
            () => target,
        };
        if ui.add(Button::selectable(self.curves.is_some() && self.track == index, name).truncate()).clicked()
        {
            (self.track, self.key) = (index, None);
        }
        self.curves.is_none().then(|| ui.add_space((left + NAMES_WIDTH + 6.0 - ui.cursor().left()).max(0.0)));
    }

    fn lane(&mut self, ui: &mut Ui, timeline: &mut Timeline, index: usize, now: f64) {
        let (ruler, lane) = Ruler::allocate(ui, timeline.duration, LANE_HEIGHT, Sense::hover());
        ui.painter().vline(ruler.x(now), ruler.rect.y_range(), (1.0, ACCENT));
        let (Track { target, keys, .. }, mut moved) = (&timeline.tracks[index], None);
        for (key, Key { time, value, .. }) in keys.iter().enumerate() {
            let middle = pos2(ruler.x(*time), ruler.rect.center().y);
            let area = Rect::from_center_size(middle, vec2(14.0, LANE_HEIGHT));
            let handle = ui.interact(area, lane.id.with(key), Sense::click_and_drag());
            let handle = named(handle, &format!("key {key} of {target}"))
                .on_hover_ui(|ui| _ = ui.label(format!("{value} at {time:.2} s")));
            if handle.is_pointer_button_down_on() || handle.clicked() {
                (self.track, self.key) = (index, Some(key));
            }
            moved = ruler.dragged_time(&handle, keys, key).map(|time| (key, time)).or(moved);
            let is_chosen = (self.track, self.key) == (index, Some(key));
            ui.painter().add(diamond(middle, if is_chosen { Color32::WHITE } else { ACCENT }));
        }
        moved.into_iter().for_each(|(key, time)| timeline.move_key(index, key, time));
    }

    fn key_tools(&mut self, ui: &mut Ui, timeline: &mut Timeline, commands: &mut Vec<Command>) {
        ui.set_min_height(22.0);
        let track = timeline.tracks.get(self.track);
        let Some((track, &Key { time, easing, .. })) =
            track.and_then(|it| Some((it, it.keys.get(self.key?)?)))
        else {
            ui.weak("Key a view, move on, and key another. Or add a key, move the playhead, and change that setting.");
            return;
        };
        let is_of_the_camera = track.moves_the_camera();
        ui.label(format!("The key at {time:.2} s, then"));
        if let Some(easing) = menu(ui, "easing", easing.unwrap_or(track.easing), Easing::ALL.iter().copied())
        {
            timeline.change_keys(self.track, |keys| {
                keys.iter_mut().filter(|key| key.time == time).for_each(|key| key.easing = Some(easing))
            });
        }
        if is_of_the_camera && ui.button("Give it this view").clicked() {
            commands.push(Command::KeyTheViewAt(time));
        }
        if ui.button("Delete the key").clicked()
            || !ui.ctx().text_edit_focused() && ui.input(|input| input.key_pressed(Keyboard::Delete))
        {
            timeline.change_keys(self.track, |keys| keys.retain(|key| key.time != time));
            self.key = None;
        }
    }
}

fn add_movements(ui: &mut Ui, scene: &mut FractalScene, fractal: usize, is_playing: &mut bool) {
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
        if ui.add_enabled(fractal < scene.fractals.len(), Button::new(label)).on_hover_text(tip).clicked() {
            scene.timeline = Timeline { repeat: Repeat::Loop, ..scene.timeline.clone() }
                .with_track(Track { fractal, ..track });
            (scene.time, *is_playing) = (0.0, true);
        }
    }
    // The targets are listed only while the menu is open.
    let targets = std::iter::once_with(|| scene.targets(fractal)).flatten();
    menu(ui, "add a key", "Add a key…", targets)
        .into_iter()
        .for_each(|target| add_key(scene, &target, fractal));
}

fn camera_tools(ui: &mut Ui, timeline: &mut Timeline, is_recording: bool, commands: &mut Vec<Command>) {
    let tip = "At the playhead or, if that is at the camera's last key, after it (K)";
    commands.extend(ui.button("Key this view").on_hover_text(tip).clicked().then_some(Command::KeyTheView));
    let record = ui.add(Button::new("Record a flight").selected(is_recording));
    let tip = "It replaces the camera's keys from the playhead on (R)";
    commands.extend(record.on_hover_text(tip).clicked().then_some(Command::Record));
    let even = ui.add_enabled(timeline.as_a_flight().is_some(), Button::new("Even the speed"));
    if even.on_hover_text("Moves the camera's keys in time, so that the picture moves at one pace").clicked()
    {
        timeline.even_out_the_flight();
    }
}

fn timing(ui: &mut Ui, scene: &mut FractalScene) {
    let duration = scene.timeline.duration;
    let timeline = &mut scene.timeline;
    let length =
        field(&mut timeline.duration, 0.05).range(0.1..=3600.0).clamp_existing_to_range(false).suffix(" s");
    if named(ui.add(length), "length").on_hover_text("The length. Keys and markers stretch with it").changed()
    {
        let keys = timeline.tracks.iter_mut().flat_map(|track| &mut track.keys);
        let times =
            keys.map(|key| &mut key.time).chain(timeline.markers.iter_mut().map(|marker| &mut marker.time));
        times.for_each(|time| *time = *time / duration * timeline.duration);
    }
    ui.scope(|ui| choice(ui, &mut timeline.repeat, Repeat::ALL));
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
