//! The outside of a solid, in a form that a few triangles can follow.

use super::decimation::TRIANGLES_PER_PIECE;
use crate::mesh::analysis::pieces::Shells;
use crate::solid::Solid;
use crate::{FractalMesh, MeshSettings, Normals, Progress, Result};

/// With fewer for each of its holes, a mesh is simplified into shards.
const TRIANGLES_PER_HOLE: usize = 32;
/// In cells. It closes the holes that are smaller than one.
const DETAIL: f64 = 0.5;
const COARSEST: u32 = 12;

impl FractalMesh {
    /// A mesh with no cavities, which can be simplified to so many `triangles`, and its resolution. A solid with too
    /// many holes is meshed ever more coarsely, with those closed over.
    pub(crate) fn hull(
        mut solid: Solid,
        settings: MeshSettings,
        triangles: usize,
        progress: &Progress,
    ) -> Result<(Self, u32)> {
        let is_flat = settings.normals == Normals::Flat;
        let mut settings = if is_flat { settings.with_normals(Normals::Smooth) } else { settings };
        loop {
            let whole = Self::of_solid(&solid, &settings, &progress.part(0.0))?;
            let mut shells = Shells::of(&whole);
            shells.all.retain(|shell| shell.volume > 0.0);
            shells.all.truncate((triangles / TRIANGLES_PER_PIECE).max(1));
            let mesh = shells.keep(&whole);
            // By Euler's formula.
            let holes =
                (4 * shells.all.len() + mesh.triangles().len()).saturating_sub(2 * mesh.positions.len()) / 4;
            if holes <= triangles / TRIANGLES_PER_HOLE || settings.resolution <= COARSEST {
                return Ok((if is_flat { mesh.flattened() } else { mesh }, settings.resolution));
            }
            (solid.mesh_detail, settings.resolution) =
                (solid.mesh_detail.max(DETAIL), settings.resolution * 3 / 4);
        }
    }
}
