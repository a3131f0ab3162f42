//! Following orbits: whether they escape, how far the set is, and its normal.
//!
//! Each rule is an [`Observer`](escape::Observer) of an orbit's points, written once over `Real`. The
//! interpreter runs it on the CPU, and a shader is a recording of it.

pub(crate) mod escape;
pub(crate) mod estimate;
pub(super) mod evaluator;
pub(crate) mod gradient;
pub(super) mod growth;
mod interpreter;
pub(super) mod outcome;
