//! Fewer triangles, in a mesh that stays closed.

#[cfg_attr(not(feature = "simplify"), path = "unavailable.rs")]
mod collapse;
pub(super) mod decimation;
mod hull;
pub(super) mod repair;
pub(super) mod untangling;
