//! The functions and constants that every formula knows.

use std::f64::consts::{E, PI};
use std::ops::RangeInclusive;

use super::code::op::Op;
use crate::algebra::{Function, Number, Parts};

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
    Vector(VectorFunction),
    /// By its place among the formula's own functions.
    Own(usize),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum VectorFunction {
    Compose,
    Floor,
    Mod,
    Clamp,
    Mix,
    Scale,
    Atan2,
    Sort(Parts),
    BoxFold(Parts),
    SphereFold(Parts),
    Reflect,
    /// From one axis towards another, which the parser fills in.
    Rotate([usize; 2]),
    /// The Mandelbulb's.
    Power(Parts),
}

const VECTOR_FUNCTIONS: [(&str, VectorFunction); 17] = {
    use VectorFunction::*;
    [
        ("vec", Compose),
        ("floor", Floor),
        ("mod", Mod),
        ("clamp", Clamp),
        ("mix", Mix),
        ("scale", Scale),
        ("atan2", Atan2),
        ("sort", Sort(Parts::Three)),
        ("sort4", Sort(Parts::Four)),
        ("boxfold", BoxFold(Parts::Three)),
        ("boxfold4", BoxFold(Parts::Four)),
        ("spherefold", SphereFold(Parts::Three)),
        ("spherefold4", SphereFold(Parts::Four)),
        ("reflect", Reflect),
        ("rotate", Rotate([0, 1])),
        ("bulb", Power(Parts::Three)),
        ("bulb4", Power(Parts::Four)),
    ]
};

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
    /// How many arguments a built-in function takes, and an example of them.
    pub(super) fn signature(self) -> (RangeInclusive<usize>, &'static str) {
        use VectorFunction::*;
        match self {
            Self::Op(op) if op.arity() == 2 => (2..=2, "z, c"),
            Self::Vector(Compose) => (1..=4, "1, 2, 3"),
            Self::Vector(Mod | BoxFold(_)) => (2..=2, "z, 1"),
            Self::Vector(Clamp) => (3..=3, "z, -1, 1"),
            Self::Vector(Mix) => (3..=3, "z, c, 0.5"),
            Self::Vector(Scale) => (2..=2, "z, vec(1, 2, 3)"),
            Self::Vector(Atan2) => (2..=2, "z.y, z.x"),
            Self::Vector(SphereFold(_)) => (3..=3, "z, 0.5, 1"),
            Self::Vector(Reflect) => (3..=3, "z, vec(1, 1, 0), 0"),
            Self::Vector(Rotate(_)) => (3..=3, "z, xy, 30"),
            Self::Vector(Power(_)) => (2..=3, "z, 8"),
            _ => (1..=1, "z"),
        }
    }
}

pub(super) fn functions() -> impl Iterator<Item = (&'static str, Callee)> {
    let analytic = Function::NAMED.iter().map(|&(name, function)| (name, Op::Apply(function)));
    let own = analytic.chain(Op::NAMED.iter().copied());
    let vectors = VECTOR_FUNCTIONS.map(|(name, function)| (name, Callee::Vector(function)));
    own.map(|(name, op)| (name, Callee::Op(op))).chain(FRACTINT_FUNCTIONS).chain(vectors)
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
