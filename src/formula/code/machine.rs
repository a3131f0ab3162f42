//! Running a program on one point: in `f64`, or on a tape.
//!
//! What is undefined is marked beside each register, and not only by NaN. A comparison, `min` or `max` would
//! lose a NaN, and a shader has none.

use super::op::{Call, Instruction, Op, is_true};
use super::program::{OwnDistance, Program, Section};
use crate::algebra::{Algebra, Number, Quad, Real};

#[derive(Clone)]
pub(crate) struct Machine<T: Real> {
    algebra: Algebra,
    pub(crate) registers: Vec<Quad<T>>,
    pub(crate) undefined: Vec<T::Mask>,
    /// How much each register moves with the point. It is empty unless that was asked for.
    pub(crate) stretches: Vec<T>,
    /// Whether the last section left z or a rule undefined.
    pub(crate) has_failed: T::Mask,
}

impl<T: Real> Machine<T> {
    /// A machine with the program's constants loaded, in the type of `like`.
    pub(crate) fn new(like: T, program: &Program) -> Self {
        Self::holding(like, program.algebra, &program.initial)
    }

    fn holding(like: T, algebra: Algebra, numbers: &[Number]) -> Self {
        let registers = numbers.iter().map(|&number| Quad::constant(like, number)).collect();
        let undefined =
            |it: &Number| if it.0.iter().any(|part| part.is_nan()) { like.always() } else { !like.always() };
        Self {
            algebra,
            registers,
            undefined: numbers.iter().map(undefined).collect(),
            stretches: Vec::new(),
            has_failed: !like.always(),
        }
    }

    /// It then keeps [`stretches`](Self::stretches), if one number can tell that of z.
    pub(crate) fn keep_stretches(&mut self, program: &Program) {
        if program.stretches_evenly {
            let like = self.registers[Program::POINT].re();
            self.stretches = vec![like.zero(); self.registers.len()];
            self.stretches[Program::POINT] = like.one();
        }
    }

    /// The formula's own distance, from the variables as they are, and where it is undefined.
    pub(crate) fn distance(&mut self, own: &OwnDistance, derivative: T) -> (T, T::Mask) {
        own.derivative
            .into_iter()
            .for_each(|register| self.registers[register] = Quad::from_real(derivative));
        own.code.iter().for_each(|instruction| self.execute(instruction));
        (self.registers[own.result].re(), self.undefined[own.result])
    }

    /// Where the condition in `register` holds.
    pub(crate) fn holds(&self, register: usize) -> T::Mask {
        is_true(self.registers[register])
    }

    pub(crate) fn run(&mut self, section: &Section) {
        section.code.iter().for_each(|instruction| self.execute(instruction));
        let rules = section.escapes.into_iter().chain(section.settles);
        self.has_failed = rules.fold(self.poison(Program::Z), |any, rule| any | self.undefined[rule]);
    }

    fn execute(&mut self, instruction: &Instruction) {
        self.undefined[instruction.out] = instruction.call.is_undefined(&self.registers, &self.undefined);
        if !self.stretches.is_empty() {
            self.stretches[instruction.out] = instruction.call.stretch(&self.registers, &self.stretches);
        }
        instruction.execute(self.algebra, &mut self.registers);
    }

    /// Turns a register's mark into a NaN, and returns it.
    fn poison(&mut self, register: usize) -> T::Mask {
        let part = &mut self.registers[register].0[0];
        let is_undefined = std::mem::replace(&mut self.undefined[register], !part.always());
        *part = T::select(is_undefined, part.constant(f64::NAN), *part);
        is_undefined
    }
}

/// The result of one operation on constants.
pub(crate) fn fold(algebra: Algebra, op: Op, [a, b, c, d]: [Number; 4]) -> Number {
    let mut machine = Machine::holding(0.0, algebra, &[a, b, c, d, Number::ZERO]);
    let call = Call::new(op, &[0, 1, 2, 3][..op.arity()]);
    machine.execute(&Instruction { call, out: 4 });
    machine.poison(4);
    Number(machine.registers[4].0)
}
