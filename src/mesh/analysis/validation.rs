//! Checking a mesh whose arrays a caller may have filled.

use rayon::prelude::*;

use crate::mesh::FractalMesh;
use crate::support::limits::{MAX_MAGNITUDE, MAX_TRIANGLES};
use crate::{FractalError, Result};

impl FractalMesh {
    /// Positions and indices alone.
    pub(crate) fn validate_triangles(&self) -> Result<()> {
        let is_finite =
            |block: &[f32]| block.iter().fold(true, |all, part| all & (part.abs() <= MAX_MAGNITUDE as f32));
        let highest = self.indices.par_chunks(1 << 16).filter_map(|block| block.iter().copied().max()).max();
        let is_sound = self.indices.len().is_multiple_of(3)
            && highest.is_none_or(|vertex| (vertex as usize) < self.positions.len())
            && self.positions.as_flattened().par_chunks(1 << 16).all(is_finite);
        is_sound.then_some(()).ok_or_else(|| {
            FractalError::Setting("the mesh has a vertex that is missing or not finite".to_owned())
        })
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let vertices = self.positions.len();
        let arrays = [
            ("normals", self.normals.len(), false),
            ("traps", self.traps.len(), true),
            ("colors", self.colors.len(), true),
        ];
        match arrays
            .into_iter()
            .find(|&(_, length, is_optional)| length != vertices && !(is_optional && length == 0))
        {
            Some((name, length, _)) => {
                Err(FractalError::Setting(format!("the mesh has {vertices} positions but {length} {name}")))
            }
            None => self.validate_triangles(),
        }
    }
}

/// The triangles of a scene's meshes so far.
#[derive(Default)]
pub(crate) struct TriangleCount(usize);

impl TriangleCount {
    pub(crate) fn add(&mut self, mesh: &FractalMesh) -> Result<()> {
        self.0 += mesh.triangles().len();
        (self.0 <= MAX_TRIANGLES).then_some(()).ok_or_else(|| too_many_triangles(MAX_TRIANGLES))
    }
}

pub(crate) fn too_many_triangles(limit: usize) -> FractalError {
    FractalError::TooLarge(format!(
        "there would be more than the limit of {limit} triangles; lower the resolution or the iterations"
    ))
}

#[cfg(test)]
mod tests {
    use crate::{FractalMesh, Surface};

    #[test]
    fn arrays_that_disagree_are_refused_and_not_read() {
        let sound =
            FractalMesh::of_triangles(vec![[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], vec![0, 1, 2]);
        assert_eq!(sound.clone().paint(&Surface::marble()), Ok(()));
        for (mut mesh, words) in [
            (FractalMesh { colors: vec![[1.0; 3]], ..sound.clone() }, "1 colors"),
            (FractalMesh { normals: Vec::new(), ..sound.clone() }, "0 normals"),
            (FractalMesh { indices: vec![0, 1, 3], ..sound.clone() }, "missing"),
            (FractalMesh { indices: vec![0, 1], ..sound.clone() }, "missing"),
            (FractalMesh { positions: vec![[f32::NAN; 3]; 3], ..sound.clone() }, "finite"),
        ] {
            assert!(!mesh.is_closed());

            assert!(mesh.simplified(4, &crate::Progress::new()).is_err());

            assert!(mesh.paint(&Surface::marble()).unwrap_err().to_string().contains(words));
        }
    }
}
