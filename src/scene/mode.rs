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
}

impl Default for RenderMode {
    fn default() -> Self {
        Self::Mesh(MeshSettings::default())
    }
}

impl RenderMode {
    /// A mesh with `resolution` cells along the longest side of the bounds.
    pub const fn mesh(resolution: u32) -> Self {
        Self::Mesh(MeshSettings::new(resolution))
    }
}
