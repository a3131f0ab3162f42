//! The bounds and cuts of a solid. Where they pass through it, it is capped.

use fearless_simd::Level;
use glam::DVec3;

use super::Ray;
use super::sculpting::Primitive;
use crate::algebra::{BATCH, Packet, Points, Real, Vector, with_lanes};
use crate::field::Distance;
use crate::{Bounds, Cut, Field, ShapeKind};

#[derive(Clone)]
pub(crate) struct Clip {
    pub(crate) bounds: Bounds,
    /// With normals of length 1.
    pub(crate) cuts: Vec<Cut>,
    level: Level,
}

/// A [`Cut`], in any type of number.
#[derive(Clone, Copy)]
pub(crate) struct HalfSpace<T> {
    pub(crate) normal: Vector<T>,
    pub(crate) offset: T,
}

/// [`Bounds`], in any type of number.
#[derive(Clone, Copy)]
pub(crate) struct Cuboid<T> {
    pub(crate) low: Vector<T>,
    pub(crate) high: Vector<T>,
}

/// The part of a ray that is left. It is empty unless `from` is less than `to`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span<T> {
    pub(crate) from: T,
    pub(crate) to: T,
    /// The normal of the plane at `from`, which is the solid's if the ray is already inside there.
    pub(crate) cap: Vector<T>,
}

impl<T: Real> HalfSpace<T> {
    /// How far `point` is on the side that is removed.
    #[inline(always)]
    pub(crate) fn excess(&self, Vector([x, y, z]): Vector<T>) -> T {
        let [a, b, c] = self.normal.0;
        x.mul_add(a, y.mul_add(b, z.mul_add(c, -self.offset)))
    }
}

impl<T: Real> Cuboid<T> {
    /// How far `point` is from the nearest face. It is negative outside.
    #[inline(always)]
    pub(crate) fn clearance(&self, point: Vector<T>) -> T {
        let ([a, b, c], [x, y, z]) = ((point - self.low).0, (self.high - point).0);
        a.lesser(b).lesser(c).lesser(x).lesser(y).lesser(z)
    }

    pub(crate) fn longest_side(&self) -> T {
        let [x, y, z] = (self.high - self.low).0;
        x.greater(y).greater(z)
    }

    /// The size of the largest coordinate.
    pub(crate) fn reach(&self) -> T {
        self.high.0.into_iter().chain((-self.low).0).fold(self.high.0[0], T::greater)
    }
}

impl<T: Real> Span<T> {
    #[inline(always)]
    pub(crate) fn keep_within(&mut self, cuboid: Cuboid<T>, origin: Vector<T>, direction: Vector<T>) {
        for (axis, normal) in DVec3::AXES.into_iter().enumerate() {
            let (origin, approach) = (origin.0[axis], direction.0[axis]);
            let inverse = origin.one() / T::select(approach.is_zero(), origin.constant(1e-20), approach);
            let (low, high) =
                ((cuboid.low.0[axis] - origin) * inverse, (cuboid.high.0[axis] - origin) * inverse);
            let side = origin.one().negated_where(!approach.is_negative());
            self.enter(low.lesser(high), Vector::constant(side, normal).scale(side), origin.always());
            self.to = self.to.lesser(low.greater(high));
        }
    }

    #[inline(always)]
    pub(crate) fn keep_behind(&mut self, cut: HalfSpace<T>, origin: Vector<T>, direction: Vector<T>) {
        let (excess, approach) = (cut.excess(origin), cut.normal.dot(direction));
        let (zero, crossing) = (excess.zero(), -excess / approach);
        self.enter(crossing, cut.normal, approach.is_negative());
        self.to = T::select(zero.less(approach), self.to.lesser(crossing), self.to);
        self.to =
            T::select(approach.is_zero() & zero.less(excess), zero.constant(f64::NEG_INFINITY), self.to);
    }

    #[inline(always)]
    fn enter(&mut self, crossing: T, normal: Vector<T>, is_entering: T::Mask) {
        let is_later = is_entering & self.from.less(crossing);
        self.from = T::select(is_later, crossing, self.from);
        self.cap = Vector::select(is_later, normal, self.cap);
    }
}

impl Clip {
    pub(super) fn of(field: &Field) -> Self {
        Self { bounds: field.bounds, cuts: field.cuts.clone(), level: field.level }
    }

