//! Following orbits: whether they escape, how far the set is, and its normal.

pub(super) mod estimate;
pub(super) mod evaluator;
pub(super) mod gradient;
pub(super) mod interpreter;
pub(super) mod outcome;
