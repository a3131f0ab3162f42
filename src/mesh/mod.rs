//! Marching cubes over a [`Field`](crate::Field).
//!
//! `sample` turns the field into planes of bits, and `cells` keeps only the cubes that the surface
//! passes through. That gives the exact size of the mesh, so `vertices`, `triangles` and `normals`
//! write each entry once, in place, a layer of cubes to a thread. Nothing is hashed or welded, and
//! no result depends on which thread did what.

mod build;
mod bvh;
mod cases;
mod cells;
mod cloud;
mod dressing;
mod editing;
mod forecast;
mod lattice;
mod normals;
mod pieces;
mod print;
#[cfg(feature = "simplify")]
mod repair;
mod sample;
mod settings;
#[cfg(feature = "simplify")]
mod simplify;
mod sketch;
mod statistics;
#[cfg(test)]
mod tests;
mod triangles;
mod validation;
mod vertices;

pub use build::FractalMesh;
pub(crate) use bvh::{Bvh, Crossing, Side};
pub use cloud::CloudSettings;
pub use print::{PrintReport, PrintSettings};
pub use settings::{MeshSettings, Normals};
#[cfg(feature = "simplify")]
pub use simplify::Simplification;
pub use statistics::MeshStatistics;
pub(crate) use validation::TriangleCount;
