//! Counting the boxes that hold both inside and outside samples, as Šupina (2006) does.
//!
//! Boxes have their corners on whole multiples of their side r, and s samples along each axis, at
//! 0, r/s … (s − 1)r/s from the low corner.

use std::ops::Range;

use rayon::prelude::*;

use super::region::Region;
use crate::algebra::{BATCH, Points, Row};
use crate::support::limits::MAX_SUBSAMPLES;
use crate::{Field, Progress};

pub(super) struct Boxes {
    side: f64,
    subsamples: usize,
    space: usize,
    /// The indices of the boxes along each axis.
    spans: [Range<i64>; 4],
    /// One layer in this many is counted.
    stride: i64,
    /// For x, y and z: the subsample that each of a box's samples is. Repeats fill up the last batch.
    orders: [Vec<u8>; 3],
}

impl Boxes {
    pub(super) fn new(region: &Region, side: f64, subsamples: u32) -> Self {
        let span = |axis| (region.min[axis] / side).floor() as i64..(region.max[axis] / side).ceil() as i64;
        let spans = std::array::from_fn(|axis| if axis < region.space { span(axis) } else { 0..1 });
        let count = subsamples.pow(region.space.min(3) as u32);
        let order = |axis| {
            let samples = 0..count.next_multiple_of(BATCH as u32);
            samples.map(|sample| (sample % count / subsamples.pow(axis) % subsamples) as u8).collect()
        };
        Self {
            side,
            orders: [0, 1, 2].map(order),
            subsamples: subsamples as usize,
            space: region.space,
            spans,
            stride: 1,
        }
    }

    /// Only some layers, for comparing two ways of counting at less cost. A small grid keeps them all, since
    /// a few would not stand for it.
    pub(super) fn thinned(self) -> Self {
        let boxes: f64 = self.spans.iter().map(|span| span.end as f64 - span.start as f64).product();
        Self { stride: if boxes < 1e5 { 1 } else { [1, 3, 11][self.space - 2] }, ..self }
    }

    pub(super) fn samples(&self) -> f64 {
        self.spans.iter().map(|span| span.end as f64 - span.start as f64).product::<f64>()
            * (self.subsamples as f64).powi(self.space as i32)
            / self.stride as f64
    }

    /// From whole numbers in `f64`, so that a sample that should lie on an axis does.
    fn coordinate(&self, index: i64, subsample: usize) -> f64 {
        (index * self.subsamples as i64 + subsample as i64) as f64 * self.side / self.subsamples as f64
    }

    /// The coordinates along `axis` of one box's samples at one w, in batches.
    fn rows(&self, axis: usize, index: i64) -> impl Iterator<Item = Row> {
        // The check for coarse sampling doubles the subsamples.
        let mut along = [0.0; 2 * MAX_SUBSAMPLES as usize];
        for (subsample, coordinate) in along.iter_mut().enumerate().take(self.subsamples) {
            *coordinate = self.coordinate(index, subsample) as f32;
        }
        self.orders[axis].chunks(BATCH).map(move |order| Row::from_fn(|n| along[usize::from(order[n])]))
    }

    pub(super) fn count(&self, field: &Field, progress: &Progress) -> u64 {
        /// Boxes along x and y in one task.
        const BLOCK: i64 = BATCH as i64;
        let [xs, ys, zs, ws] = self.spans.clone();
        let counts = [
            (xs.end - xs.start + BLOCK - 1) / BLOCK,
            (ys.end - ys.start + BLOCK - 1) / BLOCK,
            zs.end - zs.start,
            ws.end - ws.start,
        ];
        let tasks: i64 = counts.iter().product();
        let running = (0..tasks).into_par_iter().take_any_while(|_| !progress.is_cancelled());
        running
            .map(|task| {
                let [x, y, z, w] =
                    [0, 1, 2, 3].map(|axis| task / counts[..axis].iter().product::<i64>() % counts[axis]);
                let block =
                    |span: &Range<i64>, n| span.start + n * BLOCK..span.end.min(span.start + (n + 1) * BLOCK);
                progress.advance(1.0 / tasks as f64);
                let is_counted = (z + 3 * w) % self.stride == 0;
                if is_counted {
                    let blocks = [block(&xs, x), block(&ys, y)];
                    self.count_block(field, blocks, zs.start + z, ws.start + w, progress)
                } else {
                    0
                }
            })
            .sum()
    }

    fn count_block(
        &self,
        field: &Field,
        [xs, ys]: [Range<i64>; 2],
        z: i64,
        w: i64,
        progress: &Progress,
    ) -> u64 {
        let levels: Vec<_> = match self.space {
            4 => (0..self.subsamples).map(|subsample| field.at_w(self.coordinate(w, subsample))).collect(),
            _ => vec![field.clone()],
        };
        let mut samplers: Vec<_> = levels.iter().map(|level| level.sampler(progress)).collect();
        let half = self.coordinate(0, self.subsamples - 1) / 2.0;
        let middle = |index| self.coordinate(index, 0) + half;
        let midway = if self.space == 4 { field.at_w(middle(w)) } else { field.clone() };
        let middles_x = Row::from_fn(|n| middle(xs.start + n as i64) as f32);
        let middles_z = Row([if self.space > 2 { middle(z) as f32 } else { 0.0 }; BATCH]);
        let (columns, z): (Vec<_>, Vec<_>) =
            (xs.flat_map(|x| self.rows(0, x)).collect(), self.rows(2, z).collect());
        let mut count = 0;
        for y in ys.take_while(|_| !progress.is_cancelled()) {
            let middles = Points([&middles_x, &Row([middle(y) as f32; BATCH]), &middles_z]);
            let possible = midway.may_hold(middles, half * (self.space as f64).sqrt());
            if possible == 0 {
                continue;
            }
            let y: Vec<_> = self.rows(1, y).collect();
            for (_, x) in columns.chunks(y.len()).enumerate().filter(|(n, _)| possible >> n & 1 == 1) {
                let (mut any_inside, mut any_outside) = (false, false);
                let is_mixed = samplers.iter_mut().any(|sampler| {
                    (0..x.len()).any(|batch| {
                        let inside = sampler.contains(Points([&x[batch], &y[batch], &z[batch]]));
                        (any_inside, any_outside) =
                            (any_inside | (inside != 0), any_outside | (inside != u64::MAX));
                        any_inside & any_outside
                    })
                });
                count += u64::from(is_mixed);
            }
        }
        count
    }
}
