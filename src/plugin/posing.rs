//! Posing fractals by their timelines. A game's own settings are left alone: what is drawn comes from computed copies.

use bevy::prelude::*;

use super::faults::Faults;
use super::meshing::scheduler::Scheduler;
use super::{ComputedField, MeshingJob, Playback};
use crate::scene::fit_over_time;
use crate::settings::Value;
use crate::support::background::Background;
use crate::{Bounds, Fractal, FractalError, Placement, SceneFractal, Slice, Surface, Timeline};

/// What to draw now. `None` until the fractal is first posed.
#[derive(Component, Default, PartialEq)]
pub(super) struct Shape(pub(super) Option<(Fractal, Slice)>);

/// The surface as it is now.
#[derive(Component, Default, PartialEq)]
pub struct Look(pub(super) Surface);

/// Bounds for a whole timeline, so that cells and framing hold still. Until then, each moment has its own.
#[derive(Component, Default)]
pub(crate) struct Motion {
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
    pub(crate) fn is_settled(&self) -> bool {
        self.fitting.is_none() && !self.is_stale
    }

    /// Those that hold still, given the latest field's. `None` until they are known.
    pub(super) fn steady_bounds(&self, latest: Option<Bounds>) -> Option<Bounds> {
        match &self.fitted_for {
            Some((object, timeline)) if needs_fitting(&object.slice, timeline) => self.bounds,
            None if self.is_stale => None,
            _ => latest,
        }
    }

    pub(super) fn pose(
        &self,
        mut object: SceneFractal,
        timeline: &Timeline,
        seconds: f64,
    ) -> Result<SceneFractal, FractalError> {
        object.pose(timeline, 0, seconds)?;
        if needs_fitting(&object.slice, timeline) {
            object.slice.bounds = self.bounds;
        }
        Ok(object)
    }

    /// A fit that is under way finishes first, or none ever would while a setting keeps changing.
    /// With no `scheduler`, a fit must wait for its turn.
    fn refit(
        &mut self,
        fractal: &Fractal,
        slice: &Slice,
        timeline: &Timeline,
        scheduler: Option<&Scheduler>,
    ) {
        let wanted = (SceneFractal::of(fractal, slice, &default()), timeline.only_what_shapes());
        let is_new = self.fitted_for.as_ref() != Some(&wanted);
        let is_other_formula = self.fitted_for.as_ref().is_some_and(|(last, _)| {
            (&last.fractal.formula, last.fractal.iterations) != (&fractal.formula, fractal.iterations)
        });
        let must_wait = scheduler.is_none() && needs_fitting(slice, &wanted.1);
        self.is_stale = is_new && (must_wait || self.fitting.is_some() && !is_other_formula);
        if is_new && !self.is_stale {
            let (object, timeline) = self.fitted_for.insert(wanted).clone();
            let scheduler = scheduler.filter(|_| needs_fitting(slice, &timeline));
            self.fitting =
                scheduler.map(|it| it.run(move |progress| fit_over_time(&object, &timeline, 0, progress)));
        }
    }
}

fn needs_fitting(slice: &Slice, timeline: &Timeline) -> bool {
    slice.bounds.is_none() && timeline.changes_the_shape_of(0)
}

pub(super) fn pose(
    mut fractals: Query<(
        (Ref<Fractal>, Ref<Slice>, Ref<Surface>, Option<(Ref<Timeline>, Ref<Playback>)>),
        (&mut Shape, &mut Look, &mut Transform),
        (&mut Motion, &mut Faults),
    )>,
    first_jobs: Query<&MeshingJob, Without<ComputedField>>,
    scheduler: Res<Scheduler>,
) {
    // A fit takes as long as thirty meshes. So they run one at a time, and after every fractal's first mesh.
    let is_anyone_waiting = first_jobs.iter().any(|job| !job.has_started());
    let mut fits = fractals.iter().filter(|(.., (motion, _))| motion.fitting.is_some()).count();
    for ((fractal, slice, surface, clock), (mut shape, mut look, mut transform), (mut motion, mut faults)) in
        &mut fractals
    {
        let is_edited = fractal.is_changed() || slice.is_changed() || surface.is_changed();
        let (fractal, slice, surface) = (&*fractal, &*slice, &*surface);
        let Some((timeline, playback)) = clock else {
            if is_edited || motion.fitted_for.is_some() || motion.is_stale {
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
            fits -= usize::from(motion.fitting.is_some() || fitted.is_some());
            let may_fit = shape.0.is_some() && !is_anyone_waiting && fits == 0;
            motion.refit(fractal, slice, &timeline, may_fit.then_some(&scheduler));
            fits += usize::from(motion.fitting.is_some());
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
        let Ok(posed) = posed else { continue };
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
