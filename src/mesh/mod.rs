//! Marching cubes over a [`Field`](crate::Field).
//!
//! `sample` turns the field into planes of bits, and `cells` keeps only the cubes that the surface
//! passes through. That gives the exact size of the mesh, so `vertices`, `triangles` and `normals`
//! write each entry once, in place, a layer of cubes to a thread. Nothing is hashed or welded, and
//! no result depends on which thread did what.

mod build;
mod cases;
mod cells;
mod dressing;
mod lattice;
mod normals;
mod sample;
mod settings;
mod statistics;
#[cfg(test)]
mod tests;
mod triangles;
mod vertices;

pub use build::FractalMesh;
pub use settings::{MeshSettings, Normals};
pub use statistics::MeshStatistics;
