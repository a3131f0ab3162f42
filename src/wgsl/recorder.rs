//! A [`Real`] that writes down its arithmetic as WGSL.
//!
//! Its methods are not inlined: the generic code above them is, and would take twice as long to build.

use std::{
    cell::RefCell,
    collections::HashMap,
    fmt,
    fmt::Write,
    ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub},
};

use crate::algebra::{Quad, Real, Vector};

/// Stands for NaN and infinity, which WGSL cannot spell. An orbit that meets it escapes.
const UNDEFINED: f32 = 1e30;

/// The statements of one function.
#[derive(Default)]
pub(super) struct Tape(RefCell<Lines>);

#[derive(Default)]
struct Lines {
    /// Each expression, and the earlier lines that it reads.
    all: Vec<(String, Vec<usize>)>,
    known: HashMap<String, usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Term {
    Constant(f64),
    Line(usize),
}

/// An `f32` of the shader.
#[derive(Clone, Copy)]
pub(super) struct Recorded<'t> {
    tape: &'t Tape,
    term: Term,
}

/// A `bool` of the shader. As a constant it is 0 or 1.
#[derive(Clone, Copy)]
pub(super) struct Condition<'t>(Recorded<'t>);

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

impl Tape {
    /// The value of a WGSL expression that is not the tape's own, such as an argument or a uniform.
    pub(super) fn input(&self, expression: impl Into<String>) -> Recorded<'_> {
        self.line(expression.into(), &[])
    }

    pub(super) fn vector(&self, expression: &str) -> Vector<Recorded<'_>> {
        Vector(["x", "y", "z"].map(|part| self.input(format!("{expression}.{part}"))))
    }

    pub(super) fn quad(&self, expression: &str) -> Quad<Recorded<'_>> {
        Quad(["x", "y", "z", "w"].map(|part| self.input(format!("{expression}.{part}"))))
    }

    /// The statements that compute `results`, and nothing else.
    pub(super) fn statements<'t>(&self, results: impl IntoIterator<Item = Recorded<'t>>) -> String {
        let lines = &self.0.borrow().all;
        let mut needed = vec![false; lines.len()];
        results.into_iter().filter_map(Recorded::line).for_each(|line| needed[line] = true);
        for (line, (_, reads)) in lines.iter().enumerate().rev() {
            if needed[line] {
                reads.iter().for_each(|&read| needed[read] = true);
            }
        }
        let mut text = String::new();
        for (line, (expression, _)) in lines.iter().enumerate().filter(|&(line, _)| needed[line]) {
            _ = writeln!(text, "    let t{line} = {expression};");
        }
        text
    }

    /// A whole function that returns `constructor(results…)`.
    pub(super) fn function(&self, signature: &str, constructor: &str, results: &[Recorded<'_>]) -> String {
        let statements = self.statements(results.iter().copied());
        format!("fn {signature} {{\n{statements}    return {constructor}({});\n}}\n\n", list(results))
    }

    #[inline(never)]
    fn line(&self, expression: String, reads: &[Recorded<'_>]) -> Recorded<'_> {
        let Lines { all, known } = &mut *self.0.borrow_mut();
        let line = *known.entry(expression).or_insert_with_key(|expression| {
            all.push((expression.clone(), reads.iter().filter_map(|read| read.line()).collect()));
            all.len() - 1
        });
        Recorded { tape: self, term: Term::Line(line) }
    }
}

/// With commas between.
pub(super) fn list(values: &[Recorded<'_>]) -> String {
    values.iter().map(Recorded::to_string).collect::<Vec<_>>().join(", ")
}

impl Recorded<'_> {
    fn line(self) -> Option<usize> {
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
            Term::Line(_) => self.tape.line(format!("{function}({self})"), &[self]),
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
            (_, "atan2", _) => self.tape.line(format!("angle_of({self}, {other})"), &[self, other]),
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
            mask.tape.line(format!("select({if_false}, {if_true}, {mask})"), &[mask, if_true, if_false])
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
