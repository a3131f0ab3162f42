//! Meshes round a viewpoint, which are finer as they are nearer.
//!
//! The chunks are the leaves of an `octree`, in which neighbours differ by at most one level. All take their
//! `samples` from one lattice. A chunk beside finer ones takes their samples along the seam, so both cut the same
//! squares in the same way, and their `triangles` meet edge to edge. A `terrain` goes from one such whole to the next.

mod joining;
mod octree;
mod planning;
mod samples;
mod settings;
mod terrain;
#[cfg(test)]
mod tests;
mod triangles;

pub(crate) use octree::Node;
pub use settings::ChunkSettings;
pub(crate) use terrain::{ChunkMesh, Revision, Survey, Terrain};
