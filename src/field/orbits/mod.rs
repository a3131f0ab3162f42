//! Following orbits: whether they escape, how far the set is, and its normal.
//!
//! Each rule is an [`Observer`](escape::Observer) of an orbit's points, written once over `Real`. It is
//! recorded with the formula on a tape, which becomes a routine on the CPU and a shader on the GPU.

pub(super) mod behaviour;
mod candidate;
pub(crate) mod distance;
pub(crate) mod escape;
mod estimator;
pub(super) mod evaluator;
pub(crate) mod follow;
pub(super) mod growth;
pub(super) mod outcome;
pub(super) mod routines;
