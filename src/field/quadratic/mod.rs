//! What is known of z² + c alone. Nothing outside this module asks which formula it has.

mod balls;
pub(crate) mod classical;
pub(super) mod inverse;
pub(super) mod kernel;

use crate::formula::Program;
use crate::{Algebra, Number};

/// A program that is exactly z² + c, with escape by magnitude.
#[derive(Clone, Copy, Debug)]
struct Quadratic {
    algebra: Algebra,
    is_julia: bool,
    /// c in Julia form, and z₀ in Mandelbrot form.
    fixed: Number,
}

impl Quadratic {
    fn of(program: &Program) -> Option<Self> {
        let found = program.as_square_add()?;
        Some(Self { algebra: program.algebra, is_julia: found.is_julia, fixed: program.initial[found.fixed] })
    }
}

/// How the distance to a set is estimated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum DistanceRule {
    Classical { is_julia: bool },
    Linear,
}

impl DistanceRule {
    pub(crate) fn of(program: &Program) -> Self {
        match Quadratic::of(program) {
            // Bicomplex squares can stretch more than their magnitude says.
            Some(Quadratic { algebra, is_julia, .. }) if algebra != Algebra::Bicomplex => {
                Self::Classical { is_julia }
            }
            _ => Self::Linear,
        }
    }

    /// How far it is trusted, as a share of the bounds.
    pub(crate) fn longest_step(self) -> f64 {
        if self == Self::Linear { 0.03 } else { 1.0 }
    }
}
