//! Playing timelines. A game's own settings are left alone: what is drawn comes from computed copies.

use bevy::prelude::*;

use super::faults::Faults;
use super::meshing::scheduler::Scheduler;
use crate::scene::fit_over_time;
use crate::settings::Value;
use crate::support::background::Background;
use crate::support::error::require_within;
use crate::support::limits::MAX_MAGNITUDE;
use crate::{Bounds, Fractal, FractalError, Placement, Repeat, SceneFractal, Slice, Surface, Timeline};
use serde::{Deserialize, Serialize};

/// Where a [`Timeline`] or a [`FractalScene`](crate::FractalScene) is in its playing. A game may set any of it.
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect, Serialize, Deserialize)]
#[serde(default)]
#[reflect(Component, Default)]
#[non_exhaustive]
pub struct Playback {
    /// The seconds played. A scene counts them from its own `time`.
    pub time: f64,
    /// 1 is as written, and a negative one runs backwards.
    pub speed: f64,
    /// Whether `time` advances. A timeline that plays once clears it at either end.
    pub is_playing: bool,
}

impl Default for Playback {
    fn default() -> Self {
        Self { time: 0.0, speed: 1.0, is_playing: true }
    }
}

impl Playback {
    /// Standing still at `time`.
    pub fn paused_at(time: f64) -> Self {
        Self { time, is_playing: false, ..default() }
    }

    fn validate(&self) -> Result<(), FractalError> {
        require_within("the time of a playback", self.time, -MAX_MAGNITUDE..=MAX_MAGNITUDE)?;
        require_within("the speed of a playback", self.speed, -MAX_MAGNITUDE..=MAX_MAGNITUDE)
    }

    /// Goes on from where it is.
    pub fn play(&mut self) {
        self.is_playing = true;
    }

    /// Stays where it is.
    pub fn pause(&mut self) {
        self.is_playing = false;
    }

    /// Jumps to `time`, and goes on playing or pausing.
    pub fn seek(&mut self, time: f64) {
        self.time = time;
    }
}

/// What to draw now. `None` until a timeline's bounds are first fitted.
#[derive(Component, Default, PartialEq)]
pub(super) struct Shape(pub(super) Option<(Fractal, Slice)>);

/// The surface as it is now.
#[derive(Component, Default, PartialEq)]
pub struct Look(pub(super) Surface);

/// Bounds for a whole timeline, so that cells and framing hold still.
#[derive(Component, Default)]
pub(super) struct Motion {
    /// What the latest fit was started from. `None` while there is no timeline.
    fitted_for: Option<(SceneFractal, Timeline)>,
    fitting: Option<Background<(Bounds, bool)>>,
    is_stale: bool,
    bounds: Option<Bounds>,
    /// Why the timeline cannot play at all, or why one of its tracks cannot.
    invalid: Option<FractalError>,
    idle_track: Option<FractalError>,
}

impl Motion {
    pub(super) fn is_settled(&self) -> bool {
        self.fitting.is_none() && !self.is_stale
    }

    /// `None` until bounds are known.
    pub(super) fn pose(
        &self,
        mut object: SceneFractal,
        timeline: &Timeline,
        seconds: f64,
    ) -> Result<Option<SceneFractal>, FractalError> {
        object.pose(timeline, 0, seconds)?;
        if !needs_fitting(&object.slice, timeline) {
            return Ok(Some(object));
        }
        object.slice.bounds = self.bounds;
        Ok(self.bounds.map(|_| object))
    }

    /// A fit that is under way finishes first, or none ever would while a setting keeps changing.
    fn refit(&mut self, fractal: &Fractal, slice: &Slice, timeline: &Timeline, scheduler: &Scheduler) {
        let wanted = (SceneFractal::of(fractal, slice, &default()), timeline.only_what_shapes());
        let is_new = self.fitted_for.as_ref() != Some(&wanted);
        let is_other_formula = self.fitted_for.as_ref().is_some_and(|(last, _)| {
            (&last.fractal.formula, last.fractal.iterations) != (&fractal.formula, fractal.iterations)
        });
        self.is_stale = is_new && self.fitting.is_some() && !is_other_formula;
        if is_new && !self.is_stale {
            let (object, timeline) = self.fitted_for.insert(wanted).clone();
            self.fitting = needs_fitting(slice, &timeline)
                .then(|| scheduler.run(move |progress| fit_over_time(&object, &timeline, 0, progress)));
        }
    }
}

fn needs_fitting(slice: &Slice, timeline: &Timeline) -> bool {
    slice.bounds.is_none() && timeline.changes_the_shape_of(0)
}

