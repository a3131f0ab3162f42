//! Complex, quaternion and bicomplex arithmetic, written once over [`Real`].
//!
//! Everything that vector code calls is `#[inline(always)]`: a function that is not inlined into
//! the run-time dispatch is compiled without its instruction set, and is many times slower.

mod complex;
mod dual;
mod function;
mod lanes;
mod lanes_math;
mod number;
mod quad;
mod real;
mod rules;
#[cfg(test)]
mod tests;
mod text;
mod vector;

pub(crate) use dual::Dual;
pub(crate) use function::Function;
pub(crate) use lanes::{Lanes, Packet};
pub use number::{Number, Part};
pub(crate) use quad::Quad;
pub(crate) use real::Real;
pub use rules::Algebra;
#[cfg(feature = "cli")]
pub(crate) use text::parse_list;
#[cfg(feature = "formats")]
pub(crate) use text::parse_real;
pub(crate) use vector::Vector;
