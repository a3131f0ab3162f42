//! Bringing a mesh down to a number of triangles.

use std::collections::HashMap;

use glam::Vec3;

use super::collapse::collapse;
use super::repair::manifold;
use crate::mesh::FractalMesh;
use crate::mesh::analysis::pieces::Shells;
use crate::mesh::editing::proper;
use crate::support::error::require_within;
use crate::support::limits::MAX_TRIANGLES;
use crate::{Progress, Result};

/// A piece is worth keeping only if it can have about this many triangles.
pub(super) const TRIANGLES_PER_PIECE: usize = 24;

/// What simplifying cost.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Simplification {
    /// About how far the surface moved at most, with changes of colour, as a share of its longest side.
    pub error: f64,
    /// The loose pieces that were left out, smallest first.
    pub dropped_pieces: usize,
}

impl FractalMesh {
    /// A mesh of at most `triangles`, with the same colours. A closed mesh stays closed.
    ///
    /// # Errors
    /// If `triangles` is under 4, the mesh's arrays disagree, `progress` is cancelled, or the `simplify` feature is off.
    pub fn simplified(&self, triangles: usize, progress: &Progress) -> Result<(Self, Simplification)> {
        self.simplified_around(triangles, |_| false, progress)
    }

    /// The same, but a vertex that `is_locked` stays unless there is no other way.
    pub(crate) fn simplified_around(
        &self,
        triangles: usize,
        is_locked: impl Fn(&[f32; 3]) -> bool,
        progress: &Progress,
    ) -> Result<(Self, Simplification)> {
        require_within("the number of triangles", triangles, 4..=MAX_TRIANGLES)?;
        // meshoptimizer trusts the lengths of the arrays.
        self.validate()?;
        let mut cost = Simplification::default();
        if self.triangles().len() <= triangles {
            return Ok((self.clone(), cost));
        }
        let (is_flat, mut mesh) = (self.is_flat(), self.welded(progress)?.into_owned());
        let mut shells = Shells::of(&mesh);
        let pieces = shells.all.len();
        shells.all.sort_by(|one, other| other.volume.abs().total_cmp(&one.volume.abs()));
        shells.all.truncate((triangles / TRIANGLES_PER_PIECE).max(1));
        mesh = shells.keep(&mesh);

        // Collapsing edges can stall on a tangle of handles. Merging all within a cell cannot.
        let mut cells = 4.0 * (triangles as f32).sqrt();
        while mesh.triangles().len() > triangles {
            progress.check()?;
            let locks: Vec<_> = mesh.positions.iter().map(&is_locked).collect();
            let (before, (indices, error)) = (mesh.indices.len(), collapse(&mesh, &locks, triangles)?);
            mesh = repaired(&mesh, indices);
            cost.error += f64::from(error);
            if mesh.triangles().len() > triangles && mesh.indices.len() > before * 9 / 10 {
                mesh = repaired(&mesh, cluster(&mesh, cells));
                cost.error = cost.error.max(1.0 / f64::from(cells));
                cells *= 0.8;
            }
        }
        cost.dropped_pieces = pieces - shells.all.len();
        mesh.renew_normals();
        progress.advance(1.0);
        Ok((if is_flat { mesh.flattened() } else { mesh }, cost))
    }
}

fn repaired(mesh: &FractalMesh, indices: Vec<u32>) -> FractalMesh {
    manifold(mesh, &indices)
        .unwrap_or_else(|| mesh.with_triangles(proper(&indices).flatten().copied().collect()))
}

/// The indices, with one vertex standing for all in each of `cells` along the longest side.
fn cluster(mesh: &FractalMesh, cells: f32) -> Vec<u32> {
    let Some(bounds) = mesh.bounds() else { return Vec::new() };
    let (corner, scale) = (bounds.min.as_vec3(), cells / bounds.size().max_element() as f32);
    let mut first_in = HashMap::new();
    let cell_of = |vertex: u32| ((Vec3::from(mesh.positions[vertex as usize]) - corner) * scale).as_uvec3();
    mesh.indices.iter().map(|&vertex| *first_in.entry(cell_of(vertex)).or_insert(vertex)).collect()
}
