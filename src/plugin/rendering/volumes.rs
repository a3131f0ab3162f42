//! Keeping a ray-marched fractal's box, shader and uniforms in step with its settings.

use bevy::asset::RenderAssetUsages;
use bevy::camera::primitives::Aabb;
use bevy::camera::visibility::{NoAutoAabb, RenderLayers};
use bevy::ecs::system::SystemParam;
use bevy::pbr::{RenderMaterialInstance, RenderMaterialInstances};
use bevy::prelude::*;
use bevy::render::Extract;
use bevy::render::renderer::RenderAdapterInfo;

use super::materials::{FieldRows, JoinsImage, MirrorImage, SurfaceMaterial, VolumeMaterial};
use super::shaders::{Lease, ShaderKey, ShaderPool, Status};
use super::shadows::ShadowsInUse;

use crate::plugin::faults::Faults;
use crate::plugin::posing::Look;
use crate::plugin::{ComputedField, SurfaceShader};
use crate::settings::Value;
use crate::wgsl::{Marched, field_uniform};
use crate::{Bounds, Field, FractalError, MeshStatistics, RayMarchSettings, RenderMode, Surface};

#[derive(Component, Default)]
pub(crate) struct Volume {
    shown: Option<Shown>,
    /// The next shader, and an invisible child that makes Bevy build its pipelines while the old
    /// picture stays.
    pending: Option<(Lease, Entity)>,
    was_customised: bool,
    /// Its shader keeps the code for shapes, so that a first hole can be filled and dug again at once.
    has_had_shapes: bool,
    joins: JoinsImage,
    mirror: MirrorImage,
}

struct Shown {
    lease: Lease,
    material: Handle<VolumeMaterial>,
    bounds: Bounds,
    is_mirrored: bool,
}

impl Volume {
    pub(crate) fn despawn_pending(&self, commands: &mut Commands) {
        if let Some((_, child)) = self.pending {
            commands.entity(child).try_despawn();
        }
    }

    /// Whether a shader is still being built.
    pub(crate) fn is_waiting(&self) -> bool {
        self.pending.is_some()
    }

    /// Whether it is marched, and by its latest shader.
    pub(crate) fn is_ready(&self) -> bool {
        self.shown.is_some() && !self.is_waiting()
    }

    /// Stops marching, since a mesh has taken over or the GPU has failed.
    pub(crate) fn stop_marching(&mut self, entity: Entity, commands: &mut Commands) {
        self.despawn_pending(commands);
        (self.shown, self.pending) = (None, None);
        commands.entity(entity).try_remove::<MeshMaterial3d<VolumeMaterial>>();
    }
}

#[derive(SystemParam)]
pub(crate) struct VolumeAssets<'w, 's> {
    commands: Commands<'w, 's>,
    pool: ResMut<'w, ShaderPool>,
    shaders: ResMut<'w, Assets<Shader>>,
    materials: ResMut<'w, Assets<VolumeMaterial>>,
    meshes: ResMut<'w, Assets<Mesh>>,
    images: ResMut<'w, Assets<Image>>,
    shadows: Res<'w, ShadowsInUse>,
    adapter: Option<Res<'w, RenderAdapterInfo>>,
}

/// What one entity asks for.
struct VolumeRequest<'a> {
    entity: Entity,
    field: &'a Field,
    surface: &'a Surface,
    settings: RayMarchSettings,
    is_mirrored: bool,
    customisation: Option<&'a SurfaceShader>,
    layers: Option<&'a RenderLayers>,
}

pub(crate) fn update(
    mut assets: VolumeAssets,
    mut fractals: Query<(
        Entity,
        (
            Ref<RenderMode>,
            Ref<ComputedField>,
            Ref<Look>,
            Option<Ref<SurfaceShader>>,
            Option<&RenderLayers>,
            &GlobalTransform,
        ),
        (&mut Volume, &mut Faults),
    )>,
) {
    for (entity, (mode, field, look, customisation, layers, transform), (mut volume, mut faults)) in
        &mut fractals
    {
        let RenderMode::RayMarch(settings) = *mode else { continue };
        if let Some(Status::Failed(error)) =
            volume.shown.as_ref().map(|shown| assets.pool.status(&shown.lease))
        {
            faults.look = Some(error.clone());
            volume.stop_marching(entity, &mut assets.commands);
            assets.commands.entity(entity).try_remove::<Mesh3d>();
        }
        let is_mirrored = transform.affine().matrix3.determinant() < 0.0;
        let is_changed = mode.is_changed()
            || volume.shown.as_ref().is_some_and(|shown| shown.is_mirrored != is_mirrored)
            || field.is_changed()
            || look.is_changed()
            || assets.shadows.is_changed()
            || customisation.as_ref().map_or(volume.was_customised, Ref::is_changed);
        if is_changed || volume.is_waiting() {
            volume.was_customised = customisation.is_some();
            let request = VolumeRequest {
                entity,
                field: &field,
                surface: &look.0,
                is_mirrored,
                settings,
                customisation: customisation.as_deref(),
                layers,
            };
            faults.look = assets.apply(&request, &mut volume).err();
        }
    }
}

