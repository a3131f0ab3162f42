//! Chunks as the children of a fractal's entity. `jobs` makes each revision, and `swapping` shows it.

pub(super) mod components;
pub(super) mod jobs;
pub(super) mod swapping;

pub(super) use components::Chunks;
pub use components::{ChunkProgress, ChunkViewpoint, FractalChunk};
