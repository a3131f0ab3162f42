//! Placing a layer's vertices on the surface, by bisection of the edges that cross it.

use super::cases::owned_crossings;
use super::cells::Layer;
use super::lattice::Lattice;
use crate::Progress;
use crate::algebra::{BATCH, Packet, Points, Row, Vector, with_lanes};
use crate::solid::{Evaluator, Solid};

/// Gradients swing quickly near a fractal, so they are taken this close to it.
const BISECTIONS_FOR_GRADIENTS: u32 = 12;

/// An edge that crosses the surface, in a word so that a batch of them unpacks in vectors.
#[derive(Clone, Copy, Default)]
struct Crossing(u32);

impl Crossing {
    const INDEX_BITS: u32 = 14;

    /// The edge along `axis` that ends at the sample (x, y).
    #[inline(always)]
    fn new(x: u16, y: u16, axis: u32, ends_inside: bool) -> Self {
        let tag = axis << 1 | u32::from(ends_inside);
        Self((tag << Self::INDEX_BITS | u32::from(y)) << Self::INDEX_BITS | u32::from(x))
    }

    /// Along `axis`, the indices of the samples at its inside and outside ends.
    #[inline(always)]
    fn ends(self, axis: usize, z: usize) -> (i32, i32) {
        let index =
            |field: u32| (self.0 >> (field * Self::INDEX_BITS) & ((1 << Self::INDEX_BITS) - 1)) as i32;
        let (end, tag) = (if axis == 2 { z as i32 } else { index(axis as u32) }, index(2));
        let start = end - i32::from(tag >> 1 == axis as i32);
        if tag & 1 == 1 { (end, start) } else { (start, end) }
    }
}

pub(crate) struct VertexPlacer<'a> {
    pub(crate) solid: &'a Solid,
    pub(crate) lattice: &'a Lattice,
    pub(crate) bisections: u32,
    pub(crate) progress: &'a Progress,
}

/// A batch of edges, each with the share of its length, from the inside end, that is being tried.
struct Search {
    inside: [Row; 3],
    /// From the inside end to the outside end.
    outward: [Row; 3],
    share: Row,
    points: [Row; 3],
}

