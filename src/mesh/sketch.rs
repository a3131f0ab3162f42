//! Edges and points as triangles, so that every back end can draw them with light and shadow.

use glam::Vec3;

use super::FractalMesh;
use crate::support::limits::MAX_SKETCH_TRIANGLES;
use crate::{FractalError, Result};

/// The share of the way to a triangle's middle that its wire covers.
const WIRE: f32 = 0.16;

const OCTAHEDRON: [Vec3; 6] = [Vec3::X, Vec3::Y, Vec3::Z, Vec3::NEG_X, Vec3::NEG_Y, Vec3::NEG_Z];
const OCTAHEDRON_FACES: [u32; 24] = [0, 1, 2, 1, 3, 2, 3, 4, 2, 4, 0, 2, 1, 0, 5, 3, 1, 5, 4, 3, 5, 0, 4, 5];
const FRAME_FACES: [u32; 18] = [0, 1, 4, 0, 4, 3, 1, 2, 5, 1, 5, 4, 2, 0, 3, 2, 3, 5];

impl FractalMesh {
    /// Six vertices for each of `sources`' sixes, with `faces` among them.
    fn of_sixes(&self, count: usize, source: impl Fn(usize) -> u32, faces: &[u32]) -> Result<Self> {
        if count * faces.len() / 3 > MAX_SKETCH_TRIANGLES {
            return Err(FractalError::TooLarge(
                "there are too many edges or vertices to draw each one; lower the resolution".to_owned(),
            ));
        }
        let indices = (0..count as u32).flat_map(|six| faces.iter().map(move |corner| 6 * six + corner));
        Ok(self.rearranged(&(0..6 * count).map(source).collect::<Vec<_>>(), indices.collect()))
    }

    /// Each triangle with its middle cut out.
    pub(crate) fn wireframe(&self) -> Result<Self> {
        let mut frames =
            self.of_sixes(self.triangles().len(), |n| self.indices[n / 6 * 3 + n % 3], &FRAME_FACES)?;
        for six in frames.positions.chunks_mut(6) {
            let middle = six[..3].iter().copied().map(Vec3::from).sum::<Vec3>() / 3.0;
            six[3..].iter_mut().for_each(|inner| *inner = Vec3::from(*inner).lerp(middle, WIRE).into());
        }
        Ok(frames)
    }

    /// A bead at each vertex, and nothing else.
    pub(crate) fn beads(&self, radius: f32) -> Result<Self> {
        let mut beads = self.of_sixes(self.positions.len(), |n| (n / 6) as u32, &OCTAHEDRON_FACES)?;
        beads.normals =
            OCTAHEDRON.iter().cycle().take(beads.positions.len()).map(|&way| way.into()).collect();
        for (position, &way) in beads.positions.iter_mut().zip(&beads.normals) {
            *position = (Vec3::from(*position) + radius * Vec3::from(way)).into();
        }
        Ok(beads)
    }
}
