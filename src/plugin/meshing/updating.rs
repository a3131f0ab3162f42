//! The systems that keep each field and mesh in step with its settings.

use std::mem::{Discriminant, discriminant};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use bevy::camera::primitives::{Frustum, Sphere};
use bevy::camera::visibility::NoAutoAabb;
use bevy::prelude::*;

use super::baking::Bake;
use super::pacing::{GLIMPSE, Pacing, Pass};
use super::request::MeshRequest;
use super::scheduler::{Scheduler, Uploaded, Work};
use crate::plugin::faults::Faults;
use crate::plugin::posing::{Look, Shape};
use crate::plugin::status::Readiness;
use crate::plugin::{CollisionMesh, ComputedField, FractalCollider, LevelsOfDetail, MeshReady};
use crate::settings::Value;
use crate::{Field, RenderMode};

/// Present while an entity's mesh is waited for or being made, or its bounds are being fitted for ray
/// marching. Removing it cancels the work, unless an equal fractal is waiting for that too.
#[derive(Component)]
#[component(storage = "SparseSet")]
pub struct MeshingJob {
    request: MeshRequest,
    /// The same at its full resolution.
    full: MeshRequest,
    pass: Pass,
    /// `None` until the budget has room.
    work: Option<Arc<Work>>,
    frames_waited: u32,
    is_cancelled: AtomicBool,
}

impl MeshingJob {
    /// The share of the work that is done, from 0 to 1.
    pub fn progress(&self) -> f32 {
        self.work.as_ref().map_or(0.0, |work| work.progress())
    }

    pub(crate) fn has_started(&self) -> bool {
        self.work.is_some()
    }

    /// Stops the work. The entity keeps the mesh that it has until its settings next change.
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }
}

/// How an entity's latest job stands to its settings. Requests are at their full resolution.
#[derive(Default)]
enum Phase {
    /// No job is needed until the settings change.
    #[default]
    Idle,
    /// The job is for this, whether it is done or not.
    Current(MeshRequest),
    /// It was a preview of this, so the full mesh is still to be asked for.
    Previewed(MeshRequest),
    /// The settings have moved on, and the next job waits for that one.
    Stale,
}

#[derive(Component, Default)]
pub(crate) struct MeshingState {
    phase: Phase,
    /// Whether there was a collider and were levels of detail, since their removal marks no change.
    extras: (bool, bool),
    pacing: Pacing,
    pub(crate) shown: Option<Arc<Work>>,
    /// Whether the entity's field came straight from its settings, so that a job's would be older.
    has_current_field: bool,
    /// The kind of mode and the formula. When either changes, the fractal counts as new.
    subject: Option<(Discriminant<RenderMode>, String)>,
    /// Whether it has been given more than a preview since it was new, or has moved on from one.
    pub(crate) is_delivered: bool,
}

impl MeshingState {
    /// Something else is choosing the meshes, so whatever is asked for next is new.
    pub(crate) fn forget(&mut self) {
        self.phase = Phase::Stale;
    }

    fn is_of(&self, mode: RenderMode, formula: &str) -> bool {
        self.subject.as_ref().is_some_and(|(kind, text)| (*kind, &**text) == (discriminant(&mode), formula))
    }

    /// The pass and the resolution of the job that should take the place of `job`, if one should.
    fn next_job(
        &mut self,
        wanted: &MeshRequest,
        job: Option<&MeshingJob>,
        is_in_a_crowd: bool,
    ) -> Option<(Pass, u32)> {
        let running = job.and_then(|job| Some((job, job.work.as_ref()?)));
        let next = match (&self.phase, running) {
            (Phase::Current(request), _) if request == wanted => return None,
            (Phase::Previewed(request), _) if request == wanted => (Pass::Refinement, wanted.resolution()),
            (_, Some((job, _))) if job.full == *wanted => {
                self.phase = Phase::Current(wanted.clone());
                return None;
            }
            (_, Some((job, work)))
                if !self.pacing.gives_up(
                    job.pass,
                    job.request.resolution(),
                    work.started.elapsed(),
                    work.progress(),
                ) =>
            {
                self.phase = Phase::Stale;
                return None;
            }
            _ if is_in_a_crowd && wanted.resolution() > 3 * GLIMPSE / 2 => (Pass::Preview, GLIMPSE),
            // A coarse mesh would flash up with each hole.
            _ if self.shown.as_ref().is_some_and(|shown| wanted.is_an_edit_of(&shown.request)) => {
                (Pass::Direct, wanted.resolution())
            }
            _ => self.pacing.first_pass(wanted.resolution()),
        };
        self.is_delivered |= matches!(&self.phase, Phase::Previewed(request) if request != wanted);
        self.phase = Phase::Current(wanted.clone());
        Some(next)
    }
}

