//! The functions and constants that every formula knows.

use std::f64::consts::{E, PI};

use super::code::op::Op;
use crate::algebra::{Function, Number};

/// The first release took these for functions even where a scene gave a parameter of that name, so
/// only a declaration in the text hides them. The list never grows.
const ORIGINAL_FUNCTIONS: &str = "exp ln log sqrt sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh \
                                  re im imj imk abs arg conj sgn inv dot min max";

/// What a function's name stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Callee {
    Op(Op),
    Square,
    /// One over the function.
    Reciprocal(Function),
    /// Swaps the real and i parts.
    Flip,
}

const FRACTINT_FUNCTIONS: [(&str, Callee); 8] = [
    ("sqr", Callee::Square),
    ("recip", Callee::Op(Op::Inverse)),
    ("cotan", Callee::Reciprocal(Function::Tan)),
    ("cotanh", Callee::Reciprocal(Function::Tanh)),
    ("flip", Callee::Flip),
    ("cabs", Callee::Op(Op::Abs)),
    ("real", Callee::Op(Op::Re)),
    ("imag", Callee::Op(Op::Im)),
];

impl Callee {
    pub(super) fn arity(self) -> usize {
        if let Self::Op(op) = self { op.arity() } else { 1 }
    }
}

pub(super) fn functions() -> impl Iterator<Item = (&'static str, Callee)> {
    let analytic = Function::NAMED.iter().map(|&(name, function)| (name, Op::Apply(function)));
    let own = analytic.chain(Op::NAMED.iter().copied());
    own.map(|(name, op)| (name, Callee::Op(op))).chain(FRACTINT_FUNCTIONS)
}

/// The function called `wanted`, unless a name that the text has `declared` or was `given` hides it.
/// So a new function never changes a formula that was stored before it.
pub(super) fn function(wanted: &str, declared: &[String], given: &[String]) -> Option<Callee> {
    let is_in = |names: &[String]| names.iter().any(|name| name == wanted);
    let (_, callee) = functions().find(|&(name, _)| name == wanted)?;
    let is_hidden =
        is_in(declared) || is_in(given) && !ORIGINAL_FUNCTIONS.split(' ').any(|name| name == wanted);
    (!is_hidden).then_some(callee)
}

/// A formula's own names hide these.
pub(super) const CONSTANTS: [(&str, Number); 6] = [
    ("i", Number::new(0.0, 1.0, 0.0, 0.0)),
    ("j", Number::new(0.0, 0.0, 1.0, 0.0)),
    ("k", Number::new(0.0, 0.0, 0.0, 1.0)),
    ("e", Number::new(E, 0.0, 0.0, 0.0)),
    ("pi", Number::new(PI, 0.0, 0.0, 0.0)),
    ("π", Number::new(PI, 0.0, 0.0, 0.0)),
];
