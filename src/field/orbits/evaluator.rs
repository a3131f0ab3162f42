//! What a ray needs to know about points: whether they are inside, how far the solid is, and its normal.

use super::{estimate::Estimator, interpreter::Interpreter};
use crate::{
    Progress,
    algebra::{Packet, Vector},
    field::{
        Field, Gradient,
        quadratic::{folded::Folded, kernel::Kernel},
    },
};

/// The vectors of points in a group.
pub(crate) const GROUP: usize = 4;

pub(crate) type Group<T> = [Vector<T>; GROUP];

/// One thread's evaluators. Answers in bits have slot s, lane n at bit s · `LANES` + n.
pub(crate) struct Orbits<'a, T> {
    folded: Option<Folded<T>>,
    kernel: Option<Kernel<T>>,
    interpreter: Interpreter<'a, T, GROUP>,
    estimator: Estimator<'a, T>,
    gradient: Gradient<'a, T>,
}

impl<'a, T: Packet> Orbits<'a, T> {
    pub(crate) fn new(like: T, field: &'a Field, progress: &'a Progress) -> Self {
        Self {
            folded: Folded::new(like, field),
            kernel: field.program.as_quadratic().map(|quadratic| Kernel::new(like, field, quadratic)),
            interpreter: Interpreter::new(like, field, progress),
            estimator: Estimator::new(like, field, progress),
            gradient: Gradient::new(like, field, progress),
        }
    }

    /// It rounds as [`normal`](Self::normal) does, which [`estimate`](Self::estimate) may not.
    #[inline(always)]
    pub(crate) fn contains(&mut self, points: &Group<T>) -> u64 {
        if let Some(kernel) = &self.kernel {
            return kernel.contains(points);
        }
        self.interpreter.set_points(points);
        self.interpreter.follow_orbits(None)
    }

    /// Which points are inside and, for the others, how far it is safe to go along the unit
    /// `directions`. That is negative where the orbit gives no estimate.
    #[inline(always)]
    pub(crate) fn estimate(&mut self, points: &Group<T>, directions: &Group<T>) -> (u64, [T; GROUP]) {
        match (&self.folded, &self.kernel) {
            (Some(folded), _) => folded.estimate(points),
            (_, Some(kernel)) if kernel.can_estimate() => kernel.estimate(points),
            _ => self.estimator.estimate(points, directions),
        }
    }

    /// The longest step to take, as a share of the bounds. The general estimate is linear, so it is
    /// not trusted far.
    pub(crate) fn longest_step(&self) -> f64 {
        if self.kernel.as_ref().is_some_and(Kernel::can_estimate) { 1.0 } else { 0.03 }
    }

    /// The nearest that each orbit comes to the origin after its start.
    #[inline(always)]
    pub(crate) fn traps(&mut self, points: &Group<T>) -> [T; GROUP] {
        let mut nearest = [points[0].0[0].constant(f64::from(f32::MAX)); GROUP];
        self.interpreter.set_points(points);
        self.interpreter.follow_orbits(Some(&mut nearest));
        for squared in &mut nearest {
            *squared = squared.sqrt();
        }
        nearest
    }

    /// See [`Gradient::normal`].
    #[inline(always)]
    pub(crate) fn normal(&mut self, outside: Vector<T>, inward: Vector<T>) -> Vector<T> {
        Vector(self.gradient.normal(outside.0, inward.0))
    }
}
