//! The kinds of number that arithmetic runs on: `f64`, SIMD lanes and duals.

pub(super) mod dual;
pub(super) mod lanes;
pub(super) mod real;
pub(crate) mod single;
