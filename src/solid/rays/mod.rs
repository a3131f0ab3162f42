//! Casting rays at a solid.

mod batch;
pub(super) mod beams;
mod exits;
mod hits;
mod marcher;
pub(crate) mod occlusion;
pub(super) mod ray;
pub(super) mod sampling;
pub(crate) mod stepping;
