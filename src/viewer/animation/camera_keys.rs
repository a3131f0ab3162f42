//! Making the camera's path, view by view or by recording a flight.

use bevy_egui::egui::Context;

use crate::support::Instant;
use crate::timeline::flight::{EYE, LOOK_AT, UP};
use crate::viewer::editor::Editor;
use crate::viewer::tasks::keep_looking;
use crate::viewer::view::Viewpoint;
use crate::{Easing, Key, Repeat, Timeline, Track};

/// The seconds from the last key to a view that is added after it.
const LEG: f64 = 3.0;
/// The seconds between the keys of a recording.
const INTERVAL: f64 = 0.4;

pub(in crate::viewer) struct Recording {
    /// The playhead's time when it was begun.
    from: f64,
    /// The clock starts with the first movement.
    started: Option<Instant>,
    /// Each with its seconds from then.
    views: Vec<(f64, Viewpoint)>,
}

impl Recording {
    pub(in crate::viewer) fn hint(&self) -> String {
        match self.started {
            Some(started) => format!("Recording: {:.1} s. R stops it.", started.elapsed().as_secs_f64()),
            None => "Recording begins when you move. R stops it.".to_owned(),
        }
    }
}

impl Timeline {
    fn camera_times(&self) -> Vec<f64> {
        let keys = self.tracks.iter().filter(|track| track.target == EYE).flat_map(|track| &track.keys);
        keys.map(|key| key.time).collect()
    }

    /// A timeline that moves only the camera ends with the last key.
    fn key_a_view(&mut self, time: f64, Viewpoint { eye, look_at, up }: Viewpoint) {
        if self.tracks.is_empty() {
            self.repeat = Repeat::Once;
        }
        self.flight |= !self.tracks.iter().any(Track::moves_the_camera);
        let is_the_last = self.camera_times().last().is_some_and(|&last| last < time);
        for (target, value) in [(EYE, eye), (LOOK_AT, look_at), (UP, up)] {
            let key = Key::new(time, value.extend(0.0));
            match self.tracks.iter_mut().find(|track| track.target == target) {
                Some(track) => track.set_key(key),
                None => self.tracks.push(Track {
                    target: target.into(),
                    fractal: 0,
                    easing: Easing::Spline,
                    keys: vec![key],
                }),
            }
        }
        if time > self.duration || is_the_last && self.tracks.iter().all(Track::moves_the_camera) {
            self.duration = time;
        }
    }

    /// Moves the camera's keys in time, so that the picture moves as fast between any two. The first and last stay.
    pub(super) fn even_out_the_flight(&mut self) {
        let (times, lengths) =
            (self.camera_times(), self.as_a_flight().and_then(|flight| flight.apparent_lengths()));
        let Some(lengths) = lengths.filter(|lengths| lengths.iter().sum::<f64>() > 0.0) else { return };
        // A pause is kept as a short one, so that no two keys meet.
        let least = 0.01 * lengths.iter().sum::<f64>() / lengths.len() as f64;
        let passed = |legs: usize| lengths[..legs].iter().map(|length| length.max(least)).sum::<f64>();
        let span = times[lengths.len()] - times[0];
        let even: Vec<_> =
            (0..times.len()).map(|key| times[0] + span * passed(key) / passed(lengths.len())).collect();
        let between = Track::new("", Easing::Linear, times.iter().copied().zip(even));
        let keys =
            self.tracks.iter_mut().filter(|track| track.moves_the_camera()).flat_map(|track| &mut track.keys);
        for key in keys.filter(|key| (times[0]..times[0] + span).contains(&key.time)) {
            key.time = between.value_at(key.time).map_or(key.time, |time| time.0[0]);
        }
    }
}

impl Editor {
    pub(in crate::viewer) fn key_the_view(&mut self, time: Option<f64>) {
        let Some(viewpoint) = self.viewpoint() else { return };
        let scene = &mut self.document.scene;
        let now = scene.timeline.key_time(scene.time);
        let is_at_the_last =
            scene.timeline.camera_times().last().is_some_and(|last| (last - now).abs() < 0.02);
        scene.time = time.unwrap_or(if is_at_the_last { now + LEG } else { now });
        scene.timeline.key_a_view(scene.time, viewpoint);
        self.message = (format!("Keyed this view at {:.2} s", scene.time), false);
        (self.document.is_off_the_path, self.is_playing) = (false, false);
    }

    pub(in crate::viewer) fn toggle_recording(&mut self) {
        let Some(viewpoint) = self.viewpoint() else { return };
        let scene = &mut self.document.scene;
        let Some(Recording { from, started, mut views }) = self.recording.take() else {
            let from = scene.timeline.key_time(scene.time);
            self.recording = Some(Recording { from, started: None, views: vec![(0.0, viewpoint)] });
            (self.viewport.navigator.is_flying, self.is_playing) = (true, false);
            return;
        };
        self.viewport.navigator.is_flying = false;
        let Some(started) = started else { return };
        // The time that it took to reach for the key is left out.
        while views.len() > 1 && views[views.len() - 2].1 == viewpoint {
            views.pop();
        }
        if let Some(&(last, _)) = views.last().filter(|(_, last)| *last != viewpoint) {
            views.push((started.elapsed().as_secs_f64().max(last + INTERVAL / 2.0), viewpoint));
        }
        let own = scene.timeline.tracks.iter_mut().filter(|track| track.moves_the_camera());
        own.for_each(|track| track.keys.retain(|key| key.time < from));
        scene.timeline.tracks.retain(|track| !track.keys.is_empty());
        for (seconds, view) in views {
            scene.time = from + (100.0 * seconds).round() / 100.0;
            scene.timeline.key_a_view(scene.time, view);
        }
        self.message = (format!("Recorded {:.1} s", scene.time - from), false);
        (self.document.is_off_the_path, self.timeline.is_open) = (false, true);
    }

    pub(in crate::viewer) fn record(&mut self, context: &Context) {
        let viewpoint = self.recording.as_ref().and_then(|_| self.viewpoint());
        let Some((Recording { started, views, .. }, viewpoint)) = self.recording.as_mut().zip(viewpoint)
        else {
            return;
        };
        if started.is_some() || views[0].1 != viewpoint {
            let seconds = started.get_or_insert_with(Instant::now).elapsed().as_secs_f64();
            views.extend(
                views.last().is_some_and(|last| last.0 + INTERVAL <= seconds).then_some((seconds, viewpoint)),
            );
            keep_looking(context);
        }
    }
}
