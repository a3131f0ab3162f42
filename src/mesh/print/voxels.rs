//! A solid as one number for each sample of a lattice.

use std::collections::VecDeque;

use glam::{IVec3, Vec3};
use rayon::prelude::*;

use crate::algebra::{BATCH, Points, Row};
use crate::mesh::extraction::lattice::Lattice;
use crate::solid::Solid;
use crate::support::memory::zeroed;
use crate::{Progress, Result};

/// It has an empty cell beyond each face, so that all outside air is connected.
pub(super) struct Voxels<T> {
    pub(super) cells: Vec<T>,
    counts: [usize; 3],
    /// Where cell 0 is.
    corner: Vec3,
    pub(super) spacing: f32,
}

impl Voxels<u8> {
    /// 1 where the solid is, and 0 elsewhere.
    pub(super) fn sample(solid: &Solid, lattice: &Lattice, progress: &Progress) -> Result<Self> {
        let counts = lattice.counts.map(|count| count + 2);
        let mut cells = zeroed(counts.iter().product())?;
        let planes = cells.par_chunks_mut(counts[0] * counts[1]).skip(1).take(lattice.counts[2]);
        planes.enumerate().for_each(|(z, plane)| {
            let (mut sampler, z) = (solid.sampler(progress), Row([lattice.coordinate(2, z as i32); BATCH]));
            for (y, row) in plane
                .chunks_mut(counts[0])
                .skip(1)
                .take(lattice.counts[1])
                .enumerate()
                .take_while(|_| !progress.is_cancelled())
            {
                let y = Row([lattice.coordinate(1, y as i32); BATCH]);
                for (batch, cells) in row[1..=lattice.counts[0]].chunks_mut(BATCH).enumerate() {
                    let x = Row::from_fn(|n| lattice.coordinate(0, (batch * BATCH + n) as i32));
                    let inside = sampler.contains(Points([&x, &y, &z]), u64::MAX);
                    cells.iter_mut().enumerate().for_each(|(n, cell)| *cell = (inside >> n & 1) as u8);
                }
            }
        });
        let corner = Vec3::from([0, 1, 2].map(|axis| lattice.coordinate(axis, -1)));
        progress.check().map(|()| Self { cells, counts, corner, spacing: lattice.spacing })
    }

    /// Changes the region of equal cells around `start` to `to`, and calls `visit` with each.
    pub(super) fn flood(&mut self, start: usize, to: u8, mut visit: impl FnMut(usize)) {
        let (from, strides) = (std::mem::replace(&mut self.cells[start], to), self.strides());
        let mut waiting = VecDeque::from([start]);
        while let Some(cell) = waiting.pop_front() {
            visit(cell);
            // A step off the end of a row lands in the empty border, which is all one region anyway.
            for beside in strides.into_iter().flat_map(|stride| [cell + stride, cell.wrapping_sub(stride)]) {
                if let Some(value) = self.cells.get_mut(beside).filter(|value| **value == from) {
                    *value = to;
                    waiting.push_back(beside);
                }
            }
        }
    }

    /// The square of each cell's distance, in cells, from the nearest that `is_air`. It is exact up to `reach`.
    pub(super) fn squared_depths(
        &self,
        is_air: impl Fn(u8) -> bool + Sync,
        reach: u16,
        progress: &Progress,
    ) -> Result<Voxels<u16>> {
        let mut depths: Vec<_> =
            self.cells.par_iter().map(|&cell| if is_air(cell) { 0 } else { reach * reach }).collect();
        let mut deeper = zeroed(depths.len())?;
        for stride in self.strides() {
            deeper.par_chunks_mut(1 << 14).enumerate().filter(|_| !progress.is_cancelled()).for_each(
                |(block, out)| {
                    let first = block << 14;
                    out.copy_from_slice(&depths[first..][..out.len()]);
                    for step in 1..reach {
                        let offset = usize::from(step) * stride;
                        let lower = |(out, &beside): (&mut u16, &u16)| {
                            *out = (*out).min(beside.saturating_add(step * step))
                        };
                        out.iter_mut().zip(depths.get(first + offset..).unwrap_or_default()).for_each(lower);
                        out.iter_mut()
                            .skip(offset.saturating_sub(first))
                            .zip(&depths[first.saturating_sub(offset)..])
                            .for_each(lower);
                    }
                },
            );
            std::mem::swap(&mut depths, &mut deeper);
        }
        progress.check().map(|()| Voxels {
            cells: depths,
            counts: self.counts,
            corner: self.corner,
            spacing: self.spacing,
        })
    }
}

impl<T: Copy + Default> Voxels<T> {
    /// From one cell to the next along x, y and z.
    pub(super) fn strides(&self) -> [usize; 3] {
        [1, self.counts[0], self.counts[0] * self.counts[1]]
    }

    pub(super) fn place(&self, cell: usize) -> Vec3 {
        let strides = self.strides();
        self.corner
            + self.spacing
                * Vec3::from([0, 1, 2].map(|axis| (cell / strides[axis] % self.counts[axis]) as f32))
    }

    /// The eight cells around `point`, each with its weight.
    pub(super) fn around(&self, point: Vec3) -> impl Iterator<Item = (T, f32)> {
        let place = (point - self.corner) / self.spacing;
        let (low, share, strides) = (place.floor().as_ivec3(), place - place.floor(), self.strides());
        (0..8).map(move |corner| {
            let is_high = glam::BVec3::from([1, 2, 4].map(|bit| corner & bit != 0));
            let at = (low + IVec3::from(is_high)).max(IVec3::ZERO);
            let cell = (0..3)
                .map(|axis| (at[axis] as usize).min(self.counts[axis] - 1) * strides[axis])
                .sum::<usize>();
            (self.cells[cell], Vec3::select(is_high, share, 1.0 - share).element_product())
        })
    }
}
