//! The interpreter.

use super::op::is_true;
use super::program::{Program, Section};
use crate::algebra::{Algebra, Quad, Real};

/// The registers of one [`Program`]. Each instruction works on `WIDTH` values of `T`, which spreads
/// the cost of decoding it and gives the processor independent work.
pub(crate) struct Machine<T, const WIDTH: usize> {
    algebra: Algebra,
    registers: Vec<[Quad<T>; WIDTH]>,
}

impl<T: Real, const WIDTH: usize> Machine<T, WIDTH> {
    /// A machine with the program's constants loaded, in the type of `like`.
    pub(crate) fn new(like: T, program: &Program) -> Self {
        let fill = |&number| [Quad::constant(like, number); WIDTH];
        Self { algebra: program.algebra, registers: program.initial.iter().map(fill).collect() }
    }

    #[inline(always)]
    pub(crate) fn register(&self, index: usize) -> &[Quad<T>; WIDTH] {
        &self.registers[index]
    }

    #[inline(always)]
    pub(crate) fn register_mut(&mut self, index: usize) -> &mut [Quad<T>; WIDTH] {
        &mut self.registers[index]
    }

    /// Where the condition in `register` holds.
    #[inline(always)]
    pub(crate) fn holds(&self, register: usize, slot: usize) -> T::Mask {
        is_true(self.registers[register][slot])
    }

    #[inline(always)]
    pub(crate) fn run(&mut self, section: &Section) {
        self.registers[Program::POINT][0].re().out_of_line(
            #[inline(always)]
            || self.run_inline(section),
        );
    }

    /// Saves a call on each step, at the price of another copy of every instruction.
    #[inline(always)]
    pub(crate) fn run_inline(&mut self, section: &Section) {
        for instruction in &section.code {
            instruction.execute(self.algebra, &mut self.registers);
        }
    }
}
