//! The scene that is being edited, its history, and whether it is saved.

use std::path::PathBuf;

use glam::DVec3;

use crate::{FractalScene, Key, Number, Track};

const MOST_STEPS: usize = 500;

pub(super) struct Document {
    pub(super) scene: FractalScene,
    /// Where it is saved to.
    pub(super) path: Option<PathBuf>,
    /// As it was opened or last saved. `None` if nothing but this holds it.
    kept: Option<FractalScene>,
    /// As it was when the last edit ended.
    settled: FractalScene,
    /// The camera's eye and what it looks at, as they were last noted, and whether the user has moved them.
    seen_from: [Option<DVec3>; 2],
    has_moved: bool,
    undo: Vec<FractalScene>,
    redo: Vec<FractalScene>,
}

/// `scene` seen from where, and when, `other` is. Looking around and playing are not edits.
fn seen_as(scene: &FractalScene, other: &FractalScene) -> FractalScene {
    let mut seen = FractalScene { time: other.time, ..scene.clone() };
    (seen.stage.camera.eye, seen.stage.camera.look_at) = (other.stage.camera.eye, other.stage.camera.look_at);
    seen
}

impl Document {
    pub(super) fn new(scene: FractalScene, path: Option<PathBuf>) -> Self {
        Self {
            kept: Some(scene.clone()),
            settled: scene.clone(),
            seen_from: [scene.stage.camera.eye, scene.stage.camera.look_at],
            has_moved: false,
            scene,
            path,
            undo: Vec::new(),
            redo: Vec::new(),
        }
    }

    pub(super) fn recovered(scene: FractalScene) -> Self {
        Self { kept: None, ..Self::new(scene, None) }
    }

    /// Starts on another scene. Undoing goes back to this one, which then has no file: saving it would
    /// otherwise overwrite the other's.
    pub(super) fn replace(&mut self, scene: FractalScene, path: Option<PathBuf>) {
        let last = std::mem::replace(self, Self::new(scene, path));
        if self.path.is_none() {
            self.undo = last.undo;
            self.undo.push(last.scene);
        }
    }

    pub(super) fn has_unsaved_work(&self) -> bool {
        self.kept.as_ref().is_none_or(|kept| seen_as(kept, &self.scene) != self.scene)
    }

    /// Whether a crash would lose an edit, or a view that the user has found.
    pub(super) fn is_worth_recovering(&self) -> bool {
        self.has_moved || self.has_unsaved_work()
    }

    /// Returns whether the camera has moved since the last time. Its first framing is no move.
    pub(super) fn note_the_camera(&mut self) -> bool {
        let now = [self.scene.stage.camera.eye, self.scene.stage.camera.look_at];
        let before = std::mem::replace(&mut self.seen_from, now);
        let has_moved = before != now && before.iter().all(Option::is_some);
        self.has_moved |= has_moved;
        has_moved
    }

    /// Whether the file holds the camera and the time too.
    pub(super) fn is_exactly_saved(&self) -> bool {
        self.path.is_some() && self.kept.as_ref() == Some(&self.scene)
    }

    pub(super) fn was_saved(&mut self, path: PathBuf) {
        (self.kept, self.path, self.has_moved) = (Some(self.scene.clone()), Some(path), false);
    }

    /// Ends an edit, so that all that changed since the last is one step. Returns whether anything had.
    pub(super) fn settle(&mut self) -> bool {
        let last = seen_as(&self.settled, &self.scene);
        let is_changed = last != self.scene;
        if is_changed {
            self.undo.drain(..self.undo.len().saturating_sub(MOST_STEPS));
            self.undo.push(last);
            (self.settled, self.redo) = (self.scene.clone(), Vec::new());
        }
        is_changed
    }

    pub(super) fn can_undo_and_redo(&self) -> [bool; 2] {
        [!self.undo.is_empty(), !self.redo.is_empty()]
    }

    pub(super) fn step(&mut self, is_back: bool) {
        self.settle();
        let (from, to) =
            if is_back { (&mut self.undo, &mut self.redo) } else { (&mut self.redo, &mut self.undo) };
        if let Some(scene) = from.pop() {
            // Another scene comes back with its own camera.
            self.settled = if scene.name == self.scene.name { seen_as(&scene, &self.scene) } else { scene };
            to.push(std::mem::replace(&mut self.scene, self.settled.clone()));
        }
    }

    /// What the controls show: the scene at its time.
    pub(super) fn posed(&self) -> FractalScene {
        self.scene.at(self.scene.time).unwrap_or_else(|_| self.scene.clone())
    }

    /// Takes in what the controls made of [`posed`](Self::posed). A change to a keyed setting becomes a key.
    pub(super) fn apply_edits(&mut self, mut before: FractalScene, mut after: FractalScene) {
        self.scene.time = after.time;
        let time = before.timeline.key_time(std::mem::replace(&mut before.time, after.time));
        if before == after {
            return;
        }
        let mut tracks = std::mem::take(&mut after.timeline.tracks);
        tracks.retain_mut(|track| {
            let value = |scene: &mut FractalScene| {
                scene.setting(&track.target, track.fractal).ok().map(|setting| Number(setting.key()))
            };
            let (Some(new), old, own) = (value(&mut after), value(&mut before), value(&mut self.scene))
            else {
                return false;
            };
            if old.is_some_and(|old| old != new) {
                track.set_key(Key::new(time, new));
            }
            if let (Ok(setting), Some(own)) = (after.setting(&track.target, track.fractal), own) {
                setting.set_key(own.0);
            }
            !track.keys.is_empty()
        });
        after.timeline.tracks = tracks;
        self.scene = after;
    }
}

impl Track {
    /// A key that is all but at its time takes its value instead.
    pub(super) fn set_key(&mut self, key: Key) {
        match self.keys.iter_mut().find(|other| (other.time - key.time).abs() < 0.02) {
            Some(other) => other.value = key.value,
            None => self.keys.insert(self.keys.partition_point(|other| other.time < key.time), key),
        }
    }
}
