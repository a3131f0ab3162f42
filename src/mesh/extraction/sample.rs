//! A plane of the lattice as bits.

use std::ops::Range;

use super::lattice::Lattice;
use crate::algebra::{BATCH, Points, Row, TILE, set_bits};
use crate::solid::{Solid, SolidSampler};
use crate::{Field, Progress, Result, Surface};

/// From a tile's first sample to its middle, in cells.
const HALF_TILE: f32 = (TILE - 1) as f32 / 2.0;

/// How a plane lies in memory: rows of bits along x, with an empty row before and after, and empty
/// bytes at both ends of each row.
#[derive(Clone, Copy)]
pub(crate) struct PlaneLayout {
    pub(crate) row_bytes: usize,
    pub(crate) rows: usize,
}

impl PlaneLayout {
    pub(crate) fn new(lattice: &Lattice) -> Self {
        Self { row_bytes: 1 + lattice.counts[0] / 8 + 8, rows: lattice.counts[1] + 2 }
    }

    pub(crate) fn bytes(self) -> usize {
        self.row_bytes * self.rows
    }
}

/// The coordinates of tiles, which are the same in every plane.
pub(crate) struct Tiles<'a> {
    lattice: &'a Lattice,
    /// Each column's x, and the bits of its samples that exist.
    columns: Vec<(Row, u64)>,
    strips: Vec<(Row, u64)>,
    /// The x and y of each tile's middle, strip after strip.
    middles: Vec<[Row; 2]>,
}

impl<'a> Tiles<'a> {
    pub(crate) fn new(lattice: &'a Lattice) -> Self {
        let along = |axis: usize, offset: fn(usize) -> usize| {
            let count = lattice.counts[axis];
            let tile = move |first| {
                let coordinates = Row::from_fn(|n| lattice.coordinate(axis, (first + offset(n)) as i32));
                let exists = (0..BATCH).map(|n| u64::from(first + offset(n) < count) << n).sum();
                (coordinates, exists)
            };
            (0..count).step_by(TILE).map(tile).collect()
        };
        let (columns, strips): (Vec<_>, Vec<_>) = (along(0, |n| n % TILE), along(1, |n| n / TILE));
        let middle =
            |axis, tile: usize| lattice.coordinate(axis, (tile * TILE) as i32) + HALF_TILE * lattice.spacing;
        let middles = (0..columns.len() * strips.len()).step_by(BATCH).map(|first| {
            [
                Row::from_fn(|n| middle(0, (first + n) % columns.len())),
                Row::from_fn(|n| middle(1, (first + n) / columns.len())),
            ]
        });
        Self { lattice, middles: middles.collect(), columns, strips }
    }

    /// Fills `plane` with the samples at index `z`, and returns the rows outside which it is empty. It
    /// stops early if cancelled.
    pub(crate) fn sample(
        &self,
        z: usize,
        sampler: &mut SolidSampler<'_>,
        progress: &Progress,
        plane: &mut [u8],
    ) -> Range<usize> {
        plane.fill(0);
        let mut rows = 0..0;
        if z >= self.lattice.counts[2] {
            return rows;
        }
        let row_bytes = PlaneLayout::new(self.lattice).row_bytes;
        let z = Row([self.lattice.coordinate(2, z as i32); BATCH]);
        let radius = f64::from(std::f32::consts::SQRT_2 * HALF_TILE * self.lattice.spacing);
        for (batch, [x, y]) in self.middles.iter().enumerate() {
            for place in set_bits(sampler.may_hold(Points([x, y, &z]), radius)) {
                let tile = batch * BATCH + place;
                let (strip, column) = (tile / self.columns.len(), tile % self.columns.len());
                if strip >= self.strips.len() || progress.is_cancelled() {
                    return rows;
                }
                let ((x, columns_exist), (y, rows_exist)) = (&self.columns[column], &self.strips[strip]);
                let inside = sampler.contains(Points([x, y, &z]), rows_exist & columns_exist);
                if inside != 0 {
                    rows =
                        if rows.is_empty() { 1 + strip * TILE } else { rows.start }..1 + (strip + 1) * TILE;
                    for (byte, bits) in plane[(1 + strip * TILE) * row_bytes + 1 + column..]
                        .iter_mut()
                        .step_by(row_bytes)
                        .zip(inside.to_le_bytes())
                    {
                        *byte = bits;
                    }
                }
            }
        }
        rows
    }
}

impl Field {
    /// The first stage of meshing alone, on one thread, for benchmarks: how many samples are inside.
    #[doc(hidden)]
    pub fn count_inside(&self, resolution: u32) -> Result<u64> {
        let (lattice, progress) = (Lattice::new(self.bounds, resolution)?, Progress::new());
        let solid = Solid::new(self.clone(), &Surface::default())?;
        let (tiles, mut sampler) = (Tiles::new(&lattice), solid.sampler(&progress));
        let mut plane = vec![0; PlaneLayout::new(&lattice).bytes()];
        let count = |z| {
            tiles.sample(z, &mut sampler, &progress, &mut plane);
            plane.iter().map(|byte| u64::from(byte.count_ones())).sum::<u64>()
        };
        Ok((0..lattice.counts[2]).map(count).sum())
    }
}
