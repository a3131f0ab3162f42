//! Asking the whole solid about scattered points, whatever type of number it is worked out in.

use glam::DVec3;

use super::queries::rows_of;
use super::{Evaluator, Solid};
use crate::Progress;
use crate::algebra::{BATCH, Packet, Row, Rows, Scalar, Vector, with_lanes};
use crate::field::Distance;

/// One thread's way of asking about a solid as it is displaced and clipped. Which side a point is on does not
/// depend on the other points of its batch.
pub(crate) trait Probe {
    /// Bit n tells whether point n is inside, for at least the first `count`.
    fn batch_inside(&mut self, points: &Vector<Row<f64>>, count: usize) -> u64;

    fn distances(&mut self, points: &[DVec3]) -> Vec<Distance<f64>>;

    /// The nearest that each orbit comes to the origin.
    fn traps(&mut self, points: &[DVec3]) -> Vec<f32>;

    fn are_inside(&mut self, points: &[DVec3]) -> Vec<bool> {
        let mut inside = Vec::with_capacity(points.len());
        for points in points.chunks(BATCH) {
            let bits = self.batch_inside(&rows_of(points), points.len());
            inside.extend((0..points.len()).map(|n| bits >> n & 1 == 1));
        }
        inside
    }
}

impl Solid {
    pub(crate) fn probe<'a>(&'a self, in_f64: bool, progress: &'a Progress) -> Box<dyn Probe + 'a> {
        if in_f64 {
            return Box::new(Evaluator::new(0.0, self, progress));
        }
        with_lanes!(self.field.level, zero => Box::new(Evaluator::new(zero, self, progress)) as Box<dyn Probe>)
    }
}

impl<T: Packet> Probe for Evaluator<'_, T> {
    fn batch_inside(&mut self, points: &Vector<Row<f64>>, count: usize) -> u64 {
        let zero = self.zero;
        zero.vectorize(
            #[inline(always)]
            || {
                let (mut sources, mut kept): (Rows<T>, _) = (Vector::default(), 0);
                for (sources, points) in sources.0.iter_mut().zip(&points.0) {
                    for (source, &point) in sources.iter_mut().zip(points.iter()) {
                        *source = Scalar::from_f64(point);
                    }
                }
                for at in Row::places::<T>(count) {
                    kept |= T::bits(zero.at_most(self.solid.clip.clearance(sources.read(zero, at)))) << at;
                }
                if kept == 0 {
                    return 0;
                }
                self.count = count;
                self.undisplace(&mut sources);
                kept & self.contains(&sources)
            },
        )
    }

    fn distances(&mut self, points: &[DVec3]) -> Vec<Distance<f64>> {
        let (zero, clip, mut all) = (self.zero, &self.solid.clip, Vec::with_capacity(points.len()));
        zero.vectorize(
            #[inline(always)]
            || {
                for points in points.chunks(BATCH) {
                    let rows: Rows<T> = rows_of(points);
                    let mut within = rows;
                    for at in Row::places::<T>(BATCH) {
                        within.write(at, clip.within_the_bounds(rows.read(zero, at)));
                    }
                    self.count = points.len();
                    let mut found = self.displaced_distances(&within);
                    for at in Row::places::<T>(points.len()) {
                        found.write(at, clip.applied(rows.read(zero, at), found.read(zero, at)));
                    }
                    all.extend((0..points.len()).map(|n| Distance {
                        estimate: found.estimate[n].into(),
                        bound: found.bound[n].into(),
                        normal: Vector(found.normal.get(n).into()),
                    }));
                }
            },
        );
        all
    }

    fn traps(&mut self, points: &[DVec3]) -> Vec<f32> {
        let mut all = Vec::with_capacity(points.len());
        for points in points.chunks(BATCH) {
            let mut sources = rows_of(points);
            self.count = points.len();
            let traps = self.zero.vectorize(
                #[inline(always)]
                || {
                    self.undisplace(&mut sources);
                    Evaluator::traps(self, &sources)
                },
            );
            all.extend(traps[..points.len()].iter().map(|&trap| Into::<f64>::into(trap) as f32));
        }
        all
    }
}
