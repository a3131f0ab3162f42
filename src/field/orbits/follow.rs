//! The loop over an orbit: on a tape, or for one point in `f64`.

use super::escape::{Observer, OrbitPoint, OrbitTrap, Status};
use crate::algebra::{Dual, Quad, Real, Vector};
use crate::field::Frame;
use crate::formula::{Machine, Program};
use crate::tape::{Carried, Condition, Recorded, Tape, Visitor, carried};
use crate::{Field, Number};

/// Every orbit is recorded with derivatives, which the tape leaves out where nothing reads them.
pub(crate) type Traced<'t> = Dual<Recorded<'t>>;

carried! { 't;
    Status<Condition<'t>> { is_live, has_settled }
    OrbitTrap<Traced<'t>> { status, nearest_squared }
}

/// A program with its numbers on a tape: constants for a routine, and uniforms for a shader.
pub(crate) struct Iteration<'a, 't> {
    pub(crate) program: &'a Program,
    pub(crate) machine: Machine<Traced<'t>>,
    pub(crate) frame: Frame<Traced<'t>>,
    pub(crate) limit: Recorded<'t>,
    pub(crate) steps: Recorded<'t>,
}

#[derive(Clone)]
struct Orbit<'t, O> {
    machine: Machine<Traced<'t>>,
    variables: usize,
    observer: O,
    goes_on: Condition<'t>,
}

impl<'t, O: Carried<'t>> Carried<'t> for Orbit<'t, O> {
    fn visit(&mut self, visitor: &mut Visitor<'_, 't>) {
        self.machine.registers[Program::Z..][..self.variables].iter_mut().for_each(|it| it.visit(visitor));
        self.machine.undefined[Program::Z..][..self.variables].iter_mut().for_each(|it| it.visit(visitor));
        self.machine.stretches.get_mut(Program::Z).into_iter().for_each(|it| it.value.visit(visitor));
        self.observer.visit(visitor);
        self.goes_on.visit(visitor);
    }

    fn goes_on(&self) -> Option<Condition<'t>> {
        Some(self.goes_on)
    }
}

impl<'a, 't> Iteration<'a, 't> {
    pub(in crate::field) fn of(field: &'a Field, tape: &'t Tape) -> Self {
        let zero = Dual::fixed(tape.constant(0.0));
        let mut machine = Machine::new(zero, &field.program);
        // What is undefined must stay so when a parameter of 0 multiplies it.
        for (register, &number) in machine.registers.iter_mut().zip(&field.program.initial) {
            if number == Number::ZERO {
                register.0[0].value = zero.value.opaque();
            }
        }
        let [limit, steps] = [field.limit, field.iterations.into()].map(|number| tape.constant(number));
        Self { program: &field.program, machine, frame: field.frame.cast(zero), limit, steps }
    }

    /// Shows `observer` the orbit of `point`. A batch goes on for as long as any of its points wants to, so
    /// an observer must ignore what comes after its own end.
    pub(crate) fn follow<O>(&self, point: Vector<Traced<'t>>, observer: O) -> O
    where
        O: Observer<Traced<'t>> + Carried<'t>,
    {
        let (program, limit, mut machine) = (self.program, Dual::fixed(self.limit), self.machine.clone());
        machine.registers[Program::POINT] = self.frame.number_at(point.0);
        machine.keep_stretches(program);
        let advance = |Orbit { machine, observer, goes_on, .. }: &mut Orbit<'t, O>, is_start| {
            let section = if is_start { &program.start } else { &program.step };
            machine.run(section);
            *goes_on = observer.observe(OrbitPoint { machine, program, section, is_start, limit });
        };
        let mut orbit = Orbit { machine, variables: program.variables, observer, goes_on: limit.always() };
        advance(&mut orbit, true);
        self.limit.tape.repeat(self.steps, &mut orbit, |orbit, _| advance(orbit, false));
        orbit.observer
    }

    pub(crate) fn contains(&self, point: Vector<Recorded<'t>>) -> Condition<'t> {
        if self.program.distance.is_some() {
            return self.own_distance(point).estimate.is_negative();
        }
        self.follow(Dual::coordinates(point), Status::new(self.limit.always())).is_inside(self.program)
    }

    /// The nearest that the orbit comes to the origin after its start.
    pub(crate) fn trap(&self, point: Vector<Recorded<'t>>) -> Recorded<'t> {
        self.follow(Dual::coordinates(point), OrbitTrap::new(Dual::fixed(self.limit)))
            .nearest_squared
            .value
            .sqrt()
    }
}

impl Field {
    /// Shows `observe` the orbit of the number `point`, for at most `steps` and until it returns false.
    pub(in crate::field) fn follow<N: Real<Mask = bool>>(
        &self,
        point: Quad<N>,
        steps: u32,
        mut observe: impl FnMut(OrbitPoint<'_, N>) -> bool,
    ) {
        let (program, mut machine) = (&self.program, Machine::new(point.re(), &self.program));
        machine.registers[Program::POINT] = point;
        if program.distance.is_some() {
            machine.keep_stretches(program);
        }
        for step in 0..=steps {
            let section = if step == 0 { &program.start } else { &program.step };
            machine.run(section);
            if !observe(OrbitPoint {
                machine: &machine,
                program,
                section,
                is_start: step == 0,
                limit: point.re().constant(self.limit),
            }) {
                break;
            }
        }
    }

    /// Whether one point is in the set, in `f64`.
    pub(crate) fn is_in_set(&self, point: [f64; 3]) -> bool {
        let (point, mut status) = (self.frame.number_at(point), Status::new(true));
        self.is_within_own_distance(point).unwrap_or_else(|| {
            self.follow(point, self.iterations, |point| status.observe(point));
            status.is_inside(&self.program)
        })
    }

    /// The orbit of the number `point` in `f64`, from z₀, and whether that point is inside.
    pub(crate) fn orbit(&self, point: Number) -> (Vec<Number>, bool) {
        let (mut path, mut status) = (Vec::new(), Status::new(true));
        let point = Quad(self.program.algebra.project(point).0);
        self.follow(point, self.iterations, |point| {
            path.push(Number(point.z().0));
            status.observe(point)
        });
        (path, self.is_within_own_distance(point).unwrap_or(status.is_inside(&self.program)))
    }
}
