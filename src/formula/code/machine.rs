//! Running a program on one point: in `f64`, or on a tape.

use super::op::is_true;
use super::program::{Program, Section};
use crate::algebra::{Algebra, Quad, Real};

#[derive(Clone)]
pub(crate) struct Machine<T> {
    algebra: Algebra,
    pub(crate) registers: Vec<Quad<T>>,
}

impl<T: Real> Machine<T> {
    /// A machine with the program's constants loaded, in the type of `like`.
    pub(crate) fn new(like: T, program: &Program) -> Self {
        let registers = program.initial.iter().map(|&number| Quad::constant(like, number)).collect();
        Self { algebra: program.algebra, registers }
    }

    /// Where the condition in `register` holds.
    pub(crate) fn holds(&self, register: usize) -> T::Mask {
        is_true(self.registers[register])
    }

    pub(crate) fn run(&mut self, section: &Section) {
        section.code.iter().for_each(|instruction| instruction.execute(self.algebra, &mut self.registers));
    }
}
