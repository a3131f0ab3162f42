//! Distances that need only the last point of an orbit, and how much space is stretched there.

use super::behaviour::Behaviour;
use super::candidate::{FAR, TINY};
use super::estimator::squared_stretch;
use super::signed::Distance;
use crate::Field;
use crate::algebra::{Dual, Quad, Real, Vector};
use crate::field::orbits::escape::{Observer, OrbitPoint, Status, is_within};
use crate::field::orbits::follow::Iteration;
use crate::formula::{Machine, Program};
use crate::tape::{Recorded, carried};

/// How many times the limit an escaped orbit is followed to, for an estimate that is close and not only safe.
const FURTHER: f64 = 8.0;
/// No number can tell a point from the set once space is stretched this much.
const GREATEST_STRETCH: f64 = 1e17;
/// The shares that are safe of an even estimate, and of a formula's own distance outside and inside.
const TRUST: f64 = 0.5;
const TRUST_IN_OWN: [f64; 2] = [0.9, 0.25];
/// The step where a formula's own distance is undefined, and the longest that counts.
const BLIND_STEP: f64 = 0.03;
const LONGEST: f64 = 1e7;

/// The last point of an orbit whose numbers were finite.
#[derive(Clone)]
pub(in crate::field) struct LastPoint<T: Real> {
    status: Status<T::Mask>,
    goes_on: T::Mask,
    /// How many times the limit an escaped orbit is followed to.
    further: T,
    /// Whether it ended by stretching too much.
    is_on_the_set: T::Mask,
    /// The square of |z|.
    size: T,
    /// It is kept only if it is even. Otherwise z's derivatives tell it.
    stretch: T,
    variables: Vec<Quad<Dual<T>>>,
    /// As it was at the start, with all that does not change.
    machine: Option<Machine<Dual<T>>>,
}

carried! { 't; LastPoint<Recorded<'t>> { status, goes_on, is_on_the_set, size, stretch, variables } }

impl Program {
    /// Whether the stretch is one number, and nothing but the bailout ends an orbit or makes it jump.
    pub(super) fn has_an_even_estimate(&self) -> bool {
        self.stretches_evenly && self.branches.is_empty() && !self.has_own_rule() && self.gauge == Self::Z
    }
}

impl<T: Real> Observer<Dual<T>> for LastPoint<T> {
    fn observe(&mut self, point: OrbitPoint<'_, Dual<T>>) -> T::Mask {
        let (program, limit, z) = (point.program, point.limit.value, point.z());
        let (size, greatest) = (point.gauge().values().norm_squared(), limit.constant(GREATEST_STRETCH));
        let stretch = point.machine.stretches.get(Program::Z).map(|stretch| stretch.value);
        let variables = &point.machine.registers[Program::Z..][..program.variables];
        let is_moderate = match stretch {
            // The formula then keeps a derivative of its own, if any.
            _ if program.distance.as_ref().is_some_and(|own| own.derivative.is_none()) => {
                variables[1..].iter().fold(limit.always(), |all, it| all & it.re().value.abs().less(greatest))
            }
            Some(stretch) => stretch.less(greatest),
            None => z
                .slopes()
                .iter()
                .fold(limit.zero(), |sum, it| sum + it.norm_squared())
                .less(greatest * greatest),
        };
        let (was_live, mut counts) =
            (self.status.is_live, self.goes_on & is_moderate & size.less(limit.constant(FAR)));
        let is_live = point.advance(&mut self.status, point.stays(Dual::fixed(size)));
        if program.distance.is_some() {
            self.is_on_the_set = self.is_on_the_set | self.goes_on & is_live & !is_moderate;
            self.goes_on = counts & is_live;
        } else {
            // An orbit that comes back after it has escaped says no more.
            counts = counts & (was_live | self.size.less(size));
            self.goes_on = is_live | counts & is_within(size, limit * self.further);
        }
        if point.is_start {
            (self.variables, self.machine) = (variables.to_vec(), Some(point.machine.clone()));
            counts = limit.always();
        }
        self.variables
            .iter_mut()
            .zip(variables)
            .for_each(|(last, &now)| *last = Quad::select(counts, now, *last));
        self.size = T::select(counts, size, self.size);
        self.stretch = T::select(counts, stretch.unwrap_or(self.stretch), self.stretch);
        self.goes_on
    }
}

