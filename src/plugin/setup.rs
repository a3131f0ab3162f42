//! The plugin, and the order of its systems.

use bevy::{
    asset::AssetEventSystems,
    camera::visibility::{VisibilityClass, VisibilitySystems},
    pbr::PbrPlugin,
    prelude::*,
    render::{ExtractSchedule, RenderApp},
};

use super::{
    ComputedField, FractalFailure, MeshReady, MeshingJob, device_faults,
    faults::{self, Faults},
    materials::{SkinMaterial, VolumeMaterial},
    meshing::{MeshingState, finish_jobs, start_jobs},
    shaders::{self, ShaderPool},
    skins::{self, Skin},
    volumes::{self, Volume},
};
use crate::{Fractal, MeshStatistics, RenderMode, Slice, Surface};

/// Draws every entity that has a [`Fractal`].
///
/// Add it after Bevy's own plugins, and before spawning any fractal. In an app with no `PbrPlugin`,
/// such as a server, it makes meshes but no materials.
///
/// If the GPU is lost while fractals are ray-marched, they get a [`FractalFailure`] and drawing
/// stops, but the app goes on. Insert a `RenderErrorHandler` after this plugin to decide otherwise.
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
    /// Updates shaders, materials and [`FractalFailure`].
    Dress,
}

impl Plugin for FractalPlugin {
    fn build(&self, app: &mut App) {
        app.register_type::<Fractal>()
            .register_type::<Slice>()
            .register_type::<RenderMode>()
            .register_type::<Surface>()
            .register_type::<MeshStatistics>()
            .register_required_components::<Fractal, Slice>()
            .register_required_components::<Fractal, RenderMode>()
            .register_required_components::<Fractal, Surface>()
            .register_required_components::<Fractal, Transform>()
            .register_required_components::<Fractal, Visibility>()
            .register_required_components::<Fractal, MeshingState>()
            .register_required_components::<Fractal, Faults>()
            .register_required_components::<Fractal, Skin>()
            .register_required_components::<Fractal, Volume>()
            .add_message::<MeshReady>()
            .add_observer(remove_outputs)
            .add_observer(welcome_a_mesh_back)
            .configure_sets(
                PostUpdate,
                (FractalSystems::FinishJobs, FractalSystems::StartJobs, FractalSystems::Dress)
                    .chain()
                    .before(AssetEventSystems)
                    .before(TransformSystems::Propagate)
                    .before(VisibilitySystems::VisibilityPropagate)
                    .before(VisibilitySystems::CalculateBounds),
            )
            .add_systems(
                PostUpdate,
                (
                    finish_jobs.in_set(FractalSystems::FinishJobs),
                    start_jobs.in_set(FractalSystems::StartJobs),
                    faults::publish.in_set(FractalSystems::Dress),
                ),
            );
        if !app.is_plugin_added::<PbrPlugin>() {
            return;
        }
        app.add_plugins((
            MaterialPlugin::<SkinMaterial>::default(),
            MaterialPlugin::<VolumeMaterial>::default(),
        ))
        .init_resource::<ShaderPool>()
        .add_systems(
            PostUpdate,
            (volumes::update, skins::update).chain().before(faults::publish).in_set(FractalSystems::Dress),
        );
        device_faults::install(app.world_mut());
        if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
            render_app.add_systems(ExtractSchedule, shaders::watch_pipelines);
        }
    }
}

/// Bevy 0.19 forgets an entity's material when its `Mesh3d` is removed, and looks again only when
/// its visibility changes. It also lists the entity as a mesh once more each time one is added.
fn welcome_a_mesh_back(
    added: On<Add, Mesh3d>,
    mut fractals: Query<(&mut ViewVisibility, &mut VisibilityClass), With<Fractal>>,
) {
    if let Ok((mut visibility, mut classes)) = fractals.get_mut(added.entity) {
        *visibility = ViewVisibility::HIDDEN;
        classes.dedup();
    }
}

fn remove_outputs(removed: On<Remove, Fractal>, volumes: Query<&Volume>, mut commands: Commands) {
    if let Ok(volume) = volumes.get(removed.entity) {
        volume.despawn_understudy(&mut commands);
    }
    (commands.entity(removed.entity))
        .try_remove::<(MeshingState, Faults, Skin, Volume, MeshMaterial3d<SkinMaterial>, MeshMaterial3d<VolumeMaterial>)>()
        .try_remove::<(MeshingJob, Mesh3d, MeshStatistics, ComputedField, FractalFailure)>();
}
