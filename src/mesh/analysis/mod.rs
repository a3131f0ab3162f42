//! Checking and measuring a finished mesh.

pub(super) mod bvh;
pub(super) mod crossings;
pub(super) mod pieces;
pub(super) mod statistics;
pub(super) mod validation;
