//! The distance to the set of any formula, from the derivatives of an orbit.
//!
//! A point is inside if every point of its orbit is within the limit. So each point of the orbit says how far
//! it is to where that one crosses the limit, by how much the orbit stretches space until then, and the
//! largest of these signed distances wins. `docs/distance.md` derives the rule.

use super::behaviour::Behaviour;
use super::candidate::{Candidate, FAR, TINY, margin};
use super::signed::Distance;
use crate::algebra::{Dual, Quad, Real, Vector};
use crate::field::orbits::escape::{Observer, OrbitPoint, Status};
use crate::field::orbits::follow::{Iteration, Traced};
use crate::field::quadratic::classical::ClassicalEstimate;
use crate::formula::Program;
use crate::tape::{Recorded, carried};

/// The shares of an estimate that are safe, outside, inside, and along a ray that will bisect its last step.
const TRUST: f64 = 0.56;
const TRUST_INSIDE: f64 = 0.25;
const TRUST_ON_A_RAY: f64 = 0.6;
const TRUST_IN_NEWTON: f64 = 0.9;
/// An escaped orbit is followed until ln(|z| / limit) reaches this, since the first steps say too little.
const REACH: f64 = 3.5;
/// As shares of |z|, how far the derivatives of a power, and of any other formula, still describe it.
const LINEAR_RANGES: [f64; 2] = [0.3, 0.6];
/// As a share of the bounds, how far to go where an orbit ends undefined.
const BLIND_STEP: f64 = 0.03;

#[derive(Clone, Copy)]
struct Estimator<T: Real> {
    behaviour: Behaviour<T>,
    /// Then the only derivative is along a ray, and distances are along that ray.
    is_on_a_ray: bool,
    status: Status<T::Mask>,
    /// How much the next point counts. It fades to 0, so that the estimate has no steps in it.
    weight: T,
    /// 1 / degreeⁿ at step n.
    root: T,
    best: Candidate<T>,
    /// The nearest place where a condition flips, so far.
    jump: Candidate<T>,
    /// The best of the candidates if none may reach past a jump that comes before it.
    before_a_jump: T,
    /// Of |z| and of the stretch, at the last point where they were finite.
    last_squares: [T; 2],
}

carried! { 't;
    Estimator<Recorded<'t>> { status, weight, root, best, jump, before_a_jump, last_squares }
}

impl Program {
    /// Whether a ray with no detail goes by the derivative along itself. It always does in `f64`, where one that
    /// grazes the set would otherwise take millions of steps of a pixel.
    pub(crate) fn is_along_the_ray(&self, in_f64: bool) -> bool {
        self.distance.is_none() && (in_f64 || !self.has_an_even_estimate())
    }
}

