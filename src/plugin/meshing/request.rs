//! What a job is asked for, and making it.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::discriminant;
use std::sync::Arc;
use std::time::Duration;

use bevy::asset::RenderAssetUsages;
use bevy::camera::primitives::{Aabb, MeshAabb};
use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::prelude::*;

use crate::plugin::{CollisionMesh, FractalCollider, LevelsOfDetail};
use crate::solid::Solid;
use crate::support::Instant;
use crate::support::limits::MIN_RESOLUTION;
use crate::{
    Field, Fractal, FractalError, FractalMesh, MeshSettings, MeshStatistics, Progress, RenderMode, Slice,
    Surface,
};

/// All that a job's result depends on.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct MeshRequest {
    pub(crate) fractal: Fractal,
    slice: Slice,
    mode: RenderMode,
    surface: Surface,
    collider: Option<FractalCollider>,
    coarser_levels: usize,
    /// Then its bounds are only roughly fitted.
    pub(crate) is_a_glimpse: bool,
}

/// Its meshes are of type `M`: first Bevy's, then handles to them.
pub(crate) struct MeshOutput<M> {
    pub(crate) field: Arc<Field>,
    /// The finest first. There are none if it is empty, since Bevy cannot upload that.
    pub(crate) meshes: Vec<(M, Aabb)>,
    /// `None` if no mesh was asked for.
    pub(crate) statistics: Option<MeshStatistics>,
    pub(crate) collision: Option<CollisionMesh>,
    pub(crate) bytes: usize,
    pub(crate) time: Duration,
}

impl MeshRequest {
    pub(crate) fn new(
        fractal: &Fractal,
        slice: &Slice,
        mode: RenderMode,
        surface: &Surface,
        collider: Option<&FractalCollider>,
        levels: Option<&LevelsOfDetail>,
    ) -> Self {
        Self {
            fractal: fractal.clone(),
            slice: slice.clone(),
            mode: if mode.is_one_mesh() { mode } else { RenderMode::ray_march() },
            surface: surface.as_it_shapes_a_mesh(),
            collider: collider.copied(),
            is_a_glimpse: false,
            coarser_levels: levels
                .filter(|_| mode.mesh_settings().is_some())
                .map_or(0, LevelsOfDetail::coarser_levels),
        }
    }

    /// 0 if there is no marching of cubes.
    pub(crate) fn resolution(&self) -> u32 {
        self.mode.mesh_settings().map_or(0, |settings| settings.resolution)
    }

    pub(crate) fn at_resolution(mut self, resolution: u32) -> Self {
        self.mode.mesh_settings_mut().into_iter().for_each(|settings| settings.resolution = resolution);
        self
    }

    /// Whether it makes what a mode of this kind needs.
    pub(crate) fn is_like(&self, mode: RenderMode) -> bool {
        discriminant(&self.mode) == discriminant(&mode) || !(self.mode.is_one_mesh() || mode.is_one_mesh())
    }

    /// Whether `other` is this with other shapes.
    pub(crate) fn is_an_edit_of(&self, other: &Self) -> bool {
        let slice = Slice { shapes: other.slice.shapes.clone(), ..self.slice.clone() };
        self.slice.shapes != other.slice.shapes && Self { slice, ..self.clone() } == *other
    }

    /// Equal for equal requests, and seldom for others.
    pub(crate) fn digest(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        let angles = self.slice.rotations.iter().map(|rotation| &rotation.degrees);
        let numbers = self.fractal.parameters.values().chain([&self.fractal.c]).flat_map(|number| &number.0);
        numbers.chain(angles).chain([&self.slice.w]).for_each(|number| number.to_bits().hash(&mut hasher));
        self.slice.shapes.len().hash(&mut hasher);
        (&self.fractal.formula, self.fractal.iterations, self.resolution(), self.surface.noise.seed)
            .hash(&mut hasher);
        hasher.finish()
    }

    /// An `earlier` field only saves work.
    pub(crate) fn make(
        &self,
        earlier: Option<&Field>,
        progress: &Progress,
    ) -> Result<MeshOutput<Mesh>, FractalError> {
        let started = Instant::now();
        let field = Field::following(&self.fractal, &self.slice, earlier)?;
        let field = Arc::new(if self.is_a_glimpse {
            field.roughly_fitted(progress)
        } else {
            field.fitted(progress)
        }?);
        let solid = Solid::new(field.clone(), &self.surface)?;
        let (mut meshes, mut statistics, mut bytes) = (Vec::new(), None, 0);
        for level in 0..=self.coarser_levels {
            let mode = if level == 0 {
                self.mode
            } else {
                self.clone().at_resolution((self.resolution() >> level).max(MIN_RESOLUTION)).mode
            };
            let Some(mesh) = mode.triangles(&solid, default(), &progress.part(f64::from(level == 0)))? else {
                break;
            };
            statistics.get_or_insert_with(|| mesh.statistics());
            bytes += 2 * size_of_val(&*mesh.positions)
                + 2 * size_of_val(&*mesh.traps)
                + size_of_val(&*mesh.indices);
            let mesh = Mesh::from(mesh);
            let Some(aabb) = mesh.compute_aabb() else { break };
            meshes.push((mesh, aabb));
        }
        let collide = |collider: FractalCollider| {
            FractalMesh::of_solid(
                &solid.clone().without_detail(),
                &MeshSettings::new(collider.resolution),
                &progress.part(0.0),
            )
        };
        let collision = self.collider.map(collide).transpose()?.as_ref().map(CollisionMesh::of);
        Ok(MeshOutput { field, meshes, statistics, collision, bytes, time: started.elapsed() })
    }
}

/// Moves the arrays. Orbit traps, if there are any, become the first texture coordinate.
impl From<FractalMesh> for Mesh {
    fn from(mesh: FractalMesh) -> Self {
        let mut converted = Self::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default());
        if !mesh.traps.is_empty() {
            converted.insert_attribute(
                Self::ATTRIBUTE_UV_0,
                mesh.traps.iter().map(|&trap| [trap, 0.0]).collect::<Vec<_>>(),
            );
        }
        if !mesh.colors.is_empty() {
            converted.insert_attribute(
                Self::ATTRIBUTE_COLOR,
                mesh.colors.iter().map(|&[red, green, blue]| [red, green, blue, 1.0]).collect::<Vec<_>>(),
            );
        }
        converted
            .with_inserted_attribute(Self::ATTRIBUTE_POSITION, mesh.positions)
            .with_inserted_attribute(Self::ATTRIBUTE_NORMAL, mesh.normals)
            .with_inserted_indices(Indices::U32(mesh.indices))
    }
}
