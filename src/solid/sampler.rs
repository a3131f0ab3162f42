//! How a mesher asks which points are inside.

use super::sculpting::Accuracy;
use super::{Evaluator, Solid};
use crate::algebra::{BATCH, Packet, Points, Row, Vector, with_lanes};
use crate::field::{Distance, Sampler};
use crate::{Field, Progress};

/// One thread's way of asking about a solid for a mesher, which usually displaces it afterwards.
pub(crate) struct SolidSampler<'a> {
    solid: &'a Solid,
    set: Box<dyn Sampler + 'a>,
}

/// A set's own sampler, and then sharp joins with shapes.
struct SharplyJoined<'a, T> {
    zero: T,
    field: &'a Field,
    set: Box<dyn Sampler + 'a>,
}

impl Solid {
    pub(crate) fn sampler<'a>(&'a self, progress: &'a Progress) -> SolidSampler<'a> {
        let field = &*self.field;
        let set = if Accuracy::of(field, self.offset > 0.0) != Accuracy::Side || self.has_displaced_samples {
            with_lanes!(field.level, zero => Box::new(Evaluator::new(zero, self, progress)) as Box<dyn Sampler>)
        } else if self.is_plain() {
            field.sampler(progress)
        } else {
            let set = field.sampler(progress);
            with_lanes!(field.level, zero => Box::new(SharplyJoined { zero, field, set }) as Box<dyn Sampler>)
        };
        SolidSampler { solid: self, set }
    }
}

impl SolidSampler<'_> {
    /// Which of the `wanted` points are inside. They must be within the bounds.
    #[inline]
    pub(crate) fn contains(&mut self, points: Points<'_>, wanted: u64) -> u64 {
        let kept = wanted & self.solid.clip.keeps(points);
        if kept == 0 { 0 } else { kept & self.contains_unclipped(points) }
    }

    #[inline]
    pub(crate) fn contains_unclipped(&mut self, points: Points<'_>) -> u64 {
        match self.solid.edits.len() {
            0 => self.set.contains(points),
            edits => self.contains_after(edits, points),
        }
    }

    fn contains_after(&mut self, edits: usize, points: Points<'_>) -> u64 {
        match edits.checked_sub(1) {
            Some(last) => self.solid.edits[last].apply(points, &mut || self.contains_after(last, points)),
            None => self.set.contains(points),
        }
    }

    /// The balls that may hold a point that is inside.
    pub(crate) fn may_hold(&mut self, centers: Points<'_>, radius: f64) -> u64 {
        match (self.solid.edits.is_empty() && !self.solid.has_displaced_samples, self.solid.is_plain()) {
            (false, _) => u64::MAX,
            (_, true) => self.solid.field.may_hold(centers, radius),
            (_, false) => self.set.may_hold(centers, radius),
        }
    }
}

impl<T: Packet<Scalar = f32>> Sampler for SharplyJoined<'_, T> {
    fn contains(&mut self, points: Points<'_>) -> u64 {
        let set = self.set.contains(points);
        self.field.sculpting.sides(self.zero, set, &Vector(points.0.map(|row| *row)), BATCH)
    }

    fn may_hold(&mut self, centers: Points<'_>, radius: f64) -> u64 {
        let (zero, set) = (self.zero, self.field.may_hold(centers, radius));
        zero.vectorize(
            #[inline(always)]
            || {
                let (reach, mut near) = (zero.constant(1.01 * radius), 0);
                for at in Row::places::<T>(BATCH) {
                    let solid = Distance::of_a_side(T::select(zero.mask(set >> at), zero, reach + reach));
                    let joined =
                        self.field.sculpting.join_shapes(solid, Vector(centers.load(zero, at)), false);
                    near |= T::bits(joined.estimate.less(reach)) << at;
                }
                near
            },
        )
    }
}
