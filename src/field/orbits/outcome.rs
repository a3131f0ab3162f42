//! How orbits end and what they do on the way, for colourings and measurements.

use super::escape::{Observer, OrbitPoint, Status};
use super::follow::{Iteration, Traced};
use super::growth::{EXTRA_STEPS, Growth};
use super::routines::Question;
use crate::algebra::{BATCH, Dual, Packet, Points, Quad, Real, Row, Scalar, Vector, with_lanes};
use crate::field::distance::last_point::LastPoint;
use crate::field::quadratic::kernel::Kernel;
use crate::formula::Program;
use crate::tape::{Recorded, Runner, carried};
use crate::{Field, Progress};

/// An orbit whose step is shorter than this has reached a root.
const AT_REST: f64 = 1e-3;

/// The x, y and z of a batch.
pub(crate) type Places = [[f64; BATCH]; 3];

/// What to measure along each orbit, into [`Outcomes::measure`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum OrbitMeasure {
    Nothing,
    /// The step of escape as a real number that varies smoothly. Only it and `inside` are then sure to be set.
    Growth,
    /// The sum of the steps' magnitudes.
    Length,
    /// The least distance from a shape, after the start.
    Trap(Trap),
    /// Ends an orbit when it comes to rest. The measure is the square of its last step.
    Rest,
}

/// Shapes about the origin. The circle and the square reach to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Trap {
    Point,
    Circle,
    Square,
    Cross,
}

/// An orbit ends at the first point that escapes, and includes it.
pub(crate) struct Outcomes {
    pub(crate) inside: u64,
    /// The index of the last point.
    pub(crate) steps: Row,
    pub(crate) last: [Row; 4],
    pub(crate) displacement: Row,
    pub(crate) measure: Row,
}

impl Outcomes {
    pub(crate) const BLANK: Self = Self {
        inside: 0,
        steps: Row::ZERO,
        last: [Row::ZERO; 4],
        displacement: Row::ZERO,
        measure: Row::ZERO,
    };

    pub(crate) fn magnitude(&self, n: usize) -> f32 {
        self.last.iter().map(|part| part[n] * part[n]).sum::<f32>().sqrt()
    }
}

/// One thread's way of following orbits. Cuts and bounds play no part.
pub(crate) trait OutcomeSampler {
    fn follow(&mut self, places: &Places, outcomes: &mut Outcomes);
}

impl Field {
    pub(crate) fn outcome_sampler<'a>(
        &'a self,
        measure: OrbitMeasure,
        in_f64: bool,
        progress: &'a Progress,
    ) -> Box<dyn OutcomeSampler + 'a> {
        let question = Question::Outcome(measure);
        if in_f64 {
            return Box::new((0.0, self.runner(0.0, question, progress)));
        }
        with_lanes!(self.level, zero => {
            match Kernel::new(zero, self).filter(|kernel| measure == OrbitMeasure::Growth && kernel.can_grow) {
                Some(kernel) => Box::new(kernel) as Box<dyn OutcomeSampler>,
                None => Box::new((zero, self.runner(zero, question, progress))),
            }
        })
    }
}

impl OrbitMeasure {
    /// How far past the last iteration an orbit is followed.
    pub(super) fn extra_steps(self, program: &Program) -> u32 {
        if self == Self::Growth && !program.has_own_rule() && program.distance.is_none() {
            EXTRA_STEPS
        } else {
            0
        }
    }
}

/// An orbit, as far as it has gone.
#[derive(Clone, Copy)]
struct Outcome<T: Real> {
    kind: OrbitMeasure,
    /// Those that count. Growth is followed further.
    iterations: T,
    status: Status<T::Mask>,
    steps: T,
    first: Quad<T>,
    last: Quad<T>,
    measure: T,
    growth: Growth<T>,
}

carried! { 't;
    Growth<Traced<'t>> { is_near, steps, sizes }
    Outcome<Traced<'t>> { status, steps, last, measure, growth }
}

