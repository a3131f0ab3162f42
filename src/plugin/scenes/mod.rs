//! Whole scenes as entities.

pub(super) mod assets;
pub(super) mod lighting;
pub(super) mod parts;
pub(super) mod stage;
mod surroundings;
