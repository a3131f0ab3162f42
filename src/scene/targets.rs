//! Every number that can move, by name. They are the rows of the tables that hold numbers.

use std::sync::LazyLock;

use super::{FractalScene, SceneFractal};
use crate::settings::{Entry, Setting, Value};
use crate::support::names::{nearest, quoted};
use crate::{FractalError, Result, RotationPlane, Stage};

pub(super) const PARAMETER: &str = "param.";

static OF_A_FRACTAL: LazyLock<Vec<Entry>> = LazyLock::new(targets_in::<SceneFractal>);
static OF_THE_STAGE: LazyLock<Vec<Entry>> = LazyLock::new(targets_in::<Stage>);

fn targets_in<T: Value>() -> Vec<Entry> {
    Entry::all_in::<T>("").into_iter().filter(|entry| entry.kind.parts() > 0).collect()
}

/// With `#` for an index.
fn patterns() -> impl Iterator<Item = String> {
    let rows = OF_A_FRACTAL.iter().chain(&*OF_THE_STAGE).map(|entry| entry.target.clone());
    RotationPlane::ALL.iter().map(ToString::to_string).chain(rows)
}

/// A target's name with `#` for its index, and that index.
fn pattern_of(target: &str) -> (String, usize) {
    let index = target.split('.').find_map(|word| word.parse().ok());
    let words: Vec<_> =
        target.split('.').map(|word| if word.parse::<usize>().is_ok() { "#" } else { word }).collect();
    (words.join("."), index.unwrap_or(0))
}

fn look_up(entries: &'static [Entry], target: &str) -> Option<(&'static Entry, usize)> {
    let (pattern, index) = pattern_of(target);
    Some((entries.iter().find(|entry| entry.target == pattern)?, index))
}

fn plane_of(target: &str) -> Option<RotationPlane> {
    RotationPlane::ALL.iter().copied().find(|plane| plane.to_string() == target)
}

pub(crate) fn is_of_the_stage(target: &str) -> bool {
    look_up(&OF_THE_STAGE, target).is_some()
}

/// Whether the solid's shape, before it is cut, depends on the target.
pub(super) fn changes_the_shape(target: &str) -> bool {
    let is_of_the_set = |(entry, _): (&Entry, _)| SceneFractal::KIND.rows()[entry.path[0]].name == "fractal";
    ["w", "thicken", "blend"].contains(&target)
        || target.starts_with("shape.")
        || target.starts_with(PARAMETER)
        || plane_of(target).is_some()
        || look_up(&OF_A_FRACTAL, target).is_some_and(is_of_the_set)
}

fn missing(target: &str) -> FractalError {
    let (pattern, all) = (pattern_of(target).0, patterns().collect::<Vec<_>>());
    let known = || all.iter().map(String::as_str);
    let advice = match nearest(&pattern, known()).or(known().find(|name| name.rsplit('.').next() == Some(target))) {
        Some(name) if name == pattern => "the scene has no such setting to move; give it one first".to_owned(),
        Some(name) => format!("did you mean `{}`?", name.replace('#', "0")),
        None => "choose from w, xw and the other planes, c, param.NAME, or those that `hyperfractal list targets` shows".to_owned(),
    };
    FractalError::Setting(format!("cannot animate `{}`; {advice}", quoted(target)))
}

impl SceneFractal {
    pub(super) fn setting(&mut self, target: &str) -> Result<&mut dyn Setting> {
        if let Some(name) = target.strip_prefix(PARAMETER) {
            return Ok(self.fractal.parameters.entry(name.to_lowercase()).or_default());
        }
        if let Some(plane) = plane_of(target) {
            return Ok(self.slice.angle_mut(plane));
        }
        look_up(&OF_A_FRACTAL, target)
            .and_then(|(entry, index)| entry.find(self, index))
            .ok_or_else(|| missing(target))
    }
}

impl FractalScene {
    /// The setting that a track moves. One that was left to be chosen is given a value.
    pub(crate) fn setting(&mut self, target: &str, fractal: usize) -> Result<&mut dyn Setting> {
        if let Some((entry, index)) = look_up(&OF_THE_STAGE, target) {
            return entry.find(&mut self.stage, index).ok_or_else(|| missing(target));
        }
        let count = self.fractals.len();
        let no_such = || {
            FractalError::Setting(format!(
                "the track of `{}` is for fractal {fractal}, but the scene has {count}, numbered from 0",
                quoted(target)
            ))
        };
        self.fractals.get_mut(fractal).ok_or_else(no_such)?.setting(target)
    }

    /// Drops the tracks of the stage and the first fractal whose targets are among `patterns`, or within one.
    pub(crate) fn drop_tracks(&mut self, patterns: &[impl AsRef<str>]) {
        self.timeline.tracks.retain(|track| {
            let own = pattern_of(&track.target).0.to_lowercase() + ".";
            track.fractal != 0 && !is_of_the_stage(&track.target)
                || !patterns.iter().any(|pattern| own.starts_with(&format!("{}.", pattern.as_ref())))
        });
    }

    /// Of any scene, with `N` for a number from 0.
    pub(crate) fn target_patterns() -> impl Iterator<Item = String> {
        patterns().map(|pattern| pattern.replace('#', "N")).chain([format!("{PARAMETER}NAME")])
    }

    /// Every [`Track::target`](crate::Track::target) that this scene has, for its fractal number `fractal`.
    pub fn targets(&self, fractal: usize) -> Vec<String> {
        let mut scene = self.clone();
        let field = self.fractals.get(fractal).and_then(|object| object.field().ok());
        let mut targets = Vec::new();
        for pattern in patterns() {
            let names = (0..if pattern.contains('#') { usize::MAX } else { 1 })
                .map(|n| pattern.replace('#', &n.to_string()));
            targets.extend(names.take_while(|name| scene.setting(name, fractal).is_ok()));
        }
        targets.extend(
            field.iter().flat_map(|field| field.parameters().keys()).map(|name| format!("{PARAMETER}{name}")),
        );
        targets
    }
}
