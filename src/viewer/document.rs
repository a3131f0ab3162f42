//! The scene that is being edited, its history, and whether it is saved.

use std::path::PathBuf;

use super::view::Viewpoint;
use crate::timeline::flight::{EYE, LOOK_AT, UP};
use crate::{FractalScene, Key, Number, StageCamera, Track};

const MOST_STEPS: usize = 500;

pub(super) struct Document {
    pub(super) scene: FractalScene,
    /// Where it is saved to.
    pub(super) path: Option<PathBuf>,
    /// As it was opened or last saved. `None` if nothing but this holds it.
    kept: Option<FractalScene>,
    /// As it was when the last edit ended.
    settled: FractalScene,
    /// Whether the user has moved a camera that has keys. The scene's own camera then says where to.
    pub(super) is_off_the_path: bool,
    /// Where the camera was last noted, and whether the user has moved it.
    seen_from: Option<Viewpoint>,
    has_moved: bool,
    undo: Vec<FractalScene>,
    redo: Vec<FractalScene>,
}

/// `scene` seen from where, and when, `other` is. Looking around and playing are not edits.
fn seen_as(scene: &FractalScene, other: &FractalScene) -> FractalScene {
    let mut seen = FractalScene { time: other.time, ..scene.clone() };
    copy_the_place(&other.stage.camera, &mut seen.stage.camera);
    seen
}

fn copy_the_place(from: &StageCamera, to: &mut StageCamera) {
    (to.eye, to.look_at, to.up) = (from.eye, from.look_at, from.up);
}

impl Document {
    pub(super) fn new(scene: FractalScene, path: Option<PathBuf>) -> Self {
        Self {
            kept: Some(scene.clone()),
            settled: scene.clone(),
            is_off_the_path: false,
            seen_from: Viewpoint::of(&scene.stage.camera),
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
        let now = Viewpoint::of(&self.scene.stage.camera);
        let before = std::mem::replace(&mut self.seen_from, now);
        let has_moved = before != now && before.is_some();
        self.has_moved |= has_moved;
        has_moved
    }

    /// Its file, if that holds just `scene`, with the camera and the time.
    pub(super) fn file_of(&self, scene: &FractalScene) -> Option<&PathBuf> {
        self.path.as_ref().filter(|_| self.kept.as_ref() == Some(scene))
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
            self.is_off_the_path &= self.scene.timeline.tracks.iter().any(Track::moves_the_camera);
        }
    }

    /// The scene as it is seen. Off its path, the camera has no keys.
    pub(super) fn in_view(&self) -> FractalScene {
        let mut scene = self.scene.clone();
        scene.timeline.tracks.retain(|track| !(self.is_off_the_path && track.moves_the_camera()));
        scene
    }

    /// What the controls show: the scene at its time.
    pub(super) fn posed(&self) -> FractalScene {
        let mut posed = self.scene.at(self.scene.time).unwrap_or_else(|_| self.scene.clone());
        if self.is_off_the_path {
            copy_the_place(&self.scene.stage.camera, &mut posed.stage.camera);
        }
        posed
    }

    pub(super) fn look_from(&mut self, viewpoint: Viewpoint) {
        viewpoint.put_on(&mut self.scene.stage.camera);
        self.is_off_the_path = self.scene.timeline.tracks.iter().any(Track::moves_the_camera);
    }

    /// Takes in what the controls made of [`posed`](Self::posed). A change to a keyed setting becomes a key, but a
    /// camera that is moved only leaves its path.
    pub(super) fn apply_edits(&mut self, mut before: FractalScene, mut after: FractalScene) {
        self.scene.time = after.time;
        let time = before.timeline.key_time(std::mem::replace(&mut before.time, after.time));
        if before == after {
            return;
        }
        let is_free =
            self.is_off_the_path || Viewpoint::of(&before.stage.camera) != Viewpoint::of(&after.stage.camera);
        // Putting keyed settings back, as below, spells out those that the scene leaves out. That would be an edit.
        if is_free && seen_as(&before, &after) == after {
            copy_the_place(&after.stage.camera, &mut self.scene.stage.camera);
            self.is_off_the_path = self.scene.timeline.tracks.iter().any(Track::moves_the_camera);
            return;
        }
        let mut tracks = std::mem::take(&mut after.timeline.tracks);
        tracks.retain_mut(|track| {
            let parameter = track.target.strip_prefix("param.").map(str::to_lowercase);
            let has_its_parameter = |scene: &FractalScene| {
                Some(scene.fractals.get(track.fractal)?.fractal.parameters.contains_key(parameter.as_ref()?))
            };
            let is_unset = has_its_parameter(&self.scene) == Some(false);
            if [&before, &after].map(has_its_parameter) == [Some(true), Some(false)] {
                return false;
            } else if is_free && track.moves_the_camera() {
                return !track.keys.is_empty();
            }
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
            // A camera that loses its keys stays where it is.
            let own = own.filter(|_| !(track.keys.is_empty() && track.moves_the_camera()));
            if let (Ok(setting), Some(own)) = (after.setting(&track.target, track.fractal), own) {
                setting.set_key(own.0);
            }
            // Without its keys it must have its formula's default again, and not 0.
            if let Some(name) = parameter.filter(|_| is_unset) {
                after.fractals[track.fractal].fractal.parameters.remove(&name);
            }
            !track.keys.is_empty()
        });
        self.is_off_the_path = is_free && tracks.iter().any(Track::moves_the_camera);
        after.timeline.tracks = tracks;
        self.scene = after;
    }
}

impl Track {
    pub(super) fn moves_the_camera(&self) -> bool {
        [EYE, LOOK_AT, UP].contains(&&*self.target)
    }

    /// A key that is all but at its time takes its value instead.
    pub(super) fn set_key(&mut self, key: Key) {
        match self.keys.iter_mut().find(|other| (other.time - key.time).abs() < 0.02) {
            Some(other) => other.value = key.value,
            None => self.keys.insert(self.keys.partition_point(|other| other.time < key.time), key),
        }
    }
}
