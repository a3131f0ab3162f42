//! The plugin, and the order of its systems.

use bevy::asset::AssetEventSystems;
use bevy::camera::CameraUpdateSystems;
use bevy::camera::primitives::Aabb;
use bevy::camera::visibility::{NoAutoAabb, VisibilityClass, VisibilitySystems};
use bevy::ecs::schedule::{ScheduleLabel, SingleThreadedExecutor};
use bevy::pbr::{MaterialExtractionSystems, PbrPlugin, late_sweep_material_instances};
use bevy::picking::PickingSystems;
use bevy::picking::backend::ray::RayMap;
use bevy::prelude::*;
use bevy::render::{ExtractSchedule, RenderApp};

use super::chunks::{self, Chunks};
use super::faults::Faults;
use super::meshing::baking::Bake;
use super::meshing::scheduler::Scheduler;
use super::meshing::updating::MeshingState;
use super::meshing::{baking, levels, scheduler, updating};
use super::placement::LastPlace;
use super::posing::{Look, Motion, Shape};
use super::rendering::materials::{SurfaceMaterial, VolumeMaterial};
use super::rendering::meshes::SurfaceBinding;
use super::rendering::shaders::ShaderPool;
use super::rendering::shadows::ShadowsInUse;
use super::rendering::volumes::Volume;
use super::rendering::{device_faults, meshes, shaders, shadows, volumes};
use super::scenes::assets::SceneLoader;
use super::scenes::parts::SceneParts;
use super::scenes::{assets, parts, stage};
use super::status::Readiness;
use super::{
    BakeProgress, CollisionMesh, ComputedField, FractalFailure, FractalSceneHandle, FractalStatus, MeshReady,
    MeshingBudget, MeshingJob, Playback, SceneStage, TimelineEvent, faults, picking, placement, playback,
    posing, status,
};
use crate::{Fractal, FractalScene, MeshStatistics, RenderMode, Slice, Surface, Timeline};

/// Draws every entity that has a [`Fractal`] or a [`FractalScene`]. With neither, it does next to no work.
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
    /// Before transforms are propagated. It plays timelines, puts finished meshes on their entities,
    /// gives a [`MeshingJob`] to each fractal that has changed, and updates materials.
    Update,
    /// After transforms are propagated. It starts as many jobs as the [`MeshingBudget`] allows.
    StartJobs,
}

/// The systems of [`FractalSystems::Update`]. They run on one thread, since handing each to another
/// would take longer than its work.
#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
struct FractalSchedule;

impl Plugin for FractalPlugin {
    fn build(&self, app: &mut App) {
        register_components(app);
        if !app.world().contains_resource::<Assets<Mesh>>() {
            app.init_asset::<Mesh>();
        }
        app.init_asset::<FractalScene>()
            .register_asset_reflect::<FractalScene>()
            .register_asset_loader(SceneLoader)
            .init_resource::<MeshingBudget>()
            .init_resource::<Scheduler>()
            .add_message::<MeshReady>()
            .add_message::<TimelineEvent>()
            .add_observer(chunks::components::remove)
            .add_observer(remove_outputs)
            .add_observer(reset_visibility_of_new_mesh)
            .add_observer(restore_default::<Slice, Fractal>)
            .add_observer(restore_default::<Surface, Fractal>)
            .add_observer(restore_default::<RenderMode, Fractal>)
            .add_observer(restore_default::<Playback, Timeline>)
            .add_observer(restore_default::<Playback, FractalScene>)
            .add_observer(levels::follow_insertion)
            .add_observer(levels::follow_removal)
            .add_observer(levels::remove)
            .add_observer(assets::forget_file)
            .add_observer(parts::remove_parts)
            .add_observer(stage::remove);
        add_systems(app);
        if !app.is_plugin_added::<PbrPlugin>() {
            return;
        }
        let update_materials = (
            stage::update.run_if(any_with_component::<SceneStage>),
            shadows::detect,
            volumes::update,
            meshes::update,
        )
            .chain();
        app.add_plugins((
            MaterialPlugin::<SurfaceMaterial>::default(),
            MaterialPlugin::<VolumeMaterial>::default(),
        ))
        .init_resource::<ShaderPool>()
        .init_resource::<ShadowsInUse>()
        .add_observer(volumes::outlast_a_standard_material)
        .add_systems(
            FractalSchedule,
            update_materials.after(chunks::swapping::update).before(levels::update),
        );
        device_faults::install(app.world_mut());
        if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
            let prevail =
                volumes::prevail.after(MaterialExtractionSystems).before(late_sweep_material_instances);
            render_app.add_systems(ExtractSchedule, (shaders::watch_pipelines, prevail));
        }
    }
}