impl<'t> Iteration<'_, 't> {
    pub(crate) fn distance(
        &self,
        behaviour: Behaviour<Recorded<'t>>,
        point: Vector<Recorded<'t>>,
    ) -> Distance<Recorded<'t>> {
        match self.program.distance {
            Some(_) => self.own_distance(point),
            None => self.estimate(behaviour, Dual::coordinates(point), false),
        }
    }

    /// The same for less work, and with no normal or depth. With a unit `direction`, it may hold for that alone.
    pub(crate) fn rough_distance(
        &self,
        behaviour: Behaviour<Recorded<'t>>,
        point: Vector<Recorded<'t>>,
        direction: Option<Vector<Recorded<'t>>>,
    ) -> Distance<Recorded<'t>> {
        let (program, is_along_the_ray) = (self.program, self.program.is_along_the_ray(self.limit.is_f64()));
        let direction = match direction {
            _ if program.distance.is_some() => return self.own_distance(point),
            Some(Vector(direction)) if is_along_the_ray => direction,
            _ if program.has_classical_estimate() => {
                let classical = ClassicalEstimate::new(program, Dual::fixed(self.limit), direction.is_none());
                return self.follow(Dual::coordinates(point), classical).distance(self.limit, point);
            }
            _ if program.has_an_even_estimate() => {
                return self.even_distance(behaviour, point, direction.is_some());
            }
            _ => return self.distance(behaviour, point),
        };
        let zero = self.limit.zero();
        let along = [0, 1, 2].map(|axis| Dual::new(point.0[axis], Vector([direction[axis], zero, zero])));
        self.estimate(behaviour, Vector(along), true)
    }

    fn estimate(
        &self,
        behaviour: Behaviour<Recorded<'t>>,
        point: Vector<Traced<'t>>,
        is_on_a_ray: bool,
    ) -> Distance<Recorded<'t>> {
        let (one, far) = (self.limit.one(), self.limit.constant(FAR));
        let nowhere = Candidate { distance: far, normal: Vector([one.zero(); 3]) };
        let estimator = Estimator {
            behaviour,
            is_on_a_ray,
            status: Status::new(one.always()),
            weight: one,
            root: one,
            best: Candidate { distance: -far, ..nowhere },
            jump: nowhere,
            before_a_jump: one.zero(),
            last_squares: [far, one],
        };
        self.follow(point, estimator).finish(self.program)
    }
}

/// The square of the Jacobian's largest singular value, or a little more.
pub(super) fn squared_stretch<T: Real>(value: Quad<Dual<T>>) -> T {
    let [x, y, z] = value.slopes();
    // An eigenvalue of JᵀJ lies within √2 standard deviations of their mean.
    let diagonal = [x, y, z].map(Quad::norm_squared);
    let trace = diagonal[0] + diagonal[1] + diagonal[2];
    let (scale, third) = (trace.one() / trace.greater(trace.constant(TINY)), trace.constant(1.0 / 3.0));
    let on = Vector(diagonal.map(|entry| entry * scale - third));
    let off = Vector([x.dot(y), y.dot(z), z.dot(x)]).scale(scale);
    trace * (third + (on.dot(on).times(2.0 / 3.0) + off.dot(off).times(4.0 / 3.0)).sqrt())
}

impl<T: Real> Estimator<T> {
    /// Squared.
    fn stretch(&self, value: Quad<Dual<T>>) -> T {
        if self.is_on_a_ray { value.slopes()[0].norm_squared() } else { squared_stretch(value) }
    }

    fn note_jumps(&mut self, point: OrbitPoint<'_, Dual<T>>, counts: T::Mask) {
        for comparison in point.section.comparisons().filter(|it| point.program.branches.contains(it)) {
            let gap = point.register(comparison).0[1];
            let jump = Candidate::to_zero(gap).negated_where(gap.is_negative());
            let lies_ahead = match self.is_on_a_ray {
                true => jump.normal.0[0].is_negative(),
                false => !jump.normal.dot(jump.normal).is_zero(),
            };
            self.jump = Candidate::select(
                counts & lies_ahead & jump.distance.less(self.jump.distance),
                jump,
                self.jump,
            );
        }
    }

    /// How far a point of this `size` can move while its derivatives still describe its orbit.
    fn linear_range(&self, size: T) -> T {
        let [curved, straight] = LINEAR_RANGES.map(|share| size.constant(share));
        size.greater(size.one()) * T::select(self.behaviour.is_curved(), curved, straight)
    }

    /// To where a gauge of this `size` is at the limit, and the most that later points may count.
    fn distance_to_the_limit(&self, size: T, limit: T, stretch: T) -> (T, T) {
        let (one, excess) = (size.one(), (size * (size.one() / limit)).greater(size.one()).ln());
        // A power must leave the limit far behind before that no longer shortens the estimate. It may overflow
        // first, so some of the limit's logarithm is given back on the way.
        let handicap = T::select(self.behaviour.is_curved(), limit.greater(one.times(2.0)).ln(), one.zero());
        let reach = T::select(self.behaviour.is_curved(), handicap.polynomial([1.5, 2.5]), one.times(REACH));
        let credit = (excess * (one / (handicap + one)) - one.times(0.5)).saturate() * handicap.times(0.8);
        let (way, divisor) = way_back(size, excess + credit, self.root);
        let depth = (limit - size).lesser(self.linear_range(size));
        (
            T::select(limit.less(size), way, -depth) / (divisor * stretch),
            one.times(5.0) - excess * (one.times(5.0) / reach),
        )
    }

