//! Where the samples lie.

use glam::{IVec3, Vec3};

use crate::{Bounds, FractalError, Result};

/// One sample in the middle of each cubic cell of the bounds. Samples beyond them count as
/// outside, which closes the mesh; vertices on the way there are moved back onto the bounds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lattice {
    pub(crate) counts: [usize; 3],
    pub(crate) spacing: f32,
    center: [f32; 3],
    /// The index at `center`. Lattices that differ by whole numbers here have the very same samples.
    middle: [f32; 3],
    pub(crate) min: [f32; 3],
    pub(crate) max: [f32; 3],
    /// The least share of an edge between a vertex and either end, so that in `f32` no two
    /// vertices coincide and no triangle has zero area.
    pub(crate) margin: f32,
}

impl Lattice {
    pub(crate) fn new(bounds: Bounds, resolution: u32) -> Result<Self> {
        let spacing = bounds.size().max_element() / f64::from(resolution);
        let reach = bounds.reach() + spacing;
        let least_gap = 4.0 * f64::from(f32::EPSILON) * reach;
        if spacing.min(bounds.size().min_element()) < 8.0 * least_gap {
            return Err(FractalError::Setting(format!(
                "the bounds or their cells are too small for a mesh's 32-bit coordinates, which need {:.1e} \
                 at this distance from the origin; widen the bounds or lower the resolution",
                8.0 * least_gap
            )));
        }
        let counts = bounds.size().to_array().map(|side| ((side / spacing).round() as usize).max(1));
        Ok(Self {
            counts,
            middle: counts.map(|count| (count - 1) as f32 / 2.0),
            spacing: spacing as f32,
            center: bounds.center().as_vec3().to_array(),
            min: bounds.min.as_vec3().to_array(),
            max: bounds.max.as_vec3().to_array(),
            margin: (least_gap / spacing).max(1.0 / 1024.0) as f32,
        })
    }

    /// The indices of the sample nearest to `point`, which are no less than −1.
    #[inline]
    pub(crate) fn nearest(&self, point: Vec3) -> IVec3 {
        let place = (point - Vec3::from(self.center)) / self.spacing + Vec3::from(self.middle);
        (place + 1.5).clamp(Vec3::ZERO, Vec3::splat(1e6)).as_ivec3() - 1
    }

    /// The coordinate of sample `index`, which may be one past either end.
    #[inline(always)]
    pub(crate) fn coordinate(&self, axis: usize, index: i32) -> f32 {
        self.center[axis] + (index as f32 - self.middle[axis]) * self.spacing
    }
}
