//! The systems that keep each mesh in step with its settings.

use bevy::{camera::visibility::NoAutoAabb, prelude::*};

use super::{
    ComputedField, FractalFailure, MeshReady, MeshingJob,
    job::{Pass, Product, Recipe},
    pacing::Pacing,
};
use crate::{Fractal, FractalError, RenderMode, Slice};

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
        Ref<Fractal>,
        Ref<Slice>,
        Ref<RenderMode>,
        &mut MeshingState,
        Option<&MeshingJob>,
    )>,
) {
    for (entity, fractal, slice, mode, mut state, job) in &mut fractals {
        let was_touched = fractal.is_changed() || slice.is_changed() || mode.is_changed();
        if !(was_touched || state.is_stale || state.shows_preview) {
            continue;
        }
        let RenderMode::Mesh(settings) = *mode;
        let recipe = Recipe { fractal: Fractal::clone(&fractal), slice: Slice::clone(&slice), settings };
        state.is_stale = state.recipe.as_ref() != Some(&recipe);
        let (pass, resolution) = match job {
            None if state.is_stale => state.pacing.first_pass(settings.resolution),
            None if state.shows_preview => (Pass::Refinement, settings.resolution),
            Some(job)
                if state.is_stale
                    && state.pacing.gives_up(
                        job.pass,
                        job.resolution,
                        job.started.elapsed(),
                        job.progress(),
                    ) =>
            {
                state.pacing.first_pass(settings.resolution)
            }
            _ => continue,
        };
        (state.recipe, state.is_stale, state.shows_preview) = (Some(recipe.clone()), false, false);
        commands.entity(entity).try_insert(MeshingJob::start(recipe, pass, resolution));
    }
}

pub(super) fn finish_jobs(
    mut commands: Commands,
    mut jobs: Query<(Entity, &mut MeshingJob, &mut MeshingState, Option<&FractalFailure>)>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut ready: MessageWriter<MeshReady>,
) {
    for (entity, mut job, mut state, failure) in &mut jobs {
        let Some(result) = job.poll() else { continue };
        let mut commands = commands.entity(entity);
        commands.try_remove::<MeshingJob>();
        match result {
            Ok(Product { field, mesh, statistics, time }) => {
                state.pacing.finished(job.resolution, time);
                state.shows_preview = job.pass == Pass::Preview;
                commands.try_insert((ComputedField(field), statistics)).try_remove::<FractalFailure>();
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
            Err(FractalError::Cancelled) => {}
            Err(error) => {
                // Once, or an animated fractal would fill the log.
                if failure.is_none() {
                    warn!("the fractal on {entity} cannot be meshed: {error}");
                }
                commands.try_insert(FractalFailure(error));
            }
        }
    }
}
