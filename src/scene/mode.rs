//! How a slice is drawn.

#[cfg(feature = "plugin")]
use bevy::{ecs::reflect::ReflectComponent, reflect::std_traits::ReflectDefault};

use crate::MeshSettings;

/// How a slice is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "plugin",
    derive(bevy::ecs::component::Component, bevy::reflect::Reflect),
    reflect(Component, Default)
)]
#[non_exhaustive]
pub enum RenderMode {
    /// As triangles, made by marching cubes.
    Mesh(MeshSettings),
    /// By a shader that marches a ray for each pixel: exact at any distance, and needs no meshing.
    RayMarch(RayMarchSettings),
}

/// The settings of ray marching on the GPU.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub struct RayMarchSettings {
    /// How much hollows shut out ambient light, from 0 to 1. At 0 it costs nothing.
    pub occlusion: f64,
}

impl Default for RayMarchSettings {
    fn default() -> Self {
        Self { occlusion: 1.0 }
    }
}

impl Default for RenderMode {
    fn default() -> Self {
        Self::Mesh(MeshSettings::default())
    }
}

impl RenderMode {
    /// Ray marching with ambient occlusion.
    pub fn ray_march() -> Self {
        Self::RayMarch(RayMarchSettings::default())
    }

    /// The settings of a mesh, or the usual ones in another mode.
    #[cfg(feature = "cli")]
    pub(crate) fn mesh_settings(self) -> MeshSettings {
        match self {
            Self::Mesh(settings) => settings,
            Self::RayMarch(_) => MeshSettings::default(),
        }
    }

    /// A mesh with `resolution` cells along the longest side of the bounds.
    pub const fn mesh(resolution: u32) -> Self {
        Self::Mesh(MeshSettings::new(resolution))
    }
}