impl<T: Real> Observer<T> for Outcome<T> {
    fn observe(&mut self, point: OrbitPoint<'_, T>) -> T::Mask {
        let (z, before) = (point.z(), self.status);
        self.status.observe(point);
        if point.is_start {
            (self.first, self.last, self.growth) = (z, z, Growth::new(z.norm_squared()));
        } else {
            let measure = match self.kind {
                OrbitMeasure::Nothing | OrbitMeasure::Growth => self.measure,
                OrbitMeasure::Length => self.measure + (z - self.last).abs(),
                OrbitMeasure::Trap(trap) => self.measure.lesser(trap.distance(z)),
                OrbitMeasure::Rest => {
                    let stride = (z - self.last).norm_squared();
                    // A formula that says where it settles must get there before the orbit ends.
                    let rest = if point.program.step.settles.is_some() { AT_REST / 10.0 } else { AT_REST };
                    self.status.is_live = self.status.is_live & !stride.less(stride.constant(rest * rest));
                    T::select(self.status.has_settled, stride.zero(), stride)
                }
            };
            let counts = before.is_live & self.steps.less(self.iterations);
            self.status.is_live = self.status.is_live | (before.is_live & !counts);
            self.measure = T::select(counts, measure, self.measure);
            self.steps = T::select(counts, self.steps + self.steps.one(), self.steps);
            self.last = Quad::select(counts, z, self.last);
            self.growth.advance(z.norm_squared());
        }
        let grows = self.kind.extra_steps(point.program) > 0;
        if grows { self.growth.is_near | self.status.is_live } else { self.status.is_live }
    }
}

/// A number that is negative inside, and then the rows of [`Outcomes`].
pub(super) fn record_outcome<'t>(
    iteration: &Iteration<'_, 't>,
    kind: OrbitMeasure,
    point: Vector<Recorded<'t>>,
) -> Vec<Recorded<'t>> {
    let (zero, program) = (Dual::fixed(iteration.limit.zero()), iteration.program);
    let is_least = matches!(kind, OrbitMeasure::Trap(_) | OrbitMeasure::Rest);
    let start = Outcome {
        kind,
        iterations: Dual::fixed(iteration.steps),
        status: Status::new(zero.always()),
        steps: zero,
        first: Quad([zero; 4]),
        last: Quad([zero; 4]),
        measure: zero.constant(if is_least { f32::MAX.into() } else { 0.0 }),
        growth: Growth::new(zero),
    };
    let (Outcome { steps, first, last, measure, growth, .. }, is_inside) = if program.distance.is_some() {
        let (outcome, last) = iteration.follow(Dual::coordinates(point), (start, LastPoint::new(zero.value)));
        (outcome, last.own_distance(program).estimate.is_negative())
    } else {
        let outcome = iteration.follow(Dual::coordinates(point), start);
        (outcome, outcome.status.is_inside(program))
    };
    let measure = match kind {
        _ if kind.extra_steps(program) > 0 => growth.smooth_step(steps),
        OrbitMeasure::Growth => steps,
        _ => measure,
    };
    let rows = [zero.one().negated_where(is_inside), steps, (last - first).abs(), measure];
    rows.into_iter().chain(last.0).map(|row| row.value).collect()
}

impl Trap {
    fn distance<T: Real>(self, z: Quad<T>) -> T {
        let [a, b, ..] = z.0;
        match self {
            Self::Point => z.abs(),
            Self::Circle => (z.abs() - a.one()).abs(),
            Self::Square => (a.abs().greater(b.abs()) - a.one()).abs(),
            Self::Cross => a.abs().lesser(b.abs()),
        }
    }
}

impl<T: Packet> OutcomeSampler for (T, Runner<'_, T>) {
    fn follow(&mut self, places: &Places, outcomes: &mut Outcomes) {
        let (zero, runner) = self;
        zero.vectorize(
            #[inline(always)]
            || {
                for (argument, places) in runner.arguments().iter_mut().zip(places) {
                    argument.iter_mut().zip(places).for_each(|(it, &place)| *it = Scalar::from_f64(place));
                }
                let [inside, results @ ..] = runner.run::<8>(BATCH);
                outcomes.inside = inside.negative_bits(*zero, BATCH);
                let Outcomes { steps, displacement, measure, last: [a, b, c, d], .. } = outcomes;
                for (row, result) in [steps, displacement, measure, a, b, c, d].into_iter().zip(results) {
                    for at in Row::places::<T>(BATCH) {
                        zero.read(result, at).store(&mut row[at..]);
                    }
                }
            },
        );
    }
}

impl<T: Packet> OutcomeSampler for Kernel<T> {
    fn follow(&mut self, places: &Places, outcomes: &mut Outcomes) {
        let rows = places.each_ref().map(|places| Row::from_fn(|n| places[n] as f32));
        outcomes.inside = self.growth(Points(rows.each_ref()), &mut outcomes.measure);
    }
}
