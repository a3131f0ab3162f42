//! Measuring a finished print.

use std::f64::consts::{PI, TAU};

use glam::{DVec3, Vec3, Vec3Swizzles};
use rayon::prelude::*;

use crate::FractalMesh;
use crate::mesh::analysis::bvh::{Bvh, Side};
use crate::mesh::normals::area_vector;

const THICKNESS_PROBES: usize = 20_000;
/// What lies this near the bed, as a share of the size, is on it.
const ON_THE_BED: f64 = 2e-5;
/// The least sole that a print stands on, as a share of its size squared.
const LEAST_SOLE: f64 = 0.005;

/// What was done to a print, and what to watch for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PrintReport {
    /// Separate solids in the result: 1, or 0 if the set is empty.
    pub pieces: usize,
    /// Loose pieces that were left out.
    pub dropped_pieces: usize,
    /// The share of the set's volume that they held.
    pub dropped_share: f64,
    /// Sealed voids of the fractal's own that were filled.
    pub filled_voids: usize,
    /// Cavities that hollowing made.
    pub cavities: usize,
    /// Those of them that have no way out.
    pub sealed_cavities: usize,
    /// The share of the surface under which there is less material than
    /// [`PrintSettings::thin`](crate::PrintSettings::thin).
    pub thin_share: f64,
    /// The error of simplifying, as a share of the size.
    pub error: f64,
    /// Cavities that were left solid, since any drain would have broken the print.
    pub undrained_cavities: usize,
    /// The area that lies on the bed, in mm².
    pub sole: f64,
    /// Whether there is a sole to speak of, and the centre of mass is above it.
    pub stands: bool,
    /// The least distance from a cavity to the outside, in millimetres, away from the drains.
    pub thinnest_wall: Option<f64>,
    /// Triangles that pass through another or have no area.
    pub faulty_triangles: usize,
}

impl FractalMesh {
    /// The area on z = 0 of a print of this `size`, and whether the print stands on it.
    pub(super) fn sole(&self, size: f64) -> (f64, bool) {
        let is_low = |&vertex: &u32| f64::from(self.positions[vertex as usize][2]) < ON_THE_BED * size;
        let sole: Vec<_> = self.triangles().iter().filter(|triangle| triangle.iter().all(is_low)).collect();
        let areas = sole.iter().map(|triangle| f64::from(-area_vector(&self.positions, triangle).z) / 2.0);
        let (area, center) = (areas.sum::<f64>().max(0.0), self.center_of_mass().xy());
        // The centre is within the sole's hull if no half of the view from it is empty.
        let corners = sole.iter().flat_map(|&&triangle| self.corners(triangle));
        let mut angles: Vec<_> = corners.map(|corner| (corner.xy().as_dvec2() - center).to_angle()).collect();
        angles.sort_by(f64::total_cmp);
        angles.extend(angles.first().map(|first| first + TAU));
        (area, area >= LEAST_SOLE * size * size && angles.windows(2).all(|pair| pair[1] - pair[0] < PI))
    }

    /// By rays that go straight in from evenly chosen triangles.
    pub(super) fn share_thinner_than(&self, limit: f64) -> f64 {
        let (bvh, stride) = (Bvh::new(self), self.triangles().len().div_ceil(THICKNESS_PROBES).max(1));
        let probes: Vec<_> = self
            .triangles()
            .par_iter()
            .step_by(stride)
            .map(|triangle| {
                let (inward, area) =
                    (-area_vector(&self.positions, triangle).as_dvec3()).normalize_and_length();
                let middle = self.corners(*triangle).into_iter().map(Vec3::as_dvec3).sum::<DVec3>() / 3.0;
                (area, bvh.cast(middle, inward, limit, Side::Inner).is_some())
            })
            .collect();
        let thin: f64 = probes.iter().map(|&(area, is_thin)| if is_thin { area } else { 0.0 }).sum();
        thin / probes.iter().map(|probe| probe.0).sum::<f64>().max(f64::MIN_POSITIVE)
    }
}
