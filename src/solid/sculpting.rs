//! Thickening a set and joining it with shapes, on signed distances.

use crate::algebra::{Packet, Real, Row, Rows, Vector};
use crate::field::{Distance, Join, Sculpting};
use crate::formula::Program;
use crate::{Bounds, Field, Operation, Shape, ShapeKind};

/// A fillet's distance can change √2 times as fast as those that it joins.
const TRUST_IN_A_FILLET: f64 = 0.7;
/// The share of an offset's distance that is safe.
const TRUST_IN_AN_OFFSET: f64 = 0.5;
/// A group is looked into from this share of its middle side away.
const REACH_OF_A_GROUP: f64 = 0.25;
/// With more shapes about a batch, each vector of it looks through the groups by itself.
const MOST_NEAR: usize = 8;

/// How much must be known of the distance to the set. More takes longer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Accuracy {
    /// Which side a point is on, and how far a ray may go.
    Side,
    /// An estimate, for a surface that lies a pixel or a cell off the set.
    Rough,
    /// The length of a [walk](super::walk), for offsets and fillets.
    Walked,
}

impl Accuracy {
    pub(crate) fn of(field: &Field, has_detail: bool) -> Self {
        match field.sculpting.thicken + field.sculpting.blend > 0.0 {
            true => Self::Walked,
            false if has_detail => Self::Rough,
            false => Self::Side,
        }
    }

    /// Whether a bound comes from the derivative along the ray alone.
    pub(crate) fn is_along_the_ray(self, program: &Program, in_f64: bool) -> bool {
        self == Self::Side && program.is_along_the_ray(in_f64)
    }
}

/// The numbers of a [`Shape`], in any type.
#[derive(Clone, Copy)]
pub(crate) struct Primitive<T> {
    pub(crate) center: Vector<T>,
    pub(crate) extent: Vector<T>,
    pub(crate) radius: T,
}

impl<T: Real> Primitive<T> {
    #[inline(always)]
    pub(crate) fn distance(self, kind: ShapeKind, point: Vector<T>) -> Distance<T> {
        let (from_center, zero) = (point - self.center, self.radius.zero());
        let length = self.extent.length();
        let axis = self.extent.normalized();
        let along = from_center.dot(axis);
        let (distance, normal) = match kind {
            ShapeKind::Sphere => (from_center.length() - self.radius, from_center.normalized()),
            ShapeKind::Capsule => {
                let away = axis.scale_add(-along.greater(-length).lesser(length), from_center);
                (away.length() - self.radius, away.normalized())
            }
            ShapeKind::Cylinder => {
                let away = axis.scale_add(-along, from_center);
                let end = axis.scale(zero.one().negated_where(along.is_negative()));
                at_a_corner((away.length() - self.radius, away.normalized()), (along.abs() - length, end))
            }
            ShapeKind::Box => {
                let mut faces = [(zero, Vector([zero; 3])); 3];
                for (axis, (distance, normal)) in faces.iter_mut().enumerate() {
                    *distance = from_center.0[axis].abs() - self.extent.0[axis].abs() + self.radius;
                    normal.0[axis] = zero.one().negated_where(from_center.0[axis].is_negative());
                }
                let (distance, normal) = at_a_corner(at_a_corner(faces[0], faces[1]), faces[2]);
                (distance - self.radius, normal)
            }
        };
        Distance { estimate: distance, bound: distance, normal }
    }

    /// Of the box around a group: whether `point` is too near for the box to stand in for its members.
    #[inline(always)]
    pub(crate) fn is_near(self, point: Vector<T>, blend: T) -> T::Mask {
        let [x, y, z] = self.extent.0;
        self.gap(point)
            .less(x.lesser(y).greater(x.greater(y).lesser(z)).times(2.0 * REACH_OF_A_GROUP) + blend + blend)
    }