pub(super) fn advance(
    time: Res<Time>,
    mut clocks: Query<(&mut Playback, Option<&Timeline>, Option<&crate::FractalScene>, Option<&mut Faults>)>,
) {
    for (mut playback, own, scene, faults) in &mut clocks {
        let (timeline, start) = scene.map_or((own, 0.0), |scene| (Some(&scene.timeline), scene.time));
        let checked = timeline.map_or(Ok(()), |_| playback.validate());
        let plays = checked.is_ok() && playback.is_playing;
        faults
            .into_iter()
            .for_each(|mut faults| Faults::set(&mut faults, |it| &mut it.clock, checked.clone().err()));
        let Some(timeline) = timeline.filter(|timeline| plays && !timeline.tracks.is_empty()) else {
            continue;
        };
        let (mut next, speed) = (*playback, playback.speed);
        next.time += speed * time.delta_secs_f64();
        if timeline.repeat == Repeat::Once {
            let (first, last) = (-start, timeline.duration - start);
            next.time = next.time.min(last).max(first);
            next.is_playing = !(speed > 0.0 && next.time == last || speed < 0.0 && next.time == first);
        }
        playback.set_if_neq(next);
    }
}

pub(super) fn pose(
    mut fractals: Query<(
        (Ref<Fractal>, Ref<Slice>, Ref<Surface>, Option<(Ref<Timeline>, Ref<Playback>)>),
        (&mut Shape, &mut Look, &mut Transform),
        (&mut Motion, &mut Faults),
    )>,
    scheduler: Res<Scheduler>,
) {
    for ((fractal, slice, surface, clock), (mut shape, mut look, mut transform), (mut motion, mut faults)) in
        &mut fractals
    {
        let is_edited = fractal.is_changed() || slice.is_changed() || surface.is_changed();
        let (fractal, slice, surface) = (&*fractal, &*slice, &*surface);
        let Some((timeline, playback)) = clock else {
            if is_edited || motion.fitted_for.is_some() {
                (*motion, faults.motion) = (default(), None);
                shape.set_if_neq(Shape(Some((fractal.clone(), slice.clone()))));
                look.set_if_neq(Look(surface.clone()));
            }
            continue;
        };
        let fitted = motion.fitting.as_ref().and_then(Background::take);
        if let Some(fitted) = &fitted {
            // A formula's mistake is reported by whatever draws it next.
            (motion.fitting, motion.bounds) = (
                None,
                Some(fitted.as_ref().map_or(motion.bounds.unwrap_or(Bounds::UNFITTED), |fitted| fitted.0)),
            );
        }
        if is_edited || timeline.is_changed() || motion.is_stale {
            (motion.invalid, motion.idle_track) =
                (timeline.validate().err(), timeline.require_all_to_move(fractal, slice).err());
            motion.refit(fractal, slice, &timeline, &scheduler);
        } else if !playback.is_changed() && fitted.is_none() {
            continue;
        }

        let object =
            SceneFractal { transform: (*transform).into(), ..SceneFractal::of(fractal, slice, surface) };
        let seconds = if playback.time.is_finite() { playback.time } else { 0.0 };
        let posed = motion.invalid.clone().map_or_else(|| motion.pose(object, &timeline, seconds), Err);
        Faults::set(
            &mut faults,
            |it| &mut it.motion,
            posed.as_ref().err().or(motion.idle_track.as_ref()).cloned(),
        );
        let Ok(Some(posed)) = posed else { continue };
        shape.set_if_neq(Shape(Some((posed.fractal, posed.slice))));
        look.set_if_neq(Look(posed.surface));
        // Bevy draws by `Transform`, so keys on it are written there, as its own animations are.
        let keyed = Transform::from(posed.transform);
        for track in timeline.tracks_of(0) {
            match &*track.target {
                "translation" => transform.translation = keyed.translation,
                "rotation" => transform.rotation = keyed.rotation,
                "scale" => transform.scale = keyed.scale,
                _ => {}
            }
        }
    }
}

impl From<Placement> for Transform {
    fn from(placement: Placement) -> Self {
        Self {
            translation: placement.translation.as_vec3(),
            rotation: placement.turn().as_quat(),
            scale: placement.scale.as_vec3(),
        }
    }
}

impl From<Transform> for Placement {
    fn from(transform: Transform) -> Self {
        let rotation =
            Vec3::from(transform.rotation.to_euler(EulerRot::XYZEx)).as_dvec3().map(f64::to_degrees);
        Self { translation: transform.translation.as_dvec3(), rotation, scale: transform.scale.as_dvec3() }
    }
}
