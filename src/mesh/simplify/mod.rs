//! Fewer triangles, in a mesh that stays closed.

pub(super) mod decimation;
pub(super) mod repair;