/// Runs in the render world, where an entity has whichever of its materials was extracted last.
pub(crate) fn prevail(
    mut instances: ResMut<RenderMaterialInstances>,
    volumes: Extract<Query<(Entity, &ViewVisibility, &MeshMaterial3d<VolumeMaterial>)>>,
) {
    let last_change_tick = instances.current_change_tick;
    for (entity, _, material) in volumes.iter().filter(|(_, visibility, _)| visibility.get()) {
        let instance = RenderMaterialInstance { asset_id: material.id().untyped(), last_change_tick };
        instances.instances.insert(entity.into(), instance);
    }
}

/// Bevy forgets an entity's pipelines when any of its materials is removed.
pub(crate) fn outlast_a_standard_material(
    removed: On<Remove, MeshMaterial3d<StandardMaterial>>,
    mut volumes: Query<&mut MeshMaterial3d<VolumeMaterial>>,
) {
    volumes.get_mut(removed.entity).into_iter().for_each(|mut material| material.set_changed());
}

impl VolumeAssets<'_, '_> {
    fn apply(&mut self, request: &VolumeRequest<'_>, volume: &mut Volume) -> Result<(), FractalError> {
        let lease = self.ready_shader(request, volume).inspect_err(|_| self.cancel_pending(volume))?;
        let Some(lease) = lease else { return Ok(()) };
        self.cancel_pending(volume);
        let (material, bounds) = (self.material(request, volume, &lease, false), request.field.bounds);
        let last = volume.shown.take();
        if last.as_ref().is_none_or(|last| (last.bounds, last.is_mirrored) != (bounds, request.is_mirrored)) {
            let parts = self.bounding_box(request);
            self.commands.entity(request.entity).try_insert(parts);
        }
        let handle = last.map(|last| last.material).unwrap_or_else(|| {
            let handle = self.materials.reserve_handle();
            let mut entity = self.commands.entity(request.entity);
            entity.try_remove::<(MeshMaterial3d<SurfaceMaterial>, MeshStatistics)>();
            entity.try_insert(MeshMaterial3d(handle.clone()));
            handle
        });
        _ = self.materials.insert(&handle, material);
        volume.shown = Some(Shown { lease, material: handle, bounds, is_mirrored: request.is_mirrored });
        Ok(())
    }

    /// The request's shader if the GPU has it. Otherwise this sees to its being built.
    fn ready_shader(
        &mut self,
        request: &VolumeRequest<'_>,
        volume: &mut Volume,
    ) -> Result<Option<Lease>, FractalError> {
        request.surface.validate()?;
        let mut marched = Marched::of(request.field);
        volume.has_had_shapes |= marched.has_shapes;
        // Only a software driver pays for a loop with no turns. Elsewhere the first shape then needs no new shader.
        let is_hardware =
            self.adapter.as_ref().is_some_and(|adapter| adapter.device_type != wgpu::DeviceType::Cpu);
        marched.has_shapes = volume.has_had_shapes || is_hardware;
        let key = ShaderKey {
            marched: Some(marched),
            customisation: request.customisation.cloned(),
            receives_shadows: self.shadows.0,
        };
        // Letting go first frees the slot of an edit that was overtaken.
        if volume.pending.as_ref().is_some_and(|(lease, _)| !self.pool.is_for(lease, &key)) {
            self.cancel_pending(volume);
        }
        let lease = self.pool.lease(key, &mut self.shaders)?;
        match self.pool.status(&lease) {
            Status::Ready => return Ok(Some(lease)),
            Status::Failed(error) => return Err(error.clone()),
            Status::Building { .. } if volume.is_waiting() => {}
            Status::Building { .. } => {
                let material = self.material(request, volume, &lease, true);
                let parts = (self.bounding_box(request), MeshMaterial3d(self.materials.add(material)));
                let layers = request.layers.cloned().unwrap_or_default();
                let child = self.commands.spawn((parts, layers, ChildOf(request.entity)));
                volume.pending = Some((lease, child.id()));
            }
        }
        Ok(None)
    }

    fn cancel_pending(&mut self, volume: &mut Volume) {
        volume.despawn_pending(&mut self.commands);
        volume.pending = None;
    }

    fn material(
        &mut self,
        request: &VolumeRequest<'_>,
        volume: &mut Volume,
        lease: &Lease,
        is_hidden: bool,
    ) -> VolumeMaterial {
        VolumeMaterial {
            field: FieldRows {
                rows: field_uniform(request.field, request.settings.occlusion, is_hidden).map(Vec4::from),
            },
            joins: volume.joins.of(request.field, &mut self.images),
            surface: request.surface.into(),
            mirror: volume.mirror.of(request.surface, &mut self.images),
            shader: lease.slot(),
        }
    }

    /// Only its far faces are drawn, since they are there even when the camera is inside it.
    fn bounding_box(&mut self, request: &VolumeRequest<'_>) -> (Mesh3d, Aabb, NoAutoAabb) {
        let bounds = request.field.bounds;
        let mut mesh =
            Mesh::from(Cuboid::from_size(bounds.size().as_vec3())).translated_by(bounds.center().as_vec3());
        if request.is_mirrored {
            // It fails only for other kinds of mesh.
            _ = mesh.invert_winding();
        }
        // Then Bevy's mesh picking cannot hit the box.
        mesh.asset_usage = RenderAssetUsages::RENDER_WORLD;
        let aabb = Aabb::from_min_max(bounds.min.as_vec3(), bounds.max.as_vec3());
        (Mesh3d(self.meshes.add(mesh)), aabb, NoAutoAabb)
    }
}
