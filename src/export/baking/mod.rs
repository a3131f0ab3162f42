//! Maps that make a coarse mesh look like the object that it was made from.
//!
//! The mesh is laid flat in an `atlas`. From just above each texel, a ray goes down to the object, and the `maps`
//! keep what it finds.

mod atlas;
mod maps;
mod rays;

pub(crate) use atlas::Atlas;
pub(crate) use maps::{Baked, Map};
