//! Complex, quaternion and bicomplex arithmetic, written once over [`Real`].
//!
//! Everything that vector code calls is `#[inline(always)]`: a function that is not inlined into
//! the run-time dispatch is compiled without its instruction set, and is many times slower.

mod batch;
mod complex;
mod folds;
mod function;
mod number;
mod quad;
mod rules;
mod scalar;
#[cfg(test)]
mod tests;
mod text;
mod vector;

pub(crate) use batch::{BATCH, Points, Row, Rows, Scalar, TILE, instruction_set, set_bits, with_lanes};
pub(crate) use folds::{Bulb, Parts, quotient};
pub(crate) use function::Function;
pub use number::{Number, Part};
pub(crate) use quad::Quad;
pub use rules::Algebra;
pub(crate) use scalar::dual::Dual;
pub(crate) use scalar::lanes::{Lanes, Packet};
pub(crate) use scalar::real::Real;
pub(crate) use scalar::single::{self, Bits};
pub(crate) use vector::Vector;
