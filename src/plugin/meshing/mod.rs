//! Making meshes in the background, and putting them on entities.

pub(super) mod appearance;
pub(super) mod baking;
pub(super) mod levels;
pub(super) mod pacing;
pub(super) mod request;
pub(super) mod scheduler;
pub(super) mod updating;
