//! How a slice is drawn.

#[cfg(feature = "plugin")]
use bevy::{ecs::reflect::ReflectComponent, reflect::std_traits::ReflectDefault};

use glam::DVec3;

use crate::settings::{Kind, settings, variants};
use crate::solid::Solid;
use crate::{ChunkSettings, CloudSettings, FractalMesh, MeshSettings, Progress, Result};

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
    /// As the edges of a mesh.
    Wireframe(MeshSettings),
    /// As a bead at each vertex of a mesh.
    Vertices(MeshSettings),
    /// As beads found by inverse iteration, which only Julia sets of z² + c allow.
    Points(CloudSettings),
    /// As meshes round a viewpoint, which are finer as they are nearer, so that one can fly in.
    Chunks(ChunkSettings),
}

settings! {
    /// The settings of ray marching on the GPU.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct RayMarchSettings: Reflect {
        /// How much hollows shut out ambient light, from 0 to 1. At 0 it costs nothing.
        pub occlusion: f64 = 1.0, in 0.0..=1.0 => called("the occlusion");
    }
}

variants! { RenderMode = Self::default(), Kind::Other, "a mode, such as Mesh(resolution: 256) or RayMarch()",
    [Mesh, RayMarch, Wireframe, Vertices, Points, Chunks]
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

    /// A point cloud by inverse iteration.
    pub fn points() -> Self {
        Self::Points(CloudSettings::default())
    }

    /// Chunks round the camera, within 256 MB.
    pub fn chunks() -> Self {
        Self::Chunks(ChunkSettings::default())
    }

    /// Whether it makes the same triangles from wherever it is seen.
    pub(crate) fn is_one_mesh(self) -> bool {
        !matches!(self, Self::RayMarch(_) | Self::Chunks(_))
    }

    /// The settings of marching cubes, in a mode that uses it.
    pub(crate) fn mesh_settings_mut(&mut self) -> Option<&mut MeshSettings> {
        match self {
            Self::Mesh(settings) | Self::Wireframe(settings) | Self::Vertices(settings) => Some(settings),
            Self::RayMarch(_) | Self::Points(_) | Self::Chunks(_) => None,
        }
    }

    pub(crate) fn mesh_settings(mut self) -> Option<MeshSettings> {
        self.mesh_settings_mut().copied()
    }

    /// The triangles that show `solid`, unless it is ray-marched. Only chunks depend on the `eye`.
    pub(crate) fn triangles(
        self,
        solid: &Solid,
        eye: DVec3,
        progress: &Progress,
    ) -> Result<Option<FractalMesh>> {
        let mesh = |settings| FractalMesh::of_solid(solid, &settings, progress);
        Ok(Some(match self {
            Self::RayMarch(_) => return Ok(None),
            Self::Mesh(settings) => mesh(settings)?,
            Self::Chunks(settings) => FractalMesh::around(solid, settings, eye, progress)?,
            Self::Wireframe(settings) => mesh(settings)?.wireframe()?,
            Self::Vertices(settings) => mesh(settings)?
                .beads(0.25 * solid.clip.bounds.size().max_element() as f32 / settings.resolution as f32)?,
            Self::Points(settings) => FractalMesh::cloud_of(solid, &settings, progress)?
                .beads(0.75 * settings.spacing(solid.clip.bounds) as f32)?,
        }))
    }

    /// A mesh with `resolution` cells along the longest side of the bounds.
    pub const fn mesh(resolution: u32) -> Self {
        Self::Mesh(MeshSettings::new(resolution))
    }
}
