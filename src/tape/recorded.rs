//! A [`Real`] that writes down its arithmetic, and simplifies it.
//!
//! Its methods are not inlined: the generic code above them is, and would take far longer to build.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::op::{BitOp, Op, TRUE};
use super::recording::{Line, Phase, Tape, Target};
use crate::algebra::{Bits, Real, single};

#[derive(Clone, Copy)]
pub(crate) struct Recorded<'t> {
    pub(crate) tape: &'t Tape,
    pub(crate) line: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Condition<'t>(pub(crate) Recorded<'t>);

impl<'t> Recorded<'t> {
    /// The same number, but never simplified away.
    pub(crate) fn opaque(self) -> Self {
        self.tape.write(Op::Copy, &[self], Phase::Before)
    }

    pub(crate) fn as_constant(self) -> Option<f64> {
        if let Op::Constant(bits) = self.definition().op { Some(f64::from_bits(bits)) } else { None }
    }

    pub(super) fn definition(self) -> Line {
        self.tape.lines.borrow()[self.line]
    }

    fn is(self, value: f64) -> bool {
        self.as_constant() == Some(value)
    }

    /// Its arguments, if it is the result of `op`.
    fn made_by(self, op: Op) -> Option<[Self; 3]> {
        let line = self.definition();
        (line.op == op).then(|| line.args.map(|line| Self { line, ..self }))
    }

    #[inline(never)]
    fn call(op: Op, args: &[Self]) -> Self {
        let (tape, padded) = (args[0].tape, [0, 1, 2].map(|n| args[n.min(args.len() - 1)]));
        if let [Some(a), Some(b), Some(c)] = padded.map(Self::as_constant) {
            return tape.constant(op.apply([a, b, c]));
        }
        Self::simplified(op, padded).unwrap_or_else(|| match (op, padded) {
            // In one order, so that both orders share a line.
            (Op::Add | Op::Multiply | Op::And | Op::Or, [a, b, _]) if a.line > b.line => {
                tape.write(op, &[b, a], Phase::Before)
            }
            _ => tape.write(op, args, Phase::Before),
        })
    }

    /// Most parts of a real number and most derivatives are 0, so the rules for it remove most of the work.
    /// Signs move outwards, where a sum takes them in.
    fn simplified(op: Op, [a, b, c]: [Self; 3]) -> Option<Self> {
        let negated = |value: Self| value.made_by(Op::Negate).map(|[inner, ..]| inner);
        let can_fuse = matches!(a.tape.target, Target::Lanes | Target::F32Code);
        let factors = |value: Self| value.made_by(Op::Multiply).filter(|_| can_fuse);
        let fused = |[p, q, _]: [Self; 3], negates_product, addend, negates_addend| {
            Self::call(Op::Fused { negates_product, negates_addend }, &[p, q, addend])
        };
        Some(match op {
            Op::Add | Op::Subtract | Op::Or if b.is(0.0) => a,
            Op::Add | Op::Or if a.is(0.0) => b,
            Op::Subtract if a.is(0.0) => -b,
            Op::Add if let Some(b) = negated(b) => a - b,
            Op::Add if let Some(a) = negated(a) => b - a,
            Op::Subtract if let Some(b) = negated(b) => a + b,
            Op::Subtract if let Some(a) = negated(a) => -(a + b),
            Op::Add | Op::Subtract if let Some(product) = factors(a) => {
                fused(product, false, b, op == Op::Subtract)
            }
            Op::Add | Op::Subtract if let Some(product) = factors(b) => {
                fused(product, op == Op::Subtract, a, false)
            }
            Op::Multiply | Op::Divide if b.is(1.0) || a.is(0.0) => a,
            Op::Multiply if a.is(1.0) || b.is(0.0) => b,
            Op::Multiply | Op::Divide if let Some(a) = negated(a) => -Self::call(op, &[a, b]),
            Op::Multiply | Op::Divide if let Some(b) = negated(b) => -Self::call(op, &[a, b]),
            Op::Negate | Op::Not if let Some([inner, ..]) = a.made_by(op) => inner,
            Op::Abs if let Some(a) = negated(a) => a.abs(),
            Op::And if b.is(TRUE) || a.is(0.0) || a.line == b.line => a,
            Op::And if a.is(TRUE) || b.is(0.0) => b,
            Op::Or if a.is(TRUE) || b.is(TRUE) => a.constant(TRUE),
            // A formula keeps its conditions as 1 and 0.
            Op::Less
                if let Some([condition, one, zero]) = b.made_by(Op::Select)
                    && a.is(0.5)
                    && one.is(1.0)
                    && zero.is(0.0) =>
            {
                condition
            }
            Op::Select if a.is(TRUE) || b.line == c.line => b,
            Op::Select if a.is(0.0) => c,
            Op::Select if let Some([condition, ..]) = a.made_by(Op::Not) => {
                Self::call(op, &[condition, c, b])
            }
            Op::Select if let Some([less, more, _]) = a.made_by(Op::Less) => match (less.line, more.line) {
                pair if pair == (b.line, c.line) => Self::call(Op::Min, &[b, c]),
                pair if pair == (c.line, b.line) => Self::call(Op::Max, &[b, c]),
                _ => return None,
            },
            _ => return None,
        })
    }

