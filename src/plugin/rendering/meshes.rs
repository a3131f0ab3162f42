//! Keeping a meshed fractal's material in step with its surface.

use bevy::material::OpaqueRendererMethod;
use bevy::prelude::*;
use bevy::render::render_resource::Face;

use super::materials::{MirrorImage, SurfaceExtension, SurfaceMaterial};
use super::shaders::{Lease, ShaderKey, ShaderPool, Status};
use super::volumes::Volume;
use crate::plugin::faults::Faults;
use crate::plugin::posing::Look;
use crate::plugin::scenes::lighting::color;
use crate::plugin::{OwnMaterial, SurfaceShader};
use crate::settings::Value;
use crate::{MeshStatistics, RenderMode};

/// How far Bevy takes light to go through glass, which is about half way through most sets.
const GLASS_THICKNESS: f32 = 0.6;

#[derive(Component, Default)]
pub(crate) struct SurfaceBinding {
    current: Option<(Lease, Handle<SurfaceMaterial>)>,
    /// Whether the material was made for a customisation, and for a mirroring transform.
    made_for: Option<(bool, bool)>,
    mirror: MirrorImage,
}

impl SurfaceBinding {
    pub(crate) fn is_building(&self, pool: &ShaderPool) -> bool {
        self.current.as_ref().is_some_and(|(lease, _)| matches!(pool.status(lease), Status::Building { .. }))
    }
}

pub(crate) fn update(
    mut commands: Commands,
    mut fractals: Query<(
        Entity,
        (Ref<RenderMode>, Ref<MeshStatistics>, Ref<Look>, Option<Ref<SurfaceShader>>, &GlobalTransform),
        (Has<OwnMaterial>, Has<MeshMaterial3d<StandardMaterial>>, Has<MeshMaterial3d<SurfaceMaterial>>),
        (&mut SurfaceBinding, &mut Volume, &mut Faults),
    )>,
    mut pool: ResMut<ShaderPool>,
    mut shaders: ResMut<Assets<Shader>>,
    mut materials: ResMut<Assets<SurfaceMaterial>>,
    mut images: ResMut<Assets<Image>>,
) {
    for (entity, settings, (has_own, has_standard, is_attached), (mut binding, mut volume, mut faults)) in
        &mut fractals
    {
        let (mode, statistics, look, customisation, transform) = settings;
        let surface = &look.0;
        if matches!(*mode, RenderMode::RayMarch(_)) {
            continue;
        }
        let is_new_mesh = statistics.is_added() || mode.is_changed();
        if is_new_mesh {
            volume.stop_marching(entity, &mut commands);
        }
        if has_own || has_standard {
            if binding.made_for.take().is_some() {
                (binding.current, faults.look) = (None, None);
                commands.entity(entity).try_remove::<MeshMaterial3d<SurfaceMaterial>>();
            }
            continue;
        }

        // Bevy does not turn triangles round under a mirroring transform.
        let is_mirrored = transform.affine().matrix3.determinant() < 0.0;
        let made_for = Some((customisation.is_some(), is_mirrored));
        let is_changed = look.is_changed()
            || customisation.as_ref().is_some_and(Ref::is_changed)
            || binding.made_for != made_for;
        if !(is_changed || is_new_mesh) {
            if let (None, Some(Status::Failed(error))) =
                (&faults.look, binding.current.as_ref().map(|(lease, _)| pool.status(lease)))
            {
                faults.look = Some(error.clone());
            }
            continue;
        }
        binding.made_for = made_for;
        let key = ShaderKey {
            marched: None,
            customisation: customisation.as_deref().cloned(),
            receives_shadows: true,
        };
        let lease = surface.validate().and_then(|()| pool.lease(key, &mut shaders));
        faults.look = lease.as_ref().err().cloned();
        if let Ok(lease) = lease {
            let base = StandardMaterial {
                cull_mode: Some(if is_mirrored { Face::Front } else { Face::Back }),
                opaque_render_method: OpaqueRendererMethod::Forward,
                specular_transmission: surface.transmission as f32,
                ior: surface.ior as f32,
                thickness: GLASS_THICKNESS,
                attenuation_color: color(surface.absorption),
                attenuation_distance: 1.0,
                ..default()
            };
            let extension = SurfaceExtension {
                surface: surface.into(),
                mirror: binding.mirror.of(surface, &mut images),
                shader: lease.slot(),
            };
            let handle =
                binding.current.take().map_or_else(|| materials.reserve_handle(), |(_, handle)| handle);
            _ = materials.insert(&handle, SurfaceMaterial { base, extension });
            binding.current = Some((lease, handle));
        }
        if let Some((_, handle)) = binding.current.as_ref().filter(|_| !is_attached) {
            commands.entity(entity).try_insert(MeshMaterial3d(handle.clone()));
        }
    }
}