    #[inline(always)]
    pub(crate) fn cuboid<T: Real>(&self, like: T) -> Cuboid<T> {
        Cuboid { low: Vector::constant(like, self.bounds.min), high: Vector::constant(like, self.bounds.max) }
    }

    /// How far `point` is from the nearest plane. It is negative outside.
    #[inline(always)]
    pub(crate) fn clearance<T: Real>(&self, point: Vector<T>) -> T {
        let mut clearance = self.cuboid(point.0[0]).clearance(point);
        for cut in &self.cuts {
            clearance = clearance.lesser(-cut.cast(clearance).excess(point));
        }
        clearance
    }

    /// `point`, moved onto the near side of each plane in turn. Where cuts meet, it may still be outside.
    #[inline(always)]
    pub(super) fn pulled_in<T: Real>(&self, mut point: Vector<T>) -> Vector<T> {
        let (zero, hair) = (point.0[0].zero(), point.0[0].constant(1e-6 * self.bounds.size().max_element()));
        for cut in &self.cuts {
            let cut = cut.cast(zero);
            point = cut.normal.scale_add(-(cut.excess(point) + hair).greater(zero), point);
        }
        self.within_the_bounds(point)
    }

    #[inline(always)]
    pub(super) fn within_the_bounds<T: Real>(&self, mut point: Vector<T>) -> Vector<T> {
        let Cuboid { low, high } = self.cuboid(point.0[0]);
        for axis in 0..3 {
            point.0[axis] = point.0[axis].greater(low.0[axis]).lesser(high.0[axis]);
        }
        point
    }

    /// The distance from `point` to what is left of a solid, given that `to_the_solid` from the closest point
    /// within the bounds.
    #[inline(always)]
    pub(super) fn applied<T: Real>(&self, point: Vector<T>, to_the_solid: Distance<T>) -> Distance<T> {
        let zero = point.0[0].zero();
        let (center, extent) =
            (Vector::constant(zero, self.bounds.center()), Vector::constant(zero, self.bounds.size() / 2.0));
        let to_the_box = Primitive { center, extent, radius: zero }.distance(ShapeKind::Box, point);
        // The way in and the way on from there are at a right angle or more.
        let way =
            to_the_box.normal.scale_add(to_the_box.bound, to_the_solid.normal.scale(to_the_solid.estimate));
        let bound = Vector([to_the_box.bound, to_the_solid.bound, zero]).length();
        let mut distance = Distance::select(
            zero.less(to_the_box.bound) & zero.less(to_the_solid.bound),
            Distance { estimate: way.length().greater(bound), bound, normal: way.normalized() },
            to_the_box.intersection(to_the_solid, None),
        );
        for cut in &self.cuts {
            let cut = cut.cast(zero);
            distance = distance.intersection(
                Distance { normal: cut.normal, ..Distance::of_a_side(cut.excess(point)) },
                None,
            );
        }
        distance
    }

    pub(crate) fn contains(&self, point: DVec3) -> bool {
        point.is_finite() && self.clearance(Vector(point.into())) >= 0.0
    }

    /// Bit n tells whether the cuts leave point n.
    #[inline]
    pub(super) fn keeps(&self, points: Points<'_>) -> u64 {
        #[inline(always)]
        fn removed<T: Packet>(zero: T, cuts: &[Cut], points: Points<'_>) -> u64 {
            let mut removed = 0;
            for cut in cuts {
                for at in (0..BATCH).step_by(T::LANES) {
                    removed |= T::bits(zero.less(cut.cast(zero).excess(Vector(points.load(zero, at))))) << at;
                }
            }
            removed
        }
        if self.cuts.is_empty() {
            u64::MAX
        } else {
            with_lanes!(self.level, zero => !removed(zero, &self.cuts, points))
        }
    }

    #[inline(always)]
    pub(crate) fn span(&self, ray: &Ray) -> Option<Span<f64>> {
        let (origin, direction) = (Vector(ray.origin.into()), Vector(ray.direction.into()));
        let mut span = Span { from: 0.0, to: ray.length, cap: -direction };
        span.keep_within(self.cuboid(0.0), origin, direction);
        self.cuts.iter().for_each(|cut| span.keep_behind(cut.cast(0.0), origin, direction));
        (span.from < span.to).then_some(span)
    }
}

impl Cut {
    #[inline(always)]
    pub(crate) fn cast<T: Real>(&self, like: T) -> HalfSpace<T> {
        HalfSpace { normal: Vector::constant(like, self.normal), offset: like.constant(self.offset) }
    }
}