    /// Whether a function of this must be built from simpler operations.
    fn is_spelt_out(self) -> bool {
        self.tape.target == Target::F32Code && self.as_constant().is_none()
    }

    fn on_bits(self, op: BitOp) -> Self {
        self.tape.write(Op::Bits(op), &[self], Phase::Before)
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $op:ident),+) => {$(
        impl $trait for Recorded<'_> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self::call(Op::$op, &[self, other])
            }
        }
    )+};
}
operators!(Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide);

impl Neg for Recorded<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        Self::call(Op::Negate, &[self])
    }
}

impl BitAnd for Condition<'_> {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(Recorded::call(Op::And, &[self.0, other.0]))
    }
}

impl BitOr for Condition<'_> {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(Recorded::call(Op::Or, &[self.0, other.0]))
    }
}

impl Not for Condition<'_> {
    type Output = Self;

    fn not(self) -> Self {
        Self(Recorded::call(Op::Not, &[self.0]))
    }
}

impl<'t> Real for Recorded<'t> {
    type Mask = Condition<'t>;

    #[inline(never)]
    fn constant(self, value: f64) -> Self {
        self.tape.constant(value)
    }

    fn is_f64(self) -> bool {
        self.tape.target == Target::F64
    }

    fn less(self, other: Self) -> Self::Mask {
        Condition(Self::call(Op::Less, &[self, other]))
    }

    fn at_most(self, other: Self) -> Self::Mask {
        Condition(Self::call(Op::AtMost, &[self, other]))
    }

    fn select(Condition(mask): Self::Mask, if_true: Self, if_false: Self) -> Self {
        Self::call(Op::Select, &[mask, if_true, if_false])
    }

    fn abs(self) -> Self {
        Self::call(Op::Abs, &[self])
    }

    fn floor(self) -> Self {
        Self::call(Op::Floor, &[self])
    }

    fn sqrt(self) -> Self {
        Self::call(Op::Sqrt, &[self])
    }

    fn exp(self) -> Self {
        if self.is_spelt_out() { single::exp(self) } else { Self::call(Op::Exp, &[self]) }
    }

    fn ln(self) -> Self {
        if self.is_spelt_out() { single::ln(self) } else { Self::call(Op::Ln, &[self]) }
    }

    fn sin_cos(self) -> (Self, Self) {
        if self.is_spelt_out() {
            return single::sin_cos(self);
        }
        (Self::call(Op::Sin, &[self]), Self::call(Op::Cos, &[self]))
    }

    fn acos(self) -> Self {
        if self.is_spelt_out() { single::acos(self) } else { Self::call(Op::Acos, &[self]) }
    }

    fn atan2(self, x: Self) -> Self {
        if self.is_spelt_out() || x.is_spelt_out() {
            return single::atan2(self, x);
        }
        Self::call(Op::Atan2, &[self, x])
    }
}

impl Bits for Recorded<'_> {
    fn add_bits(self, bits: u32) -> Self {
        self.on_bits(BitOp::Add(bits))
    }

    fn and_bits(self, bits: u32) -> Self {
        self.on_bits(BitOp::And(bits))
    }

    fn shift_left(self, places: u32) -> Self {
        self.on_bits(BitOp::ShiftLeft(places))
    }

    fn shift_right(self, places: u32) -> Self {
        self.on_bits(BitOp::ShiftRight(places))
    }

    fn bits_as_number(self) -> Self {
        self.on_bits(BitOp::ToNumber)
    }

    /// Machine code reads only the sign of a condition.
    fn has_bit(self, bit: u32) -> Self::Mask {
        Condition(self.shift_left(31 - bit))
    }
}