    /// The same for a formula's own rule, whose `margin` is trusted no farther than z could be moved.
    fn distance_to_the_rule(&self, margin: Candidate<T>, size: T, stretch: T) -> Candidate<T> {
        let (one, size_or_one) = (size.one(), size.greater(size.one()));
        let (way, divisor) = way_back(one, size_or_one.ln(), self.root);
        let gain =
            T::select(self.behaviour.is_curved() & self.weight.less(one), (way / divisor).greater(one), one);
        let depth = margin.distance.greater(-self.linear_range(size) / stretch);
        let height = margin.distance.lesser(size_or_one / stretch) * gain;
        Candidate { distance: T::select(margin.distance.is_negative(), depth, height), ..margin }
    }

    /// Negated, since the least counts. An orbit must move by the whole gap of one of its rule's comparisons
    /// before it can end otherwise, whichever way it goes.
    fn distance_to_settling(&self, point: OrbitPoint<'_, Dual<T>>, size: T, stretch: T) -> Candidate<T> {
        let comparisons =
            point.program.comparisons_in(point.section.settles.into_iter().chain(point.section.escapes));
        let candidates =
            comparisons.into_iter().map(|it| point.register(it).0[1]).map(|Dual { value, slopes }| {
                Candidate {
                    distance: -(value.abs().lesser(size.greater(size.one())) / stretch).times(0.5),
                    // Once an orbit has come to rest elsewhere, its gap has only rounding for a gradient.
                    normal: Vector::select(
                        stretch.times(0.01).less(slopes.length()),
                        slopes,
                        self.best.normal,
                    ),
                }
            });
        candidates.fold(self.best, Candidate::farther)
    }
}

/// If the magnitude were exactly a power 1 / `root` of the distance from some point, it would reach the limit
/// after |z| (1 − e^(−`excess` · `root`)) / `root` over the stretch. Returns that numerator as a fraction.
fn way_back<T: Real>(size: T, excess: T, root: T) -> (T, T) {
    let x = excess * root;
    let series = x.polynomial([1.0 / 6.0, 0.5, 1.0]);
    (size * excess * series, x.mul_add(series, x.one()))
}

