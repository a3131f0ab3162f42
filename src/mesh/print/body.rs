//! The largest piece of a solid, with its voids filled.

use glam::{IVec3, Vec3};

use crate::mesh::analysis::pieces::Shells;
use crate::mesh::extraction::lattice::Lattice;
use crate::solid::Solid;
use crate::{Bounds, FractalMesh, MeshSettings, PrintReport, Progress, Result};

pub(super) struct Body {
    pub(super) mesh: FractalMesh,
    pub(super) extent: Bounds,
    pub(super) lattice: Lattice,
    /// Of what was dropped and filled.
    pub(super) report: PrintReport,
}

impl Body {
    /// `None` if the solid is empty.
    pub(super) fn of(solid: &Solid, settings: &MeshSettings, progress: &Progress) -> Result<Option<Self>> {
        let whole = FractalMesh::of_solid(solid, settings, progress)?;
        let mut shells = Shells::of(&whole);
        let solids: Vec<_> =
            shells.all.iter().map(|shell| shell.volume).filter(|&volume| volume > 0.0).collect();
        let Some((_, dust)) = solids.split_first() else { return Ok(None) };
        let report = PrintReport {
            dropped_pieces: dust.len(),
            dropped_share: dust.iter().sum::<f64>() / solids.iter().sum::<f64>() + 0.0,
            filled_voids: shells.all.len() - solids.len(),
            ..PrintReport::default()
        };
        shells.all.truncate(1);
        let (mesh, lattice) = (shells.keep(&whole), Lattice::new(solid.clip.bounds, settings.resolution)?);
        Ok(mesh.bounds().map(|extent| Self { mesh, extent, lattice, report }))
    }

    /// The longest side.
    pub(super) fn size(&self) -> f64 {
        self.extent.size().max_element()
    }
}

/// Which samples of its lattice a body holds.
pub(super) struct Samples {
    pub(super) lattice: Lattice,
    inside: Vec<bool>,
}

impl Samples {
    /// Each row of samples enters or leaves the body at each vertex that lies on it.
    pub(super) fn of(&Body { ref mesh, lattice, .. }: &Body) -> Self {
        let mut samples = Self { lattice, inside: vec![false; lattice.counts.iter().product()] };
        for &position in &mesh.positions {
            let [one, other] = samples.edge_of(position.into());
            if let Some(after) = samples.index(one.max(other)).filter(|_| one.x != other.x) {
                samples.inside[after] ^= true;
            }
        }
        for row in samples.inside.chunks_mut(lattice.counts[0]) {
            (1..row.len()).for_each(|x| row[x] ^= row[x - 1]);
        }
        samples
    }

    /// Whether the sample nearest to `point` is inside.
    pub(super) fn hold(&self, point: Vec3) -> bool {
        self.is_inside(self.lattice.nearest(point))
    }

    /// The same for both ends of the lattice's edge that `point` is on. At a sample, both are that.
    #[inline]
    pub(super) fn hold_ends(&self, point: Vec3) -> [bool; 2] {
        let [one, other] = self.edge_of(point);
        [self.is_inside(one), self.is_inside(other)]
    }

    #[inline]
    fn edge_of(&self, point: Vec3) -> [IVec3; 2] {
        let near = self.lattice.nearest(point);
        let coordinate = |axis| self.lattice.coordinate(axis, near[axis]);
        let sample = Vec3::new(coordinate(0), coordinate(1), coordinate(2));
        [near, near + IVec3::from(point.cmpgt(sample)) - IVec3::from(point.cmplt(sample))]
    }

    #[inline]
    fn index(&self, sample: IVec3) -> Option<usize> {
        let ([columns, rows, planes], at) = (self.lattice.counts, sample.as_usizevec3());
        (at.x < columns && at.y < rows && at.z < planes).then(|| (at.z * rows + at.y) * columns + at.x)
    }

    #[inline]
    fn is_inside(&self, sample: IVec3) -> bool {
        self.index(sample).is_some_and(|index| self.inside[index])
    }
}
