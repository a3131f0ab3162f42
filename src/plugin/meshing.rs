//! The systems that keep each field and mesh in step with its settings.

use bevy::{camera::visibility::NoAutoAabb, prelude::*};

use super::{
    ComputedField, MeshReady, MeshingJob,
    faults::Faults,
    job::{Pass, Product, Recipe},
    pacing::Pacing,
};
use crate::{Fractal, FractalError, RenderMode, Slice, Surface};

#[derive(Component, Default)]
pub(super) struct MeshingState {
    /// What the latest job was started from.
    recipe: Option<Recipe>,
    /// The settings may differ from `recipe`.
    is_stale: bool,
    shows_preview: bool,
    pacing: Pacing,
    /// Kept here and not read from `Mesh3d`, which may be a copy of another entity's.
    mesh: Option<Handle<Mesh>>,
}

pub(super) fn start_jobs(
    mut commands: Commands,
    mut fractals: Query<(
        Entity,
        (Ref<Fractal>, Ref<Slice>, Ref<RenderMode>, Ref<Surface>),
        &mut MeshingState,
        Option<&MeshingJob>,
    )>,
) {
    for (entity, (fractal, slice, mode, surface), mut state, job) in &mut fractals {
        let was_touched =
            fractal.is_changed() || slice.is_changed() || mode.is_changed() || surface.is_changed();
        if !(was_touched || state.is_stale || state.shows_preview) {
            continue;
        }
        let recipe = Recipe::new(&fractal, &slice, *mode, &surface);
        let resolution = recipe.resolution();
        state.is_stale = state.recipe.as_ref() != Some(&recipe);
        let (pass, resolution) = match job {
            None if state.is_stale => state.pacing.first_pass(resolution),
            None if state.shows_preview => (Pass::Refinement, resolution),
            Some(job)
                if state.is_stale
                    && state.pacing.gives_up(
                        job.pass,
                        job.resolution,
                        job.started.elapsed(),
                        job.progress(),
                    ) =>
            {
                state.pacing.first_pass(resolution)
            }
            _ => continue,
        };
        (state.recipe, state.is_stale, state.shows_preview) = (Some(recipe.clone()), false, false);
        commands.entity(entity).try_insert(MeshingJob::start(recipe, pass, resolution));
    }
}

pub(super) fn finish_jobs(
    mut commands: Commands,
    mut jobs: Query<(Entity, &RenderMode, &mut MeshingJob, &mut MeshingState, &mut Faults)>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut ready: MessageWriter<MeshReady>,
) {
    for (entity, mode, mut job, mut state, mut faults) in &mut jobs {
        let Some(result) = job.poll() else { continue };
        let mut commands = commands.entity(entity);
        commands.try_remove::<MeshingJob>();
        let Product { field, mesh, statistics, time } = match result {
            Ok(product) => product,
            Err(error) => {
                if error != FractalError::Cancelled {
                    faults.shape = Some(error);
                }
                continue;
            }
        };
        faults.shape = None;
        commands.try_insert(ComputedField(field));
        // The mode may have changed while the job ran.
        let (Some(statistics), RenderMode::Mesh(_)) = (statistics, mode) else {
            state.mesh = None;
            continue;
        };
        state.pacing.finished(job.resolution, time);
        state.shows_preview = job.pass == Pass::Preview;
        commands.try_insert(statistics);
        if let Some((mesh, aabb)) = mesh {
            let handle = state.mesh.get_or_insert_with(|| meshes.reserve_handle());
            // This fails only for a handle that was dropped, and the state holds this one.
            _ = meshes.insert(&*handle, mesh);
            // The job has measured the box, so that the main thread need not.
            commands.try_insert((Mesh3d(handle.clone()), aabb, NoAutoAabb));
        } else {
            state.mesh = None;
            commands.try_remove::<Mesh3d>();
        }
        ready.write(MeshReady { entity, is_preview: state.shows_preview, time });
    }
}