impl<T: Real> Observer<Dual<T>> for Estimator<T> {
    fn observe(&mut self, point: OrbitPoint<'_, Dual<T>>) -> T::Mask {
        let (program, limit, gauge) = (point.program, point.limit.value, point.gauge());
        let (zero, far) = (limit.zero(), limit.constant(FAR));
        let mut squares = [gauge.values().norm_squared(), self.stretch(gauge).greater(zero.constant(TINY))];
        if program.gauge != Program::Z {
            squares[1] = squares[1].greater(self.stretch(point.z()));
        }
        let ([size, stretch], mut is_finite) =
            (squares.map(T::sqrt), squares[0].less(far) & squares[1].less(far));
        self.note_jumps(point, zero.less(self.weight));
        let is_live = point.advance(&mut self.status, point.stays(Dual::fixed(squares[0])));

        let (candidate, next_weight) = if program.step.settles.is_some() {
            (self.distance_to_settling(point, size, stretch), T::select(is_live, zero.one(), zero))
        } else if let Some(condition) = point.section.escapes {
            // An orbit that has escaped is followed for three more steps.
            let fading = T::select(self.weight.less(zero.constant(0.85)), zero, self.weight.times(0.94));
            (
                self.distance_to_the_rule(margin(point, condition), size, stretch),
                T::select(is_live, zero.one(), fading),
            )
        } else if program.has_own_rule() {
            (self.best, self.weight)
        } else if self.is_on_a_ray {
            // A little under (|z| − limit) over the stretch, with one root and one division. That is Newton's
            // step, which cannot overshoot where |z| is convex, so more of it is trusted. A power's
            // longer steps would pass through thin parts, which have no detail here to widen them.
            let (bound, product) = (limit * limit, (squares[0] + limit * limit) * squares[1].times(2.0));
            is_finite = product.less(far);
            let distance = (squares[0] - bound).times(TRUST_IN_NEWTON / TRUST_ON_A_RAY)
                / product.greater(zero.constant(TINY)).sqrt();
            (
                Candidate { distance, ..self.best },
                T::select(squares[0].less(bound.times(16.0)), zero.one(), zero),
            )
        } else {
            let (distance, weight) = self.distance_to_the_limit(size, limit, stretch);
            let normal = Vector(gauge.slopes().map(|slope| slope.dot(gauge.values())));
            (Candidate { distance, normal }, self.weight.lesser(weight))
        };
        let counts = zero.less(self.weight) & is_finite;
        let candidate = Candidate { distance: candidate.distance * self.weight, ..candidate };
        self.best =
            Candidate::select(counts & self.best.distance.less(candidate.distance), candidate, self.best);
        let before_a_jump = self.before_a_jump.greater(candidate.distance.lesser(self.jump.distance));
        self.before_a_jump = T::select(counts, before_a_jump, self.before_a_jump);
        self.last_squares = [0, 1].map(|n| T::select(counts, squares[n], self.last_squares[n]));
        self.weight = T::select(counts, next_weight, zero);
        self.root = self.root * (zero.one() / self.behaviour.degree);
        is_live | zero.less(self.weight)
    }
}

impl<T: Real> Estimator<T> {
    fn finish(&self, program: &Program) -> Distance<T> {
        let (Behaviour { side, jumps, .. }, best, jump) = (self.behaviour, self.best, self.jump);
        let (zero, is_inside, jumps) = (side.zero(), self.status.is_inside(program), side.zero().less(jumps));
        // No point of the orbit tells how far it is if the orbit overflowed, or became undefined, all at once.
        let (is_told, told) = match program.step.settles {
            Some(_) => (zero.constant(-FAR).less(best.distance), -best.distance),
            None => (is_inside | zero.at_most(best.distance), best.distance.abs()),
        };
        let length = T::select(
            is_told,
            told,
            (self.last_squares[0] / self.last_squares[1]).sqrt().lesser(side.times(BLIND_STEP)),
        )
        .lesser(side.times(1e3));
        let is_measured_to_jumps = zero.less(self.before_a_jump) & !is_inside;
        let clear = T::select(is_measured_to_jumps, self.before_a_jump, jump.distance);
        // Along a ray a jump is found exactly enough to step right up to it.
        let clear = T::select(
            jumps,
            length.lesser(clear.times(if self.is_on_a_ray { 1.0 / TRUST_ON_A_RAY } else { 1.0 })),
            length,
        );
        let signed =
            |outside: T, inside: T| T::select(is_inside, -inside.greater(zero.constant(TINY)), outside);

        let is_on_a_jump = jumps & jump.distance.less(length.times(0.1));
        let Vector([x, y, z]) =
            Vector::select(is_on_a_jump, jump.negated_where(is_inside).normal, best.normal);
        let largest = x.abs().greater(y.abs()).greater(z.abs()).greater(zero.constant(TINY));
        Distance {
            estimate: signed(length, length),
            bound: signed(
                clear.times(if self.is_on_a_ray { TRUST_ON_A_RAY } else { TRUST }),
                clear.times(TRUST_INSIDE),
            ),
            normal: Vector([x, y, z]).scale(zero.one() / largest).normalized(),
        }
    }
}
