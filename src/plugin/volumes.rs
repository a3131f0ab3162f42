//! Keeping a ray-marched fractal's box, shader and uniforms in step with its settings.

use bevy::{
    asset::RenderAssetUsages,
    camera::{
        primitives::Aabb,
        visibility::{NoAutoAabb, RenderLayers},
    },
    ecs::system::SystemParam,
    prelude::*,
};

use super::{
    ComputedField, SurfaceShader,
    faults::Faults,
    materials::{FieldRows, MirrorImage, SkinMaterial, VolumeMaterial},
    posing::Look,
    shaders::{Blueprint, Lease, ShaderPool, Status},
    shadows::ShadowsInUse,
};
use crate::{
    Bounds, Field, FractalError, MeshStatistics, RayMarchSettings, RenderMode, Surface, formula::Program,
    wgsl::field_uniform,
};

#[derive(Component, Default)]
pub(super) struct Volume {
    shown: Option<Shown>,
    /// The next shader, and an invisible child that makes Bevy build its pipelines while the old
    /// picture stays.
    understudy: Option<(Lease, Entity)>,
    was_customised: bool,
    mirror: MirrorImage,
}

struct Shown {
    lease: Lease,
    material: Handle<VolumeMaterial>,
    bounds: Bounds,
    is_mirrored: bool,
}

impl Volume {
    pub(super) fn despawn_understudy(&self, commands: &mut Commands) {
        if let Some((_, child)) = self.understudy {
            commands.entity(child).try_despawn();
        }
    }

    /// Whether a shader is still being built.
    pub(super) fn is_waiting(&self) -> bool {
        self.understudy.is_some()
    }

    /// Stops marching, since a mesh has taken over or the GPU has failed.
    pub(super) fn retire(&mut self, entity: Entity, commands: &mut Commands) {
        self.despawn_understudy(commands);
        (self.shown, self.understudy) = (None, None);
        commands.entity(entity).try_remove::<MeshMaterial3d<VolumeMaterial>>();
    }
}

#[derive(SystemParam)]
pub(super) struct Workshop<'w, 's> {
    commands: Commands<'w, 's>,
    pool: ResMut<'w, ShaderPool>,
    shaders: ResMut<'w, Assets<Shader>>,
    materials: ResMut<'w, Assets<VolumeMaterial>>,
    meshes: ResMut<'w, Assets<Mesh>>,
    images: ResMut<'w, Assets<Image>>,
    shadows: Res<'w, ShadowsInUse>,
}

/// What one entity asks for.
struct Order<'a> {
    entity: Entity,
    field: &'a Field,
    surface: &'a Surface,
    settings: RayMarchSettings,
    is_mirrored: bool,
    customisation: Option<&'a SurfaceShader>,
    layers: Option<&'a RenderLayers>,
}

pub(super) fn update(
    mut workshop: Workshop,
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
            volume.shown.as_ref().map(|shown| workshop.pool.status(&shown.lease))
        {
            faults.look = Some(error.clone());
            volume.retire(entity, &mut workshop.commands);
            workshop.commands.entity(entity).try_remove::<Mesh3d>();
        }
        let is_mirrored = transform.affine().matrix3.determinant() < 0.0;
        let is_changed = mode.is_changed()
            || volume.shown.as_ref().is_some_and(|shown| shown.is_mirrored != is_mirrored)
            || field.is_changed()
            || look.is_changed()
            || workshop.shadows.is_changed()
            || customisation.as_ref().map_or(volume.was_customised, Ref::is_changed);
        if is_changed || volume.is_waiting() {
            volume.was_customised = customisation.is_some();
            let order = Order {
                entity,
                field: &field,
                surface: &look.0,
                is_mirrored,
                settings,
                customisation: customisation.as_deref(),
                layers,
            };
            faults.look = workshop.fill(&order, &mut volume).err();
        }
    }
}