/// Here and not on the types, so that the core names nothing of the plugin's.
fn register_components(app: &mut App) {
    macro_rules! require {
        ($component:ty: $($required:ty),+) => {
            $(app.register_required_components::<$component, $required>();)+
        };
    }
    require!(Fractal: Slice, RenderMode, Surface, Transform, Visibility);
    require!(Fractal: Shape, Look, Motion, MeshingState, Faults, SurfaceBinding, Volume);
    require!(Fractal: FractalStatus, Readiness, LastPlace);
    require!(FractalScene: Transform, Visibility, Playback, SceneParts, Faults, FractalStatus);
    require!(FractalSceneHandle: Faults, FractalStatus);
    require!(Timeline: Playback);
    app.register_type::<(Fractal, Slice, RenderMode, Surface, MeshStatistics, Timeline, Playback, MeshingBudget)>()
        .register_type::<(super::BakedSequence, super::FractalCollider, super::LevelsOfDetail, super::ChunkViewpoint)>()
        .register_type::<(super::OwnMaterial, super::SurfaceShader, FractalScene, FractalSceneHandle, SceneStage)>();
}

fn add_systems(app: &mut App) {
    use FractalSystems::{StartJobs, Update};
    let mut schedule = Schedule::new(FractalSchedule);
    schedule.set_executor(SingleThreadedExecutor::new()).add_systems(
        (
            scheduler::apply_budget,
            assets::copy_to_entities,
            parts::spawn_parts,
            playback::advance,
            parts::share_clocks,
            posing::pose,
            scheduler::upload,
            updating::apply_finished_meshes,
            baking::plan,
            baking::bake_and_play,
            updating::queue_jobs,
            chunks::swapping::update,
            levels::update,
            (faults::share_the_budget_fault, faults::gather_from_parts, faults::publish).chain(),
            (status::of_fractals, status::of_scenes, chunks::swapping::follow_modes).chain(),
        )
            .chain(),
    );
    let has_work = |things: Query<(), With<Faults>>| !things.is_empty();
    let before_drawing = Update
        .before(AssetEventSystems)
        .before(CameraUpdateSystems)
        .before(TransformSystems::Propagate)
        .before(VisibilitySystems::VisibilityPropagate)
        .before(VisibilitySystems::CalculateBounds);
    let once_placed = StartJobs
        .after(Update)
        .after(TransformSystems::Propagate)
        .after(VisibilitySystems::VisibilityPropagate)
        .after(VisibilitySystems::UpdateFrusta);
    app.add_schedule(schedule)
        .configure_sets(PostUpdate, (before_drawing, once_placed).run_if(has_work))
        .add_systems(
            PostUpdate,
            (
                (|world: &mut World| world.run_schedule(FractalSchedule)).in_set(Update),
                (|world: &mut World| _ = world.run_system_cached(placement::check))
                    .after(TransformSystems::Propagate)
                    .before(VisibilitySystems::CheckVisibility)
                    .before(StartJobs)
                    .run_if(any_with_component::<LastPlace>),
                (|world: &mut World| _ = world.run_system_cached(chunks::jobs::start))
                    .run_if(any_with_component::<Chunks>)
                    .in_set(StartJobs),
                // On the main thread too, or the frame would wait for a core that the job has just taken.
                (|world: &mut World| _ = world.run_system_cached(updating::start_jobs))
                    .run_if(any_with_component::<MeshingJob>)
                    .in_set(StartJobs),
            ),
        )
        .add_systems(
            PreUpdate,
            picking::pick
                .in_set(PickingSystems::Backend)
                .run_if(resource_exists::<RayMap>)
                .run_if(any_with_component::<ComputedField>),
        );
}

/// Bevy 0.19 forgets an entity's material when its `Mesh3d` is removed, and looks again only when
/// its visibility changes. It also lists the entity as a mesh once more each time one is added.
fn reset_visibility_of_new_mesh(
    added: On<Add, Mesh3d>,
    mut fractals: Query<(&mut ViewVisibility, &mut VisibilityClass), With<Fractal>>,
) {
    if let Ok((mut visibility, mut classes)) = fractals.get_mut(added.entity) {
        *visibility = ViewVisibility::HIDDEN;
        classes.dedup();
    }
}

/// An entity that keeps its `Owner` goes on as if it had never had a `C` of its own.
fn restore_default<C: Component + Default, Owner: Component>(removed: On<Remove, C>, mut commands: Commands) {
    commands.entity(removed.entity).queue_silenced(|mut entity: EntityWorldMut| {
        if entity.contains::<Owner>() {
            entity.insert_if_new(C::default());
        }
    });
}

fn remove_outputs(removed: On<Remove, Fractal>, volumes: Query<&Volume>, mut commands: Commands) {
    if let Ok(volume) = volumes.get(removed.entity) {
        volume.despawn_pending(&mut commands);
    }
    (commands.entity(removed.entity))
        .try_remove::<(MeshingState, Faults, SurfaceBinding, Volume)>()
        .try_remove::<(MeshMaterial3d<SurfaceMaterial>, MeshMaterial3d<VolumeMaterial>)>()
        .try_remove::<(Shape, Look, Motion, Bake, BakeProgress, CollisionMesh)>()
        .try_remove::<(FractalStatus, Readiness, LastPlace, Chunks)>()
        .try_remove::<(MeshingJob, Mesh3d, Aabb, NoAutoAabb, MeshStatistics, ComputedField, FractalFailure)>(
        );
}
