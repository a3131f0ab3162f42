//! The functions and constants that every formula knows.

use std::f64::consts::{E, PI};

use crate::algebra::{Function, Number, Part};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Builtin {
    Analytic(Function),
    Part(Part),
    Abs,
    Arg,
    Conj,
    Sgn,
    Inv,
    Dot,
    Min,
    Max,
}

impl Builtin {
    pub(super) fn all() -> impl Iterator<Item = (&'static str, Self)> {
        let analytic = Function::NAMED.iter().map(|&(name, function)| (name, Self::Analytic(function)));
        analytic.chain([
            ("re", Self::Part(Part::R)),
            ("im", Self::Part(Part::I)),
            ("imj", Self::Part(Part::J)),
            ("imk", Self::Part(Part::K)),
            ("abs", Self::Abs),
            ("arg", Self::Arg),
            ("conj", Self::Conj),
            ("sgn", Self::Sgn),
            ("inv", Self::Inv),
            ("dot", Self::Dot),
            ("min", Self::Min),
            ("max", Self::Max),
        ])
    }

    pub(super) fn named(wanted: &str) -> Option<Self> {
        Self::all().find_map(|(name, builtin)| (name == wanted).then_some(builtin))
    }

    pub(super) fn arity(self) -> usize {
        match self {
            Self::Dot | Self::Min | Self::Max => 2,
            _ => 1,
        }
    }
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
