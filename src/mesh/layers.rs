//! Sums over the triangles around each vertex, which need no table of neighbours.

use std::mem::take;
use std::ops::Range;

use glam::{Vec3A, Vec4};
use rayon::prelude::*;

use crate::Progress;

/// Triangles in layers, each of which touches only its own vertices and those of the layer before.
#[derive(Clone, Copy)]
pub(super) struct Layers<'a> {
    pub(super) triangles: &'a [[u32; 3]],
    pub(super) vertex_starts: &'a [usize],
    pub(super) triangle_starts: &'a [usize],
    pub(super) progress: &'a Progress,
}

impl Layers<'_> {
    /// Writes what `finish` makes of each vertex and the sum of its triangles' `term`s. They are summed in order,
    /// so the result is the same however the work is divided.
    pub(super) fn sum_around(
        self,
        term: impl Fn(&[u32; 3]) -> Vec4 + Sync,
        finish: impl Fn(usize, Vec4) -> [f32; 3] + Sync,
        out: &mut [[f32; 3]],
    ) {
        let layers = self.vertex_starts.len() - 1;
        let thickness = (layers / (8 * rayon::current_num_threads())).clamp(8, 32);
        let first_layers: Vec<_> = (0..layers).step_by(thickness).chain([layers]).collect();
        let slab_starts: Vec<_> = first_layers.iter().map(|&z| self.vertex_starts[z]).collect();
        let slabs = pieces(out, &slab_starts).into_par_iter().zip(first_layers.par_windows(2));
        slabs.with_max_len(1).for_each(|(out, ends)| {
            if !self.progress.is_cancelled() {
                self.sum_slab(ends[0]..ends[1], &term, &finish, out);
            }
        });
    }

    /// The triangles of the layer above a slab touch its vertices too.
    fn sum_slab(
        self,
        layers: Range<usize>,
        term: impl Fn(&[u32; 3]) -> Vec4,
        finish: impl Fn(usize, Vec4) -> [f32; 3],
        out: &mut [[f32; 3]],
    ) {
        let (starts, last) = (self.vertex_starts, self.vertex_starts.len() - 1);
        let sizes =
            (layers.start..last.min(layers.end + 1)).map(|z| starts[z + 1] - starts[z.saturating_sub(1)]);
        // The sums of two layers at a time go round in a ring, which stays in the cache.
        let mask = sizes.max().unwrap_or(0).next_power_of_two() - 1;
        let (sums, mut out) = (&mut vec![Vec4::ZERO; mask + 1][..=mask], out.iter_mut());
        for z in layers.start..=layers.end {
            for triangle in &self.triangles[self.triangle_starts[z]..self.triangle_starts[last.min(z + 1)]] {
                let term = term(triangle);
                triangle.iter().for_each(|&vertex| sums[vertex as usize & mask] += term);
            }
            let finished = starts[z.saturating_sub(1)]..starts[z];
            if z == layers.start {
                finished.for_each(|vertex| sums[vertex & mask] = Vec4::ZERO);
            } else {
                finished
                    .zip(&mut out)
                    .for_each(|(vertex, out)| *out = finish(vertex, take(&mut sums[vertex & mask])));
            }
        }
    }
}

#[inline(always)]
pub(super) fn corners(positions: &[[f32; 3]], triangle: &[u32; 3]) -> [Vec3A; 3] {
    // Four numbers are one load, wherever there is a fourth.
    let load = |vertex: u32| match positions.as_flattened().get(3 * vertex as usize..3 * vertex as usize + 4)
    {
        Some(four) => Vec3A::from_vec4(Vec4::from_slice(four)),
        None => positions[vertex as usize].into(),
    };
    [load(triangle[0]), load(triangle[1]), load(triangle[2])]
}

/// `all` between each pair of `starts`. The pieces of an empty slice are all empty.
pub(super) fn pieces<'a, T>(mut all: &'a mut [T], starts: &[usize]) -> Vec<&'a mut [T]> {
    let next = |ends: &[usize]| {
        let length = (ends[1] - ends[0]).min(all.len());
        let piece;
        (piece, all) = take(&mut all).split_at_mut(length);
        piece
    };
    starts.windows(2).map(next).collect()
}
