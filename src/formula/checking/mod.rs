//! From statements to a typed graph of operations.

pub(super) mod expression;
pub(super) mod graph;
pub(super) mod lower;
