//! How orbits end and what they do on the way, for colourings and measurements.

use super::escape::{Observer, OrbitPoint, Status};
use super::growth::{EXTRA_STEPS, Growth};
use super::interpreter::Interpreter;
use crate::algebra::{Packet, Quad, Real, Vector};
use crate::field::quadratic::kernel::Kernel;
use crate::field::{BATCH, GROUP, Row, with_lanes};
use crate::formula::Program;
use crate::{Field, Number, Progress};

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
        if in_f64 {
            return Box::new(Tracker::new(0.0, self, measure, progress));
        }
        with_lanes!(self.level, zero => {
            Box::new(Tracker::new(zero, self, measure, progress)) as Box<dyn OutcomeSampler>
        })
    }

    /// The orbit of the number `point` in `f64`, from z₀, and whether that point is inside.
    pub(crate) fn orbit(&self, point: Number) -> (Vec<Number>, bool) {
        let (progress, mut path) = (Progress::new(), [Path(Vec::new(), Status::new(true))]);
        let mut interpreter = Interpreter::<f64, 1>::new(0.0, self, &progress);
        interpreter.machine.register_mut(Program::POINT)[0] = Quad(self.program.algebra.project(point).0);
        interpreter.follow::<f64, false>(&mut path, self.iterations);
        let [Path(points, status)] = path;
        (points, status.is_inside(&self.program))
    }
}

struct Path(Vec<Number>, Status<bool>);

impl Observer<f64> for Path {
    fn observe<const WIDTH: usize>(&mut self, point: OrbitPoint<'_, f64, WIDTH>) -> bool {
        self.0.push(Number(point.z().0));
        self.1.observe(point)
    }
}

/// One vector of orbits, as far as they have gone.
#[derive(Clone, Copy)]
struct Outcome<T: Real> {
    kind: OrbitMeasure,
    /// Those that count. Growth is followed further.
    steps_left: u32,
    status: Status<T::Mask>,
    steps: T,
    first: Quad<T>,
    last: Quad<T>,
    measure: T,
    growth: Option<Growth<T>>,
}

impl<T: Real> Observer<T> for Outcome<T> {
    #[inline(always)]
    fn observe<const WIDTH: usize>(&mut self, point: OrbitPoint<'_, T, WIDTH>) -> T::Mask {
        let (z, was_live) = (point.z(), self.status.is_live);
        if point.is_start {
            (self.first, self.last) = (z, z);
            self.status.observe(point);
        } else if self.steps_left > 0 {
            self.steps_left -= 1;
            self.status.observe(point);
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
            self.measure = T::select(was_live, measure, self.measure);
            self.steps = T::select(was_live, self.steps + self.steps.one(), self.steps);
            self.last = Quad::select(was_live, z, self.last);
        }
        let Some(growth) = &mut self.growth else { return self.status.is_live };
        if point.is_start {
            *growth = Growth::new(z.norm_squared());
        } else {
            growth.advance(z.norm_squared());
        }
        growth.is_near | self.status.is_live
    }
}

struct Tracker<'a, T> {
    zero: T,
    field: &'a Field,
    measure: OrbitMeasure,
    interpreter: Interpreter<'a, T, GROUP>,
    kernel: Option<Kernel<T>>,
}

impl<'a, T: Packet> Tracker<'a, T> {
    fn new(zero: T, field: &'a Field, measure: OrbitMeasure, progress: &'a Progress) -> Self {
        let kernel =
            Kernel::new(zero, field).filter(|kernel| measure == OrbitMeasure::Growth && kernel.can_grow);
        Self { zero, field, measure, interpreter: Interpreter::new(zero, field, progress), kernel }
    }

    #[inline(always)]
    fn load(&self, coordinates: &[f64]) -> T {
        if T::LANES == 1 {
            return self.zero.constant(coordinates[0]);
        }
        let mut narrow = [0.0; 16];
        for (narrow, &wide) in narrow.iter_mut().zip(&coordinates[..T::LANES]) {
            *narrow = wide as f32;
        }
        self.zero.load(&narrow)
    }

    /// Follows the group of points from `first` on.
    #[inline(always)]
    fn follow_group(&mut self, [x, y, z]: &Places, first: usize, outcomes: &mut Outcomes) {
        let (zero, field) = (self.zero, self.field);
        let mut points = [Vector([zero; 3]); GROUP];
        for (slot, point) in points.iter_mut().enumerate() {
            let at = first + slot * T::LANES;
            point.0 = [self.load(&x[at..]), self.load(&y[at..]), self.load(&z[at..])];
        }
        if let Some(kernel) = &self.kernel {
            let (inside, steps) = kernel.growth(&points);
            outcomes.inside |= inside << first;
            for (slot, steps) in steps.into_iter().enumerate() {
                steps.store(&mut outcomes.measure[first + slot * T::LANES..]);
            }
            return;
        }

        let grows = self.measure == OrbitMeasure::Growth && !field.program.has_own_rule();
        let is_least = matches!(self.measure, OrbitMeasure::Trap(_) | OrbitMeasure::Rest);
        let mut group = [Outcome {
            kind: self.measure,
            steps_left: field.iterations,
            status: Status::new(zero.always()),
            steps: zero,
            first: Quad([zero; 4]),
            last: Quad([zero; 4]),
            measure: zero.constant(if is_least { f32::MAX.into() } else { 0.0 }),
            growth: grows.then_some(Growth::new(zero)),
        }; GROUP];
        for (slot, point) in points.iter().enumerate() {
            self.interpreter.set_point(slot, point.0);
        }
        self.interpreter
            .follow::<T, false>(&mut group, field.iterations + if grows { EXTRA_STEPS } else { 0 });
        for (slot, outcome) in group.iter().enumerate() {
            let at = first + slot * T::LANES;
            outcomes.inside |= T::bits(outcome.status.is_inside(&field.program)) << at;
            outcome.steps.store(&mut outcomes.steps[at..]);
            (outcome.last - outcome.first).abs().store(&mut outcomes.displacement[at..]);
            for part in 0..4 {
                outcome.last.0[part].store(&mut outcomes.last[part][at..]);
            }
            let measure = match outcome.growth {
                Some(growth) => growth.smooth_step(outcome.steps),
                None if self.measure == OrbitMeasure::Growth => outcome.steps,
                None => outcome.measure,
            };
            measure.store(&mut outcomes.measure[at..]);
        }
    }
}

impl Trap {
    #[inline(always)]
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

impl<T: Packet> OutcomeSampler for Tracker<'_, T> {
    fn follow(&mut self, places: &Places, outcomes: &mut Outcomes) {
        outcomes.inside = 0;
        self.zero.vectorize(
            #[inline(always)]
            || {
                for first in (0..BATCH).step_by(GROUP * T::LANES) {
                    self.follow_group(places, first, outcomes);
                }
            },
        );
    }
}