impl<T: Real> LastPoint<T> {
    pub(in crate::field) fn new(like: T) -> Self {
        Self {
            status: Status::new(like.always()),
            goes_on: like.always(),
            further: like.one(),
            is_on_the_set: !like.always(),
            size: like.zero(),
            stretch: like.one(),
            variables: Vec::new(),
            machine: None,
        }
    }

    /// What the formula's `distance` says. The solid is where that is not positive.
    pub(in crate::field) fn own_distance(self, program: &Program) -> Distance<T> {
        let (own, mut machine) = program.distance.as_ref().zip(self.machine).expect("its orbit was followed");
        let (zero, tiny) = (self.size.zero(), self.size.constant(TINY));
        let stretch =
            if program.stretches_evenly { self.stretch } else { squared_stretch(self.variables[0]).sqrt() };
        machine.registers[Program::Z..][..program.variables].copy_from_slice(&self.variables);
        let (Dual { value, slopes }, is_undefined) =
            machine.distance(own, Dual::fixed(stretch.greater(tiny)));
        let is_defined = !is_undefined & (value.at_most(zero) | zero.less(value));
        let value = T::select(is_defined, value, zero.constant(BLIND_STEP));
        let is_inside = self.is_on_the_set | value.at_most(zero);
        let length =
            T::select(self.is_on_the_set, tiny, value.abs().greater(tiny).lesser(zero.constant(LONGEST)));
        let [outside, inside] = TRUST_IN_OWN.map(|share| length.times(share));
        Distance {
            estimate: length.negated_where(is_inside),
            bound: T::select(is_inside, -inside, outside),
            normal: Vector::select(is_defined, slopes.normalized(), Vector([zero; 3])),
        }
    }
}

impl<'t> Iteration<'_, 't> {
    pub(in crate::field) fn own_distance(&self, point: Vector<Recorded<'t>>) -> Distance<Recorded<'t>> {
        self.follow(Dual::coordinates(point), LastPoint::new(self.limit)).own_distance(self.program)
    }

    /// (|z| − limit) or |z| ln(|z| / limit) over the stretch, with no normal or depth.
    pub(super) fn even_distance(
        &self,
        behaviour: Behaviour<Recorded<'t>>,
        point: Vector<Recorded<'t>>,
        is_for_a_ray: bool,
    ) -> Distance<Recorded<'t>> {
        let (limit, one) = (self.limit, self.limit.one());
        // A ray with no detail need only be safe. The set of a power lies well within a limit of 2 or more, so
        // the first point past that will do.
        let may_stop = if is_for_a_ray && !self.program.is_a_hybrid() { one.always() } else { !one.always() };
        let stops = may_stop & behaviour.is_curved() & one.times(2.0).at_most(limit);
        let further = Real::select(stops, one, one.times(FURTHER));
        let last = self.follow(Dual::coordinates(point), LastPoint { further, ..LastPoint::new(limit) });
        let (size, stretch) = (last.size.sqrt(), last.stretch.greater(one.constant(TINY)));
        // A power may overflow before it is far past a large limit, or as it passes it.
        let least_ratio = Real::select(is_within(last.size, limit), one.times(2.0), one);
        let base = Real::select(stops, limit.times(0.5), limit.lesser(limit.times(2.0).sqrt()));
        let ratio = (size * (one / base)).greater(least_ratio);
        let way = Real::select(behaviour.is_curved(), size * ratio.ln(), (size - limit).greater(one.zero()));
        // It overshoots from far away, but the set lies about the origin.
        let estimate = point.dot(point).greater(one.times(0.25)).sqrt().lesser(way / stretch);
        let estimate = Real::select(last.status.is_live, -one, estimate);
        Distance { estimate, bound: estimate.times(TRUST), normal: Vector([one.zero(); 3]) }
    }
}

impl Field {
    /// Whether the formula's own distance puts the number `point` inside, in `f64`. `None` if it has none.
    pub(in crate::field) fn is_within_own_distance(&self, point: Quad<f64>) -> Option<bool> {
        self.program.distance.as_ref()?;
        let slopes = |part: usize| Vector(self.frame.axes.map(|axis| axis.0[part]));
        let (moving, mut last) =
            ([0, 1, 2, 3].map(|n| Dual::new(point.0[n], slopes(n))), LastPoint::new(0.0));
        self.follow(Quad(moving), self.iterations, |point| last.observe(point));
        Some(last.own_distance(&self.program).estimate < 0.0)
    }
}
