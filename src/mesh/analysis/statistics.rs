//! Measuring a finished mesh.

use glam::{DVec3, DVec4, Vec3};
use rayon::prelude::*;

use crate::mesh::FractalMesh;
use crate::{Progress, Result};

/// Triangles or vertices to a task. It is fixed, so that sums are the same at any thread count.
const BLOCK: usize = 1 << 14;

/// The size of a mesh. In Bevy, the plugin keeps it as a component beside the mesh.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "plugin", derive(bevy::ecs::component::Component, bevy::reflect::Reflect))]
#[non_exhaustive]
pub struct MeshStatistics {
    /// The number of triangles. It is 0 when nothing is inside the bounds.
    pub triangles: usize,
    /// The number of vertices.
    pub vertices: usize,
    /// The volume enclosed.
    pub volume: f64,
    /// The area of the surface.
    pub area: f64,
}

impl MeshStatistics {
    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            triangles: self.triangles + other.triangles,
            vertices: self.vertices + other.vertices,
            volume: self.volume + other.volume,
            area: self.area + other.area,
        }
    }
}

impl FractalMesh {
    /// Counts and measures the mesh.
    ///
    /// # Panics
    /// If an index has been changed to one that no position has.
    pub fn statistics(&self) -> MeshStatistics {
        // From a vertex, not the origin, which may be far away.
        self.statistics_about(self.positions.first().map_or(DVec3::ZERO, |&first| Vec3::from(first).into()))
    }

    /// With the volume of the cones from `apex`. Those of the parts of a closed mesh sum to its own.
    pub(crate) fn statistics_about(&self, apex: DVec3) -> MeshStatistics {
        let position = |vertex: u32| Vec3::from(self.positions[vertex as usize]).as_dvec3();
        let measure = |triangles: &[[u32; 3]]| {
            triangles.iter().fold((0.0, 0.0), |(volume, area), triangle| {
                let [a, b, c] = triangle.map(position);
                let normal = (b - a).cross(c - a);
                (volume + (a - apex).dot(normal) / 6.0, area + normal.length() / 2.0)
            })
        };
        let blocks: Vec<_> = self.triangles().par_chunks(BLOCK).map(measure).collect();
        let (volume, area) = blocks.iter().fold((0.0, 0.0), |sum, block| (sum.0 + block.0, sum.1 + block.1));
        MeshStatistics { triangles: self.triangles().len(), vertices: self.positions.len(), volume, area }
    }

    /// Of the volume enclosed, which must not be 0.
    pub(crate) fn center_of_mass(&self) -> DVec3 {
        let origin = Vec3::from(self.positions[0]);
        let moment = |&triangle: &[u32; 3]| {
            let [a, b, c] = self.corners(triangle).map(|corner| (corner - origin).as_dvec3());
            ((a + b + c) / 4.0).extend(1.0) * a.dot(b.cross(c))
        };
        let sum: DVec4 = self.triangles().iter().map(moment).sum();
        origin.as_dvec3() + sum.truncate() / sum.w
    }

    /// Whether each directed edge occurs exactly once, and its reverse too. If no triangles share
    /// a vertex, as with flat normals, vertices at the same place count as one.
    pub fn is_closed(&self) -> bool {
        self.validate_triangles().is_ok() && self.check_closed(&Progress::new()) == Ok(true)
    }

    /// [`is_closed`](Self::is_closed), which takes seconds on the largest meshes, with progress.
    pub(crate) fn check_closed(&self, progress: &Progress) -> Result<bool> {
        if !self.is_flat() {
            return edges_pair_up(self.triangles(), self.positions.len(), progress);
        }
        edges_pair_up(self.welded_indices(progress)?.as_chunks().0, self.positions.len(), progress)
    }
}

/// Sorts the edges of one block of vertices at a time, so that the check needs little memory.
fn edges_pair_up(triangles: &[[u32; 3]], vertices: usize, progress: &Progress) -> Result<bool> {
    let reach = |block: &[[u32; 3]]| {
        block
            .as_flattened()
            .iter()
            .fold((u32::MAX, 0), |(low, high), &vertex| (low.min(vertex), high.max(vertex)))
    };
    let reaches: Vec<_> = triangles.par_chunks(BLOCK).map(reach).collect();
    let all_pair_up = (0..vertices).into_par_iter().step_by(BLOCK).all(|first| {
        let own = first as u32..(first + BLOCK) as u32;
        let near = triangles
            .chunks(BLOCK)
            .zip(&reaches)
            .filter(|&(_, &(low, high))| low < own.end && high >= own.start);
        let mut edges = Vec::new();
        for &[a, b, c] in near.flat_map(|(block, _)| block) {
            for (from, to) in [(a, b), (b, c), (c, a)] {
                let (low, high) = (from.min(to), from.max(to));
                if own.contains(&low) {
                    edges
                        .push(u64::from(low - own.start) << 33 | u64::from(high) << 1 | u64::from(from < to));
                }
            }
        }
        edges.sort_unstable();
        let (pairs, odd_one) = edges.as_chunks();
        progress.advance(BLOCK as f64 / vertices as f64);
        // A third use of an edge would sort between or beside these two, and spoil a pair.
        odd_one.is_empty() && pairs.iter().all(|&[back, forth]| back ^ forth == 1) && !progress.is_cancelled()
    });
    progress.check().map(|()| all_pair_up)
}
