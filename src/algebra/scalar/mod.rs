//! The kinds of number that arithmetic runs on: `f64`, SIMD lanes and duals.

pub(super) mod dual;
pub(super) mod lanes;
pub(super) mod lanes_math;
pub(super) mod real;
