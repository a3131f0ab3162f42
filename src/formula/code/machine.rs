//! The interpreter.

use super::op::{Call, Instruction, Op};
use crate::{
    algebra::{Algebra, Number, Quad, Real},
    formula::{Program, Section},
};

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
            execute(self.algebra, instruction, &mut self.registers);
        }
    }
}

/// The result of one operation on constants.
pub(crate) fn fold(algebra: Algebra, op: Op, args: [Number; 4]) -> Number {
    let [a, b, c, d] = args.map(|number| [Quad(number.0)]);
    let mut registers = [a, b, c, d, [Quad([0.0; 4])]];
    let call = Call::new(op, &[0, 1, 2, 3]);
    execute(algebra, &Instruction { call, out: 4 }, &mut registers);
    Number(registers[4][0].0)
}

#[inline(always)]
fn is_true<T: Real>(condition: Quad<T>) -> T::Mask {
    condition.re().constant(0.5).less(condition.re())
}

#[inline(always)]
fn execute<T: Real, const WIDTH: usize>(
    algebra: Algebra,
    instruction: &Instruction,
    registers: &mut [[Quad<T>; WIDTH]],
) {
    let Instruction { call, out } = instruction;
    macro_rules! each_slot {
        ($slot:ident, |$($arg:ident),+| $work:expr) => {{
            let [$($arg,)+ ..] = call.args;
            for $slot in 0..WIDTH {
                $(let $arg = registers[$arg][$slot];)+
                $work;
            }
        }};
    }
    macro_rules! number {
        (|$($arg:ident),+| $value:expr) => {
            each_slot!(slot, |$($arg),+| registers[*out][slot] = $value)
        };
    }
    macro_rules! real {
        (|$($arg:ident),+| $value:expr) => {
            each_slot!(slot, |$($arg),+| registers[*out][slot].0[0] = $value)
        };
    }
    macro_rules! comparison {
        ($test:ident) => {
            each_slot!(slot, |p, q| {
                let (p, q) = (p.re(), q.re());
                registers[*out][slot].0[0] = T::select(p.$test(q), p.one(), p.zero());
                registers[*out][slot].0[1] = p - q;
            })
        };
    }

    match call.op {
        Op::Copy => number!(|p| p),
        Op::Negate => number!(|p| -p),
        Op::Add => number!(|p, q| p + q),
        Op::Subtract => number!(|p, q| p - q),
        Op::Multiply => number!(|p, q| algebra.mul(p, q)),
        Op::SquareAdd => number!(|p, q| algebra.square_add(p, q)),
        Op::Scale => number!(|p, q| p.scale(q.re())),
        Op::MultiplyAdd => number!(|p, q, r| algebra.mul(p, q) + r),
        Op::ScaleAdd => number!(|p, q, r| p.scale(q.re()) + r),
        Op::Inverse => number!(|p| algebra.inverse(p)),
        Op::Power => number!(|p, q| algebra.power(p, q)),
        Op::Apply(function) => number!(|p| algebra.apply(function, p)),
        Op::Conj => number!(|p| p.conj()),
        Op::Sgn => number!(|p| p.sgn()),
        Op::Min => number!(|p, q| p.min(q)),
        Op::Max => number!(|p, q| p.max(q)),
        Op::Select => number!(|condition, p, q| Quad::select(is_true(condition), p, q)),
        Op::Compose => number!(|a, b, c, d| Quad([a.re(), b.re(), c.re(), d.re()])),

        Op::Part(part) => real!(|p| p.0[part as usize]),
        Op::Abs => real!(|p| p.abs()),
        Op::Arg => real!(|p| p.arg()),
        Op::Dot => real!(|p, q| p.dot(q)),
        Op::RealAdd => real!(|p, q| p.re() + q.re()),
        Op::RealSubtract => real!(|p, q| p.re() - q.re()),
        Op::RealMultiply => real!(|p, q| p.re() * q.re()),
        Op::RealAddProduct => real!(|p, q, r| r.re() + p.re() * q.re()),
        Op::RealSubtractProduct => real!(|p, q, r| r.re() - p.re() * q.re()),
        Op::RealDivide => real!(|p, q| p.re() / q.re()),
        Op::RealPower => real!(|p, q| p.re().real_power(q.re())),
        Op::RealApply(function) => real!(|p| function.of_real(p.re())),

        Op::Less => comparison!(less),
        Op::AtMost => comparison!(at_most),
        Op::And => real!(|p, q| p.re() * q.re()),
        Op::Or => real!(|p, q| p.re().greater(q.re())),
        Op::Not => real!(|p| p.re().one() - p.re()),
    }
}