    /// Of a box: how far `point` is beyond the farthest face.
    #[inline(always)]
    fn gap(self, point: Vector<T>) -> T {
        let ([x, y, z], [a, b, c]) = ((point - self.center).0, self.extent.0);
        (x.abs() - a).greater(y.abs() - b).greater(z.abs() - c)
    }
}

/// The distance and the normal of what two solids share, from theirs. It is exact if they meet at right angles.
#[inline(always)]
fn at_a_corner<T: Real>((a, of_a): (T, Vector<T>), (b, of_b): (T, Vector<T>)) -> (T, Vector<T>) {
    let (is_beyond_both, is_b) = (a.zero().less(a.lesser(b)), a.less(b));
    let normal = Vector::select(
        is_beyond_both,
        of_a.scale_add(a, of_b.scale(b)).normalized(),
        Vector::select(is_b, of_b, of_a),
    );
    (T::select(is_beyond_both, a.mul_add(a, b * b).sqrt(), T::select(is_b, b, a)), normal)
}

impl<T: Real> Distance<T> {
    /// With no normal.
    #[inline(always)]
    pub(super) fn of_a_side(distance: T) -> Self {
        Self { estimate: distance, bound: distance, normal: Vector([distance.zero(); 3]) }
    }

    #[inline(always)]
    pub(crate) fn select(mask: T::Mask, one: Self, other: Self) -> Self {
        Self {
            estimate: T::select(mask, one.estimate, other.estimate),
            bound: T::select(mask, one.bound, other.bound),
            normal: Vector::select(mask, one.normal, other.normal),
        }
    }

    #[inline(always)]
    fn negated_where(self, mask: T::Mask) -> Self {
        Self::select(mask, Self { estimate: -self.estimate, bound: -self.bound, normal: -self.normal }, self)
    }

    /// Grown by the greater of `thicken` and `detail`. A ray may step into the detail as far as the set, since
    /// to miss the very edge of that does no harm.
    #[inline(always)]
    pub(crate) fn offset(self, thicken: T, detail: T) -> Self {
        let zero = thicken.zero();
        let to_thickened = (self.estimate - thicken).times(TRUST_IN_AN_OFFSET);
        let bound = T::select(
            self.estimate.is_negative(),
            self.bound - thicken.times(TRUST_IN_AN_OFFSET),
            self.bound.lesser(to_thickened),
        );
        let (bound, estimate) =
            (T::select(zero.less(thicken), bound, self.bound), self.estimate - thicken.greater(detail));
        let is_in_the_detail = estimate.is_negative() & !bound.is_negative();
        Self {
            estimate,
            bound: T::select(is_in_the_detail, estimate.times(TRUST_IN_AN_OFFSET), bound),
            ..self
        }
    }

    /// What it shares with `other`, with a round edge of radius `blend`.
    #[inline(always)]
    pub(crate) fn intersection(self, other: Self, blend: Option<T>) -> Self {
        let sharp = Self::select(self.estimate.less(other.estimate), other, self);
        let sharp = Self { bound: self.bound.greater(other.bound), ..sharp };
        let Some(blend) = blend else { return sharp };
        let zero = blend.zero();
        let (estimate, normal) =
            at_a_corner((self.estimate + blend, self.normal), (other.estimate + blend, other.normal));
        let safe =
            at_a_corner((self.bound + blend, self.normal), (other.bound + blend, other.normal)).0 - blend;
        let estimate = estimate - blend;
        // Near a fillet the bounds may fall on its other side, and the estimates are good enough to go by.
        let bound = T::select(zero.less(safe * estimate), safe.abs().lesser(estimate.abs()), zero)
            .times(TRUST_IN_A_FILLET);
        let is_near = self.estimate.abs().greater(other.estimate.abs()).less(blend + blend);
        let bound = T::select(is_near, estimate.abs().times(TRUST_IN_AN_OFFSET * TRUST_IN_A_FILLET), bound);
        let bound = bound.greater(zero.constant(1e-30)).negated_where(estimate.is_negative());
        Self::select(zero.less(blend), Self { estimate, bound, normal }, sharp)
    }

