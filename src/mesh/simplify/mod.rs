//! Fewer triangles, in a mesh that stays closed.

#[cfg_attr(any(not(feature = "simplify"), target_family = "wasm"), path = "unavailable.rs")]
mod collapse;
pub(super) mod decimation;
mod hull;
pub(super) mod repair;
pub(super) mod untangling;
