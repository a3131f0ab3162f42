//! A [`Real`] that writes down its arithmetic as WGSL.
//!
//! Its methods are not inlined: the generic code above them is, and would take twice as long to build.

use std::fmt;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::tape::Tape;
use crate::algebra::{Quad, Real, Vector};

/// Stands for NaN and infinity, which WGSL cannot spell. An orbit that meets it escapes.
const UNDEFINED: f32 = 1e30;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Term {
    Constant(f64),
    Line(usize),
}

/// A value of the shader. Arithmetic takes it to be an `f32`.
#[derive(Clone, Copy)]
pub(super) struct Recorded<'t> {
    pub(super) tape: &'t Tape,
    pub(super) term: Term,
}

/// A `bool` of the shader. As a constant it is 0 or 1.
#[derive(Clone, Copy)]
pub(super) struct Condition<'t>(pub(super) Recorded<'t>);

impl fmt::Display for Recorded<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.term {
            Term::Line(line) => write!(formatter, "t{line}"),
            Term::Constant(value) if (value as f32).is_finite() => write!(formatter, "({:?}f)", value as f32),
            Term::Constant(value) => {
                write!(formatter, "({:?}f)", if value < 0.0 { -UNDEFINED } else { UNDEFINED })
            }
        }
    }
}

impl Recorded<'_> {
    pub(super) fn member(self, name: &str) -> Self {
        self.tape.line(format!("{self}.{name}"), &[self])
    }

    pub(super) fn quad(self) -> Quad<Self> {
        Quad(["x", "y", "z", "w"].map(|part| self.member(part)))
    }

    pub(super) fn vector(self) -> Vector<Self> {
        Vector(["x", "y", "z"].map(|part| self.member(part)))
    }

    pub(super) fn line(self) -> Option<usize> {
        match self.term {
            Term::Line(line) => Some(line),
            Term::Constant(_) => None,
        }
    }

    fn is(self, value: f64) -> bool {
        self.term == Term::Constant(value)
    }

    /// Constants are worked out here, since WGSL refuses those that are not finite.
    #[inline(never)]
    fn unary(self, function: &str, fold: fn(f64) -> f64) -> Self {
        match self.term {
            Term::Constant(value) => self.constant(fold(value)),
            Term::Line(_) => self.tape.call(function, &[self]),
        }
    }

    #[inline(never)]
    fn binary(self, operator: &str, other: Self, fold: fn(f64, f64) -> f64) -> Self {
        // Most derivatives are zero, so these rules remove most of the work of dual numbers.
        match (self.term, operator, other.term) {
            (Term::Constant(a), _, Term::Constant(b)) => self.constant(fold(a, b)),
            (_, "+" | "-" | "|", _) if other.is(0.0) => self,
            (_, "+" | "|", _) if self.is(0.0) => other,
            (_, "*" | "/" | "&", _) if other.is(1.0) || self.is(0.0) => self,
            (_, "*" | "&", _) if self.is(1.0) || other.is(0.0) => other,
            (_, "|", _) if self.is(1.0) || other.is(1.0) => self.one(),
            (_, "atan2", _) => self.tape.call("angle_of", &[self, other]),
            _ => self.tape.line(format!("({self} {operator} {other})"), &[self, other]),
        }
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $symbol:tt),+) => {$(
        impl $trait for Recorded<'_> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.binary(stringify!($symbol), other, |a, b| a $symbol b)
            }
        }
    )+};
}
operators!(Add add +, Sub sub -, Mul mul *, Div div /);

impl Neg for Recorded<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        self.unary("-", f64::neg)
    }
}

impl BitAnd for Condition<'_> {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0.binary("&", other.0, f64::min))
    }
}

impl BitOr for Condition<'_> {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0.binary("|", other.0, f64::max))
    }
}

impl Not for Condition<'_> {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0.unary("!", |truth| f64::from(truth == 0.0)))
    }
}

impl<'t> Real for Recorded<'t> {
    type Mask = Condition<'t>;

    fn constant(self, value: f64) -> Self {
        Self { tape: self.tape, term: Term::Constant(value) }
    }

    #[inline(never)]
    fn out_of_line<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    fn less(self, other: Self) -> Self::Mask {
        Condition(self.binary("<", other, |a, b| (a < b).into()))
    }

    fn at_most(self, other: Self) -> Self::Mask {
        Condition(self.binary("<=", other, |a, b| (a <= b).into()))
    }

    #[inline(never)]
    fn select(Condition(mask): Self::Mask, if_true: Self, if_false: Self) -> Self {
        if mask.is(1.0) || if_true.term == if_false.term {
            if_true
        } else if mask.is(0.0) {
            if_false
        } else {
            mask.tape.call("select", &[if_false, if_true, mask])
        }
    }

    fn abs(self) -> Self {
        self.unary("abs", f64::abs)
    }

    fn floor(self) -> Self {
        self.unary("floor", f64::floor)
    }

    fn sqrt(self) -> Self {
        self.unary("sqrt", f64::sqrt)
    }

    fn exp(self) -> Self {
        self.unary("exp", f64::exp)
    }

    fn ln(self) -> Self {
        self.unary("logarithm", f64::ln)
    }

    fn sin_cos(self) -> (Self, Self) {
        (self.unary("sin", f64::sin), self.unary("cos", f64::cos))
    }

    fn atan2(self, x: Self) -> Self {
        self.binary("atan2", x, Real::atan2)
    }
}