    /// With a `shape` that is added, subtracted or else intersected.
    #[inline(always)]
    pub(crate) fn joined(self, shape: Self, [adds, subtracts]: [T::Mask; 2], blend: Option<T>) -> Self {
        // What two solids cover is all that their outsides do not share.
        self.negated_where(adds)
            .intersection(shape.negated_where(adds | subtracts), blend)
            .negated_where(adds)
    }
}

impl Sculpting {
    /// Which of the first `count` points are in the solid, given those that are in the `set`. It has no blend.
    #[inline(always)]
    pub(super) fn sides<T: Packet>(&self, zero: T, set: u64, points: &Rows<T>, count: usize) -> u64 {
        if self.shapes.is_empty() {
            return set;
        }
        zero.out_of_line(
            #[inline(always)]
            || {
                // A mesher's points lie close together, so one look through the groups serves them all.
                let [x, y, z] = [0, 1, 2].map(|axis| {
                    let parts = (0..count).map(|n| -> f64 { points.0[axis][n].into() });
                    parts.fold([f64::MAX, f64::MIN], |[low, high], part| {
                        [if part < low { part } else { low }, if part > high { part } else { high }]
                    })
                });
                let (mut near, mut inside) = ([None; MOST_NEAR], 0);
                let found =
                    self.shapes_within(Bounds::new([x[0], y[0], z[0]], [x[1], y[1], z[1]]), &mut near);
                for at in Row::places::<T>(count) {
                    let mut solid = Distance::of_a_side(zero.one().negated_where(zero.mask(set >> at)));
                    if found.is_none() {
                        solid = self.join_shapes(solid, points.read(zero, at), true);
                    }
                    for shape in near[..found.unwrap_or(0)].iter().flatten() {
                        solid = shape.join(solid, points.read(zero, at), None);
                    }
                    inside |= T::bits(solid.estimate.is_negative()) << at;
                }
                inside
            },
        )
    }

    /// The distance to `solid` once the shapes have been joined with it. If `only_the_side` counts, which needs
    /// no blend, nothing but the sign of the estimate is right.
    #[inline(always)]
    pub(super) fn join_shapes<T: Packet>(
        &self,
        mut solid: Distance<T>,
        point: Vector<T>,
        only_the_side: bool,
    ) -> Distance<T> {
        let (joins, zero, mut next) = (self.joins(), solid.estimate.zero(), 0);
        let blend = zero.constant(self.blend);
        while let Some(&Join { ref shape, members }) = joins.get(next) {
            let (primitive, adds) = (shape.cast(zero), shape.operation == Operation::Add);
            next += 1;
            if members > 0 {
                let gap = primitive.gap(point);
                if T::bits(if only_the_side { gap.is_negative() } else { primitive.is_near(point, blend) })
                    != 0
                {
                    continue;
                }
                next += members;
                if only_the_side
                    || T::bits(gap.less(if adds { solid.estimate } else { -solid.estimate })) == 0
                {
                    continue;
                }
            }
            solid = shape.join(solid, point, (!only_the_side && self.blend > 0.0).then_some(blend));
        }
        solid
    }
}

impl Shape {
    #[inline(always)]
    fn join<T: Real>(&self, solid: Distance<T>, point: Vector<T>, blend: Option<T>) -> Distance<T> {
        let (zero, yes) = (solid.estimate.zero(), solid.estimate.always());
        let adds = if self.operation == Operation::Add { yes } else { !yes };
        let subtracts = if self.operation == Operation::Subtract { yes } else { !yes };
        solid.joined(self.cast(zero).distance(self.kind, point), [adds, subtracts], blend)
    }

    #[inline(always)]
    fn cast<T: Real>(&self, like: T) -> Primitive<T> {
        let (center, extent) = (Vector::constant(like, self.center), Vector::constant(like, self.extent));
        Primitive { center, extent, radius: like.constant(self.radius) }
    }
}
