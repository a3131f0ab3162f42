//! One mesh being made in the background.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    time::Duration,
};

use bevy::{
    asset::RenderAssetUsages,
    camera::primitives::{Aabb, MeshAabb},
    mesh::{Indices, PrimitiveTopology},
    platform::time::Instant,
    prelude::*,
    tasks::{AsyncComputeTaskPool, Task, futures::check_ready},
};

use crate::{
    Field, Fractal, FractalError, FractalMesh, MeshSettings, MeshStatistics, Progress, RenderMode, Slice,
    Surface,
};

/// Present while an entity's mesh is being made, or its bounds fitted for ray marching. Removing it cancels the work.
#[derive(Component, Debug)]
#[component(storage = "SparseSet")]
pub struct MeshingJob {
    task: Task<Result<Product, FractalError>>,
    progress: Progress,
    pub(super) pass: Pass,
    pub(super) resolution: u32,
    pub(super) started: Instant,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pass {
    /// The mesh as asked for, at once.
    Direct,
    Preview,
    /// The mesh as asked for, after a preview.
    Refinement,
}

/// All that a job's result depends on.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Recipe {
    fractal: Fractal,
    slice: Slice,
    /// `None` if only the field is wanted, for ray marching.
    mesh: Option<(MeshSettings, Surface)>,
}

#[derive(Debug)]
pub(super) struct Product {
    pub(super) field: Field,
    /// `None` if it is empty, since Bevy cannot upload that.
    pub(super) mesh: Option<(Mesh, Aabb)>,
    /// `None` if no mesh was asked for.
    pub(super) statistics: Option<MeshStatistics>,
    pub(super) time: Duration,
}

impl MeshingJob {
    /// The share of the work that is done, from 0 to 1.
    pub fn progress(&self) -> f32 {
        self.progress.fraction()
    }

    /// Stops the work. The entity keeps the mesh that it has until its settings next change.
    pub fn cancel(&self) {
        self.progress.cancel();
    }

    /// Meshes `recipe` at `resolution` instead of its own.
    pub(super) fn start(recipe: Recipe, pass: Pass, resolution: u32) -> Self {
        let progress = Progress::new();
        let (sender, receiver) = async_channel::bounded(1);
        let shared = progress.clone();
        // Rayon does the work. The task only awaits it, since Bevy's pool may have a single thread
        // that also compiles shaders.
        rayon::spawn(move || {
            // A panic in a rayon task would abort the game.
            if let Ok(result) = catch_unwind(AssertUnwindSafe(|| recipe.make(resolution, &shared))) {
                _ = sender.try_send(result);
            }
        });
        let task = AsyncComputeTaskPool::get()
            .spawn(async move { receiver.recv().await.unwrap_or(Err(FractalError::Cancelled)) });
        Self { task, progress, pass, resolution, started: Instant::now() }
    }

    /// The result, once. The job must then be removed.
    pub(super) fn poll(&mut self) -> Option<Result<Product, FractalError>> {
        check_ready(&mut self.task).map(|result| self.progress.check().and(result))
    }
}

impl Drop for MeshingJob {
    fn drop(&mut self) {
        self.cancel();
    }
}

impl Recipe {
    pub(super) fn new(fractal: &Fractal, slice: &Slice, mode: RenderMode, surface: &Surface) -> Self {
        let mesh = match mode {
            RenderMode::Mesh(settings) => Some((settings, surface.as_it_shapes_a_mesh())),
            RenderMode::RayMarch(_) => None,
        };
        Self { fractal: fractal.clone(), slice: slice.clone(), mesh }
    }

    /// 0 if there is no mesh.
    pub(super) fn resolution(&self) -> u32 {
        self.mesh.as_ref().map_or(0, |(settings, _)| settings.resolution)
    }

    fn make(&self, resolution: u32, progress: &Progress) -> Result<Product, FractalError> {
        let started = Instant::now();
        progress.check()?;
        let field = Field::with_progress(&self.fractal, &self.slice, progress)?;
        let Some((settings, surface)) = &self.mesh else {
            return Ok(Product { field, mesh: None, statistics: None, time: started.elapsed() });
        };
        settings.validate()?;
        let mesh = FractalMesh::build_with_surface(
            &field,
            surface,
            &MeshSettings { resolution, ..*settings },
            progress,
        )?;
        let statistics = mesh.statistics();
        let mesh = Some(Mesh::from(mesh)).filter(|_| statistics.triangles > 0);
        let mesh = mesh.and_then(|mesh| mesh.compute_aabb().map(|aabb| (mesh, aabb)));
        Ok(Product { field, mesh, statistics: Some(statistics), time: started.elapsed() })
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
        converted
            .with_inserted_attribute(Self::ATTRIBUTE_POSITION, mesh.positions)
            .with_inserted_attribute(Self::ATTRIBUTE_NORMAL, mesh.normals)
            .with_inserted_indices(Indices::U32(mesh.indices))
    }
}

#[cfg(test)]
mod tests {
    use bevy::tasks::TaskPool;

    use super::*;

    #[test]
    fn dropping_a_job_cancels_its_work() {
        AsyncComputeTaskPool::get_or_init(TaskPool::new);
        let recipe = Recipe::new(&default(), &default(), RenderMode::mesh(1024), &default());
        let job = MeshingJob::start(recipe, Pass::Direct, 1024);
        let progress = job.progress.clone();
        assert!(!progress.is_cancelled());
        drop(job);
        assert!(progress.is_cancelled());
    }
}
