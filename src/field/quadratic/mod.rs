//! What is known of z² + c alone. Nothing outside this module asks which formula it has.

mod balls;
pub(super) mod classical;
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
