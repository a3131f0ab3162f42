//! From statements to a typed graph of operations.

pub(super) mod checked;
mod expression;
mod functions;
pub(super) mod graph;
mod lower;
mod vectors;
