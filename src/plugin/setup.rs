//! The plugin, and the order of its systems.

use bevy::{asset::AssetEventSystems, camera::visibility::VisibilitySystems, prelude::*};

use super::{
    ComputedField, FractalFailure, MeshReady, MeshingJob,
    meshing::{MeshingState, finish_jobs, start_jobs},
};
use crate::{Fractal, MeshStatistics, RenderMode, Slice};

/// Keeps a mesh on every entity that has a [`Fractal`].
///
/// Add it after Bevy's own plugins, and before spawning any fractal.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct FractalPlugin {}

/// The plugin's stages, which run in this order in [`PostUpdate`].
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FractalSystems {
    /// Puts the results of finished jobs on their entities, and writes [`MeshReady`].
    FinishJobs,
    /// Starts jobs for fractals whose settings have changed.
    StartJobs,
}

impl Plugin for FractalPlugin {
    fn build(&self, app: &mut App) {
        app.register_type::<Fractal>()
            .register_type::<Slice>()
            .register_type::<RenderMode>()
            .register_type::<MeshStatistics>()
            .register_required_components::<Fractal, Slice>()
            .register_required_components::<Fractal, RenderMode>()
            .register_required_components::<Fractal, Transform>()
            .register_required_components::<Fractal, Visibility>()
            .register_required_components::<Fractal, MeshingState>()
            .add_message::<MeshReady>()
            .add_observer(remove_outputs)
            .configure_sets(
                PostUpdate,
                (FractalSystems::FinishJobs, FractalSystems::StartJobs)
                    .chain()
                    .before(AssetEventSystems)
                    .before(VisibilitySystems::CalculateBounds),
            )
            .add_systems(
                PostUpdate,
                (
                    (finish_jobs, give_default_material).chain().in_set(FractalSystems::FinishJobs),
                    start_jobs.in_set(FractalSystems::StartJobs),
                ),
            );
    }
}

fn give_default_material(
    mut commands: Commands,
    bare: Query<Entity, (Added<Fractal>, Without<MeshMaterial3d<StandardMaterial>>)>,
    materials: Option<ResMut<Assets<StandardMaterial>>>,
    mut shared: Local<Option<Handle<StandardMaterial>>>,
) {
    let Some(mut materials) = materials else { return };
    for entity in &bare {
        let material = shared.get_or_insert_with(|| {
            materials.add(StandardMaterial {
                base_color: Color::linear_rgb(0.8, 0.45, 0.2),
                perceptual_roughness: 0.4,
                ..default()
            })
        });
        commands.entity(entity).try_insert(MeshMaterial3d(material.clone()));
    }
}

fn remove_outputs(removed: On<Remove, Fractal>, mut commands: Commands) {
    (commands.entity(removed.entity)).try_remove::<(
        MeshingState,
        MeshingJob,
        Mesh3d,
        MeshStatistics,
        ComputedField,
        FractalFailure,
    )>();
}
