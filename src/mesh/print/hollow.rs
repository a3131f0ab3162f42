//! Cavities: all of a body that is farther than a wall from its mesh.
//!
//! The depth is measured from the mesh, since a formula's own estimate of it is rough, and knows nothing of
//! filled voids.

use std::sync::Arc;

use glam::{USizeVec3, Vec3};
use rayon::prelude::*;

use super::body::{Body, Samples};
use super::drains::Drain;
use crate::algebra::{BATCH, Points};
use crate::solid::Edit;
use crate::{Progress, Result};

/// Depths are kept on a grid with so many cells to a wall, unless the mesh's own are coarser.
const CELLS_TO_A_WALL: f32 = 4.0;
/// The most cells of a row that one vertex is near to.
const WINDOW: usize = 16;

pub(super) struct Depths {
    pub(super) samples: Samples,
    /// The squares of the distances to the nearest vertex, in units of `unit`. The rest are at the most.
    squares: Vec<u16>,
    unit: f32,
    counts: USizeVec3,
    corner: Vec3,
    spacing: f32,
    /// The square of the depth at which a cavity begins.
    threshold: f32,
}

impl Depths {
    pub(super) fn of(body: &Body, wall: f32, progress: &Progress) -> Result<Self> {
        let cell = body.lattice.spacing;
        let spacing = cell.max(wall / CELLS_TO_A_WALL);
        // A triangle may be nearer than its corners, and a depth between those of the grid less than it seems.
        let threshold = (wall + cell / 32.0).powi(2) + 0.75 * cell * cell + 0.5 * spacing * spacing;
        let (corner, reach) = (body.extent.min.as_vec3(), threshold.sqrt() / spacing + 3f32.sqrt());
        let counts = (body.extent.size().as_vec3() / spacing).as_usizevec3() + USizeVec3::new(WINDOW, 2, 2);
        let scale = f32::from(u16::MAX) / (reach * reach);

        let mut vertices: Vec<_> =
            body.mesh.positions.iter().map(|&it| (Vec3::from(it) - corner) / spacing).collect();
        vertices.par_sort_unstable_by(|one, other| one.z.total_cmp(&other.z));
        let mut squares = vec![u16::MAX; counts.element_product()];
        squares.par_chunks_mut(counts.x * counts.y).enumerate().for_each(|(z, plane)| {
            let [first, end] =
                [-reach, reach].map(|off| vertices.partition_point(|it| it.z < z as f32 + off));
            for vertex in vertices[first..end].iter().take_while(|_| !progress.is_cancelled()) {
                let left = (vertex.x - reach) as usize;
                let along: [u16; WINDOW] =
                    std::array::from_fn(|n| (((left + n) as f32 - vertex.x).powi(2) * scale) as u16);
                for y in (vertex.y - reach + 1.0) as usize..counts.y.min((vertex.y + reach + 1.0) as usize) {
                    let across =
                        (((y as f32 - vertex.y).powi(2) + (z as f32 - vertex.z).powi(2)) * scale) as u16;
                    for (square, along) in plane[y * counts.x + left..][..WINDOW].iter_mut().zip(along) {
                        *square = along.saturating_add(across).min(*square);
                    }
                }
            }
        });
        let (samples, unit) = (Samples::of(body), spacing * spacing / scale);
        progress.check().map(|()| Self { samples, squares, unit, counts, corner, spacing, threshold })
    }

    /// For a point of the body, the square of its depth over that of a wall. It is over 1 in a cavity.
    #[inline]
    pub(super) fn at(&self, point: Vec3) -> f32 {
        let place = ((point - self.corner) / self.spacing).max(Vec3::ZERO);
        let low = place.as_usizevec3().min(self.counts - 2);
        let (share, [row, plane]) = (place - low.as_vec3(), [self.counts.x, self.counts.x * self.counts.y]);
        let mix = |one: f32, other: f32, share: f32| one + (other - one) * share;
        let along = |at: usize| mix(self.squares[at].into(), self.squares[at + 1].into(), share.x);
        let across = |at: usize| mix(along(at), along(at + row), share.y);
        let first = low.z * plane + low.y * row + low.x;
        mix(across(first), across(first + plane), share.z) * (self.unit / self.threshold)
    }
}

/// The body alone, less its cavities and drains.
#[derive(Clone)]
pub(super) struct Hollow {
    pub(super) depths: Arc<Depths>,
    pub(super) drains: Vec<Drain>,
}

impl Edit for Hollow {
    fn apply(&self, Points([x, y, z]): Points<'_>, before: &mut dyn FnMut() -> u64) -> u64 {
        let (mut inside, mut on_the_surface) = (0, 0);
        for n in 0..BATCH {
            let point = Vec3::new(x[n], y[n], z[n]);
            let [one, other] = self.depths.samples.hold_ends(point);
            if (one || other)
                && self.depths.at(point) <= 1.0
                && self.drains.iter().all(|it| it.distance(point) > 0.0)
            {
                *if one && other { &mut inside } else { &mut on_the_surface } |= 1 << n;
            }
        }
        inside | if on_the_surface == 0 { 0 } else { on_the_surface & before() }
    }
}