pub(crate) fn queue_jobs(
    mut commands: Commands,
    mut fractals: Query<(
        Entity,
        (Ref<Shape>, Ref<RenderMode>, Ref<Look>, Option<Ref<FractalCollider>>, Option<Ref<LevelsOfDetail>>),
        &mut MeshingState,
        &mut Faults,
        (Option<&MeshingJob>, Option<&ComputedField>, Has<Bake>),
    )>,
    scheduler: Res<Scheduler>,
) {
    let is_blank = |state: &MeshingState, faults: &Faults| {
        state.shown.is_none() && !state.is_delivered && faults.shape.is_none()
    };
    let blanks = fractals.iter().filter(|(_, _, state, faults, _)| is_blank(state, faults)).count();
    for (entity, (shape, mode, look, collider, levels), mut state, mut faults, (job, field, is_baked)) in
        &mut fractals
    {
        // Until a sequence has its first frame, the fractal is meshed as any other.
        if is_baked && state.shown.is_some() {
            continue;
        }
        let extras = (collider.is_some(), levels.is_some());
        let was_touched = shape.is_changed()
            || mode.is_changed()
            || look.is_changed()
            || extras != state.extras
            || collider.as_ref().is_some_and(Ref::is_changed)
            || levels.as_ref().is_some_and(Ref::is_changed);
        let is_due = was_touched || matches!(state.phase, Phase::Stale | Phase::Previewed(_));
        let (true, Some((fractal, slice))) = (is_due, &shape.0) else {
            continue;
        };
        state.extras = extras;
        let mut commands = commands.entity(entity);
        if !state.is_of(*mode, &fractal.formula) {
            (state.subject, state.is_delivered) =
                (Some((discriminant(&*mode), fractal.formula.clone())), false);
            if let Phase::Previewed(_) = state.phase {
                state.phase = Phase::Stale;
            }
            commands.try_insert(Readiness::default());
        }
        // Within known bounds a field takes microseconds, so what is not one mesh needs no job to change.
        let checked =
            mode.validate().and_then(|()| levels.as_deref().map_or(Ok(()), LevelsOfDetail::validate));
        let follow = || Field::following(fractal, slice, field.map(|field| &**field));
        let immediate = checked.and_then(|()| (!mode.is_one_mesh()).then(follow).transpose());
        let (fault, immediate) =
            (immediate.as_ref().err().cloned(), immediate.ok().flatten().filter(Field::has_bounds));
        state.has_current_field = immediate.is_some();
        state.is_delivered |= immediate.is_some();
        immediate.into_iter().for_each(|field| _ = commands.try_insert(ComputedField(field.into())));
        if fault.is_some() || state.has_current_field && collider.is_none() {
            if fault.is_none() {
                state.shown = None;
                commands.try_remove::<CollisionMesh>();
            }
            Faults::set(&mut faults, |it| &mut it.shape, fault);
            state.phase = Phase::Idle;
            commands.try_remove::<MeshingJob>();
            continue;
        }

        let is_in_a_crowd = is_blank(&state, &faults)
            && (blanks > scheduler.budget.jobs_at_once || job.is_some_and(|job| job.request.is_a_glimpse));
        let request =
            MeshRequest::new(fractal, slice, *mode, &look.0, collider.as_deref(), levels.as_deref());
        let Some((pass, resolution)) = state.next_job(&request, job, is_in_a_crowd) else { continue };
        let frames_waited = job.filter(|job| job.work.is_none()).map_or(0, |job| job.frames_waited);
        let mut first = request.clone().at_resolution(resolution);
        first.is_a_glimpse = is_in_a_crowd && pass == Pass::Preview;
        commands.try_insert(MeshingJob {
            request: first,
            full: request,
            pass,
            work: None,
            frames_waited,
            is_cancelled: default(),
        });
    }
}

