//! Following orbits: whether they escape, and what they do on the way.
//!
//! Each rule is an [`Observer`](escape::Observer) of an orbit's points, written once over `Real`. It is
//! recorded with the formula on a tape, which becomes a routine on the CPU and a shader on the GPU.

pub(crate) mod escape;
pub(super) mod evaluator;
pub(crate) mod follow;
pub(super) mod growth;
pub(super) mod outcome;
pub(super) mod routines;
