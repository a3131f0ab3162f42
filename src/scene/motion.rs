//! A scene at a moment.

use super::targets::{PARAMETER, changes_the_shape, is_of_the_stage};
use super::{FractalScene, SceneFractal};
use crate::field::fit;
use crate::settings::Setting;
use crate::support::names::quoted;
use crate::{Bounds, Field, FractalError, Note, Number, Progress, Result, Timeline, Track};

/// Added to each side of bounds that were fitted at separate moments, for what happens between them.
const MARGIN_FOR_MOTION: f64 = 0.015;

impl Track {
    fn apply(&self, timeline: &Timeline, seconds: f64, setting: &mut dyn Setting) -> Result<()> {
        let Some(mut value) = timeline.value_of(self, seconds) else { return Ok(()) };
        if self.target == "scale" && self.keys.iter().all(|key| key.value.is_real()) {
            value = Number::new(value.0[0], value.0[0], value.0[0], 0.0);
        }
        let parts = setting.kind().parts();
        if value.0[parts..].iter().any(|&part| part != 0.0) {
            return Err(FractalError::Setting(format!(
                "a key of `{}` has more than the {parts} numbers that it takes",
                quoted(&self.target)
            )));
        }
        setting.set_key(value.0);
        Ok(())
    }
}

impl Timeline {
    /// Those that move the fractal number `index`.
    pub(crate) fn tracks_of(&self, index: usize) -> impl Iterator<Item = &Track> {
        self.tracks.iter().filter(move |track| track.fractal == index && !is_of_the_stage(&track.target))
    }

    pub(crate) fn changes_the_shape_of(&self, index: usize) -> bool {
        self.tracks_of(index).any(|track| changes_the_shape(&track.target))
    }

    pub(crate) fn only_what_shapes(&self) -> Self {
        self.timing(self.tracks_of(0).filter(|track| changes_the_shape(&track.target)).cloned())
    }

    /// For the timeline of one fractal alone, which has no stage.
    pub(crate) fn require_all_to_move(&self, fractal: &crate::Fractal, slice: &crate::Slice) -> Result<()> {
        for Track { target, fractal, keys, .. } in &self.tracks {
            let cause = match () {
                () if is_of_the_stage(target) => {
                    "it is of a stage, which only a scene with a `SceneStage` has".to_owned()
                }
                () if *fractal > 0 => format!("it is for fractal {fractal}, and an entity is fractal 0"),
                () if keys.is_empty() => "it has no keys".to_owned(),
                () => continue,
            };
            return Err(FractalError::Setting(format!(
                "the track of `{}` cannot play: {cause}",
                quoted(target)
            )));
        }
        let mut object = SceneFractal::of(fractal, slice, &Default::default());
        // A mistake in the formula is reported by whatever draws it.
        let field = object.pose(self, 0, 0.0).and_then(|()| object.field());
        field.map_or(Ok(()), |field| self.require_known_parameters(0, &field))
    }

    /// A misspelt parameter would otherwise stand still without a word.
    pub(crate) fn require_known_parameters(&self, index: usize, field: &Field) -> Result<()> {
        let mut names = self.tracks_of(index).filter_map(|track| track.target.strip_prefix(PARAMETER));
        let unknown = names.find(|name| !field.parameters().contains_key(&name.to_lowercase()));
        unknown.map_or(Ok(()), |name| {
            let cause = Note::UnusedParameter(name.to_owned());
            Err(FractalError::Setting(format!("cannot animate `{PARAMETER}{}`: {cause}", quoted(name))))
        })
    }
}

impl SceneFractal {
    /// Moves it to where the tracks of fractal number `index` are after `seconds`.
    pub(crate) fn pose(&mut self, timeline: &Timeline, index: usize, seconds: f64) -> Result<()> {
        timeline
            .tracks_of(index)
            .try_for_each(|track| track.apply(timeline, seconds, self.setting(&track.target)?))
    }
}

impl FractalScene {
    /// The scene after `seconds` of playing: each keyed setting has its value, and [`time`](Self::time) is set.
    ///
    /// # Errors
    /// If a track's target does not exist, or its keys do not suit it.
    pub fn at(&self, seconds: f64) -> Result<Self> {
        let mut posed = self.clone();
        posed.pose(seconds).map(|()| posed)
    }

    pub(super) fn pose(&mut self, seconds: f64) -> Result<()> {
        let timeline = std::mem::take(&mut self.timeline);
        let outcome = timeline.tracks.iter().try_for_each(|track| {
            track.apply(&timeline, seconds, self.setting(&track.target, track.fractal)?)
        });
        (self.timeline, self.time) = (timeline, seconds);
        outcome
    }
}

/// Bounds that hold `object` throughout the timeline, and whether they had to cut it.
pub(crate) fn fit_over_time(
    object: &SceneFractal,
    timeline: &Timeline,
    index: usize,
    progress: &Progress,
) -> Result<(Bounds, bool)> {
    let moves = timeline.changes_the_shape_of(index);
    let (mut posed, mut whole, mut is_cut) = (object.clone(), None::<Bounds>, false);
    for time in if moves { timeline.survey_times() } else { vec![0.0] } {
        posed.pose(timeline, index, time)?;
        if let Some((bounds, is_unbounded)) = fit(&posed.field()?, progress)? {
            (whole, is_cut) =
                (Some(whole.map_or(bounds, |whole| whole.union(bounds))), is_cut || is_unbounded);
        }
    }
    let margin = if moves && !is_cut { MARGIN_FOR_MOTION } else { 0.0 };
    Ok((whole.map_or(Bounds::UNFITTED, |whole| whole.grown(margin * whole.size())), is_cut))
}