pub(crate) fn start_jobs(
    mut jobs: Query<(&mut MeshingJob, &GlobalTransform, &InheritedVisibility, Option<&ComputedField>)>,
    cameras: Query<(&Camera, &GlobalTransform, &Frustum), With<Camera3d>>,
    mut scheduler: ResMut<Scheduler>,
) {
    /// What is out of sight counts as this many times as far away.
    const UNSEEN: f32 = 1e3;
    let remoteness = |transform: &GlobalTransform, is_shown: bool| {
        // Its true size is not known until it is meshed.
        let ball = Sphere {
            center: transform.translation_vec3a(),
            radius: transform.radius_vec3a(Vec3A::splat(1.5)),
        };
        let from_each = cameras.iter().filter(|(camera, ..)| camera.is_active).map(|(_, eye, frustum)| {
            (ball.center.distance(eye.translation_vec3a()) + ball.radius)
                * if is_shown && frustum.intersects_sphere(&ball, false) { 1.0 } else { UNSEEN }
        });
        from_each.reduce(f32::min).unwrap_or(1.0)
    };
    // Waiting counts too, or a near fractal that never stops changing would starve the others.
    let mut waiting: Vec<_> = (jobs.iter_mut().filter(|(job, ..)| job.work.is_none()))
        .map(|(job, transform, visibility, field)| {
            (remoteness(transform, visibility.get()) / (1.0 + job.frames_waited as f32), job, field)
        })
        .collect();
    // Those that have nothing to show yet go before all others.
    waiting.sort_by(|one, other| one.2.is_some().cmp(&other.2.is_some()).then(one.0.total_cmp(&other.0)));
    for (_, mut job, field) in waiting {
        job.work = scheduler.find_or_start(&job.request, field.map(|field| field.0.clone()));
        job.frames_waited = job.frames_waited.saturating_add(1);
    }
}

pub(crate) fn apply_finished_meshes(
    mut commands: Commands,
    mut jobs: Query<(Entity, &RenderMode, &MeshingJob, &mut MeshingState, &mut Faults)>,
    mut ready: MessageWriter<MeshReady>,
) {
    for (entity, mode, job, mut state, mut faults) in &mut jobs {
        if job.is_cancelled.load(Relaxed) {
            commands.entity(entity).try_remove::<MeshingJob>();
            continue;
        }
        let Some(outcome) = job.work.as_ref().and_then(|work| work.outcome()) else { continue };
        let mut commands = commands.entity(entity);
        commands.try_remove::<MeshingJob>();
        faults.shape = outcome.as_ref().err().cloned();
        let Ok(output) = outcome else { continue };
        state.shown.clone_from(&job.work);
        if !state.has_current_field {
            commands.try_insert(ComputedField(output.field.clone()));
        }
        // The mode and the formula may have changed while the job ran.
        let is_of_the_subject = state.is_of(*mode, &job.full.fractal.formula) && job.full.is_like(*mode);
        state.is_delivered |= is_of_the_subject && job.pass != Pass::Preview;
        if show(output, mode.is_one_mesh(), &mut commands) {
            state.pacing.finished(job.request.resolution(), output.time);
            let is_preview = job.pass == Pass::Preview;
            if is_preview {
                state.phase =
                    if is_of_the_subject { Phase::Previewed(job.full.clone()) } else { Phase::Stale };
            }
            ready.write(MeshReady { entity, is_preview, time: output.time });
        }
    }
}

/// Puts an output's collision mesh on an entity, and its mesh if that is wanted. Returns whether it did the
/// latter.
pub(crate) fn show(output: &Uploaded, wants_a_mesh: bool, entity: &mut EntityCommands) -> bool {
    match &output.collision {
        Some(collision) => entity.try_insert(collision.clone()),
        None => entity.try_remove::<CollisionMesh>(),
    };
    let Some(statistics) = output.statistics.filter(|_| wants_a_mesh) else { return false };
    match output.meshes.first() {
        // The job has measured the box, so that the main thread need not.
        Some((mesh, aabb)) => entity.try_insert((statistics, Mesh3d(mesh.clone()), *aabb, NoAutoAabb)),
        None => entity.try_insert(statistics).try_remove::<Mesh3d>(),
    };
    true
}