impl Workshop<'_, '_> {
    fn fill(&mut self, order: &Order<'_>, volume: &mut Volume) -> Result<(), FractalError> {
        let lease = self.ready_shader(order, volume).inspect_err(|_| self.dismiss_understudy(volume))?;
        let Some(lease) = lease else { return Ok(()) };
        self.dismiss_understudy(volume);
        let (material, bounds) = (self.material(order, volume, &lease, false), order.field.bounds);
        let last = volume.shown.take();
        if last.as_ref().is_none_or(|last| (last.bounds, last.is_mirrored) != (bounds, order.is_mirrored)) {
            let parts = self.bounding_box(order);
            self.commands.entity(order.entity).try_insert(parts);
        }
        let handle = last.map_or_else(
            || {
                let handle = self.materials.reserve_handle();
                (self.commands.entity(order.entity))
                    .try_remove::<(MeshMaterial3d<SkinMaterial>, MeshStatistics)>()
                    .try_insert(MeshMaterial3d(handle.clone()));
                handle
            },
            |last| last.material,
        );
        _ = self.materials.insert(&handle, material);
        volume.shown = Some(Shown { lease, material: handle, bounds, is_mirrored: order.is_mirrored });
        Ok(())
    }

    /// The order's shader if the GPU has it. Otherwise this sees to its being built.
    fn ready_shader(
        &mut self,
        order: &Order<'_>,
        volume: &mut Volume,
    ) -> Result<Option<Lease>, FractalError> {
        order.surface.validate()?;
        let blueprint = Blueprint {
            program: Some(Program::general(&order.field.source.0)),
            customisation: order.customisation.cloned(),
            receives_shadows: self.shadows.0,
        };
        // Letting go first frees the slot of an edit that was overtaken.
        if volume.understudy.as_ref().is_some_and(|(lease, _)| !self.pool.is_for(lease, &blueprint)) {
            self.dismiss_understudy(volume);
        }
        let lease = self.pool.lease(blueprint, &mut self.shaders)?;
        match self.pool.status(&lease) {
            Status::Ready => return Ok(Some(lease)),
            Status::Failed(error) => return Err(error.clone()),
            Status::Building { .. } if volume.is_waiting() => {}
            Status::Building { .. } => {
                let material = self.material(order, volume, &lease, true);
                let parts = (self.bounding_box(order), MeshMaterial3d(self.materials.add(material)));
                let child = self.commands.spawn((
                    parts,
                    order.layers.cloned().unwrap_or_default(),
                    ChildOf(order.entity),
                ));
                volume.understudy = Some((lease, child.id()));
            }
        }
        Ok(None)
    }

    fn dismiss_understudy(&mut self, volume: &mut Volume) {
        volume.despawn_understudy(&mut self.commands);
        volume.understudy = None;
    }

    fn material(
        &mut self,
        order: &Order<'_>,
        volume: &mut Volume,
        lease: &Lease,
        is_hidden: bool,
    ) -> VolumeMaterial {
        VolumeMaterial {
            field: FieldRows {
                rows: field_uniform(order.field, order.settings.occlusion, is_hidden).map(Vec4::from),
            },
            surface: order.surface.into(),
            mirror: volume.mirror.of(order.surface, &mut self.images),
            shader: lease.slot(),
        }
    }

    /// Only its far faces are drawn, since they are there even when the camera is inside it.
    fn bounding_box(&mut self, order: &Order<'_>) -> (Mesh3d, Aabb, NoAutoAabb) {
        let bounds = order.field.bounds;
        let mut mesh =
            Mesh::from(Cuboid::from_size(bounds.size().as_vec3())).translated_by(bounds.center().as_vec3());
        if order.is_mirrored {
            // It fails only for other kinds of mesh.
            _ = mesh.invert_winding();
        }
        // Then Bevy's mesh picking cannot hit the box.
        mesh.asset_usage = RenderAssetUsages::RENDER_WORLD;
        (
            Mesh3d(self.meshes.add(mesh)),
            Aabb::from_min_max(bounds.min.as_vec3(), bounds.max.as_vec3()),
            NoAutoAabb,
        )
    }
}
