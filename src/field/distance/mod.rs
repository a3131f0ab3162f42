//! How far the set is, from the orbit of a point and its derivatives.

pub(super) mod behaviour;
mod candidate;
mod estimator;
pub(super) mod last_point;
pub(super) mod signed;
