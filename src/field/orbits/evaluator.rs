//! What can be asked about points of a field. A kernel answers where it can, and the interpreter otherwise.

use super::escape::OrbitTrap;
use super::estimate::LinearEstimate;
use super::gradient::Gradient;
use super::interpreter::Interpreter;
use crate::algebra::{Dual, Packet, Vector};
use crate::field::quadratic::kernel::Kernel;
use crate::field::{DistanceRule, GROUP, Group, Sampler, with_lanes};
use crate::{Engine, Field, Progress};

/// One thread's evaluators. Answers in bits have slot s, lane n at bit s · `LANES` + n.
pub(crate) struct Orbits<'a, T> {
    field: &'a Field,
    kernel: Option<Kernel<T>>,
    values: Interpreter<'a, T, GROUP>,
    duals: Interpreter<'a, Dual<T>, GROUP>,
}

impl Field {
    /// Cuts and bounds play no part in its answers.
    pub(crate) fn sampler<'a>(&'a self, progress: &'a Progress) -> Box<dyn Sampler + 'a> {
        if self.engine == Engine::ScalarInterpreter {
            return Box::new(Interpreter::<f64, 1>::new(0.0, self, progress));
        }
        with_lanes!(self.level, zero => match Kernel::new(zero, self) {
            Some(kernel) => Box::new(kernel) as Box<dyn Sampler>,
            None => Box::new(Interpreter::<_, GROUP>::new(zero, self, progress)),
        })
    }

    /// Whether one point is in the set, in `f64`.
    pub(crate) fn is_in_set(&self, point: [f64; 3]) -> bool {
        let progress = Progress::new();
        let mut interpreter = Interpreter::<f64, 1>::new(0.0, self, &progress);
        interpreter.set_point(0, point);
        interpreter.find_inside() == 1
    }
}

impl<'a, T: Packet> Orbits<'a, T> {
    pub(crate) fn new(like: T, field: &'a Field, progress: &'a Progress) -> Self {
        Self {
            field,
            kernel: Kernel::new(like, field),
            values: Interpreter::new(like, field, progress),
            duals: Interpreter::new(Dual::fixed(like), field, progress),
        }
    }

    #[inline(always)]
    fn set_points(&mut self, points: &Group<T>) {
        for (slot, point) in points.iter().enumerate() {
            self.values.set_point(slot, point.0);
        }
    }

    #[inline(always)]
    pub(crate) fn contains(&mut self, points: &Group<T>) -> u64 {
        if let Some(kernel) = &self.kernel {
            return kernel.contains_group(points);
        }
        self.set_points(points);
        self.values.find_inside()
    }

    pub(crate) fn distance_rule(&self) -> DistanceRule {
        self.kernel.as_ref().map_or(DistanceRule::Linear, |kernel| kernel.distance_rule)
    }

    /// Which points are inside and, for the others, how far it is safe to go along the unit
    /// `directions`. That is negative where the orbit gives no estimate.
    #[inline(always)]
    pub(crate) fn estimate(&mut self, points: &Group<T>, directions: &Group<T>) -> (u64, [T; GROUP]) {
        if let Some(kernel) =
            self.kernel.as_ref().filter(|kernel| kernel.distance_rule != DistanceRule::Linear)
        {
            return kernel.estimate(points);
        }
        let (like, program) = (points[0].0[0], &self.field.program);
        like.out_of_line(
            #[inline(always)]
            || {
                for slot in 0..GROUP {
                    let ([x, y, z], [dx, dy, dz]) = (points[slot].0, directions[slot].0);
                    self.duals.set_point(slot, [Dual::new(x, dx), Dual::new(y, dy), Dual::new(z, dz)]);
                }
                let mut estimates = [LinearEstimate::new(like); GROUP];
                self.duals.follow::<T, false>(&mut estimates, self.field.iterations);
                let (mut inside, mut distances) = (0, [like; GROUP]);
                for (slot, estimate) in estimates.iter().enumerate() {
                    inside |= T::bits(estimate.status.is_inside(program)) << (slot * T::LANES);
                    distances[slot] = estimate.distance(program);
                }
                (inside, distances)
            },
        )
    }

    /// The nearest that each orbit comes to the origin after its start.
    #[inline(always)]
    pub(crate) fn traps(&mut self, points: &Group<T>) -> [T; GROUP] {
        let like = points[0].0[0];
        like.out_of_line(
            #[inline(always)]
            || {
                let mut traps = [OrbitTrap::new(like); GROUP];
                self.set_points(points);
                self.values.follow::<T, false>(&mut traps, self.field.iterations);
                let mut nearest = [like; GROUP];
                for slot in 0..GROUP {
                    nearest[slot] = traps[slot].nearest_squared.sqrt();
                }
                nearest
            },
        )
    }

    /// The outward normal, of any length, where the surface crosses the short way `inward` from
    /// the point `outside`. It is zero where the orbit gives none.
    #[inline(always)]
    pub(crate) fn normal(&mut self, outside: Vector<T>, inward: Vector<T>) -> Vector<T> {
        outside.0[0].out_of_line(
            #[inline(always)]
            || {
                for axis in 0..3 {
                    self.duals.set_point(axis, Gradient::seed(outside, axis));
                }
                let mut gradient = [Gradient::new(inward)];
                self.duals.follow::<T, false>(&mut gradient, self.field.iterations);
                gradient[0].normal()
            },
        )
    }
}