impl VertexPlacer<'_> {
    /// Writes the positions of layer `z` and, if there is room for them, the exact normals. Those of
    /// vertices on a cut or on the bounds stay zero.
    pub(crate) fn place(
        &self,
        z: usize,
        layer: &Layer,

        positions: &mut [[f32; 3]],
        gradients: &mut [[f32; 3]],
    ) {
        // Each edge is written, and kept only if it crosses: that is quicker than a branch.
        let mut crossings = vec![Crossing::default(); (layer.vertices + 1).next_multiple_of(BATCH)];
        let mut count = 0;
        for cell in &layer.cells {
            for (axis, crosses) in (0..).zip(owned_crossings(cell.case)) {
                crossings[count] = Crossing::new(cell.x, cell.y, axis, cell.case & 0x80 != 0);
                count += usize::from(crosses);
            }
        }
        let batches = crossings.as_chunks().0;
        with_lanes!(self.solid.field.level, zero => self.place_batches(zero, z, batches, positions, gradients));
    }

    #[inline(always)]
    fn place_batches<T: Packet<Scalar = f32>>(
        &self,
        zero: T,
        z: usize,
        batches: &[[Crossing; BATCH]],

        positions: &mut [[f32; 3]],
        gradients: &mut [[f32; 3]],
    ) {
        let mut sampler = self.solid.sampler(self.progress);
        let mut gradient = (!gradients.is_empty()).then(|| Evaluator::new(zero, self.solid, self.progress));
        let bisections = self.bisections.max(if gradient.is_some() { BISECTIONS_FOR_GRADIENTS } else { 0 });
        let mut gradients = gradients.chunks_mut(BATCH);
        let mut search = Search {
            inside: [Row::ZERO; 3],
            outward: [Row::ZERO; 3],
            share: Row::ZERO,
            points: [Row::ZERO; 3],
        };
        for (crossings, positions) in batches.iter().zip(positions.chunks_mut(BATCH)) {
            if self.progress.is_cancelled() {
                return;
            }
            search.begin(crossings, z, self.lattice);
            let mut reach = 0.5;
            for _ in 0..bisections {
                reach /= 2.0;
                search.update_points();
                search.step(zero, sampler.contains_unclipped(Points(search.points.each_ref())), reach);
            }
            let normals = match &mut gradient {
                Some(evaluator) => evaluator.displaced_distances(&search.just_outside(reach)).normal.0,
                None => [Row::ZERO; 3],
            };
            search.update_points();
            let on_the_set = search.points;
            self.keep_within_the_solid(zero, reach, &mut search);

            for (n, position) in positions.iter_mut().enumerate() {
                *position = [search.points[0][n], search.points[1][n], search.points[2][n]];
            }
            for (n, normal) in gradients.next().into_iter().flatten().enumerate() {
                let shift =
                    (0..3).map(|axis| (search.points[axis][n] - on_the_set[axis][n]).abs()).sum::<f32>();

                if shift <= 2.0 * self.lattice.margin * self.lattice.spacing {
                    *normal = [normals[0][n], normals[1][n], normals[2][n]];
                }
            }
        }
    }

    /// Moves vertices back onto cuts and bounds, which makes caps flat, and off the edges' ends.
    #[inline(always)]
    fn keep_within_the_solid<T: Packet>(&self, zero: T, reach: f64, search: &mut Search) {
        let margin = f64::from(self.lattice.margin);
        for at in (0..BATCH).step_by(T::LANES) {
            let mut share = zero.load(&search.share[at..]);
            let mut farthest = share + zero.constant(reach + margin);
            for cut in &self.solid.clip.cuts {
                let (cut, inside) = (cut.cast(zero), Vector(Points(search.inside.each_ref()).load(zero, at)));
                let outward = Vector(Points(search.outward.each_ref()).load(zero, at));
                let (near, far) = (cut.excess(inside), cut.excess(inside + outward));
                let plane = near / (near - far);
                let comes_first = near.less(far) & plane.at_most(farthest);
                share = T::select(comes_first, plane, share);
                farthest = T::select(comes_first, plane, farthest);
            }
            share
                .greater(zero.constant(margin))
                .lesser(zero.constant(1.0 - margin))
                .store(&mut search.share[at..]);
        }
        search.update_points();
        for (axis, row) in search.points.iter_mut().enumerate() {
            for coordinate in row.iter_mut() {
                *coordinate = coordinate.max(self.lattice.min[axis]).min(self.lattice.max[axis]);
            }
        }
    }
}

impl Search {
    #[inline(always)]
    fn begin(&mut self, crossings: &[Crossing; BATCH], z: usize, lattice: &Lattice) {
        for axis in 0..3 {
            for (n, crossing) in crossings.iter().enumerate() {
                let (inside, outside) = crossing.ends(axis, z);
                self.inside[axis][n] = lattice.coordinate(axis, inside);
                self.outward[axis][n] = (outside - inside) as f32 * lattice.spacing;
            }
        }
        self.share.fill(0.5);
    }

    #[inline(always)]
    fn update_points(&mut self) {
        for axis in 0..3 {
            for n in 0..BATCH {
                self.points[axis][n] = self.inside[axis][n] + self.share[n] * self.outward[axis][n];
            }
        }
    }

    /// Moves outwards by `reach` where the point tried was inside, and otherwise inwards.
    #[inline(always)]
    fn step<T: Packet>(&mut self, zero: T, inside: u64, reach: f64) {
        for at in (0..BATCH).step_by(T::LANES) {
            let step = T::select(zero.mask(inside >> at), zero.constant(reach), zero.constant(-reach));
            (zero.load(&self.share[at..]) + step).store(&mut self.share[at..]);
        }
    }

    /// The surface is within `reach` of each share.
    #[inline(always)]
    fn just_outside(&self, reach: f64) -> Vector<Row> {
        let along = |axis: usize| {
            Row::from_fn(|n| self.inside[axis][n] + (self.share[n] + reach as f32) * self.outward[axis][n])
        };
        Vector([0, 1, 2].map(along))
    }
}
