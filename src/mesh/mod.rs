//! Marching cubes over a [`Field`](crate::Field).
//!
//! `sample` turns the field into planes of bits, and `cells` keeps only the cubes that the surface
//! passes through. That gives the exact size of the mesh, so `vertices`, `triangles` and `normals`
//! write each entry once, in place, a layer of cubes to a thread. Nothing is hashed or welded, and
//! no result depends on which thread did what.

mod analysis;
mod attributes;
mod build;
mod cloud;
mod editing;
mod extraction;
mod normals;
mod print;
mod settings;
mod simplify;
mod sketch;
#[cfg(test)]
mod tests;

pub use analysis::statistics::MeshStatistics;
pub(crate) use analysis::{
    bvh::{Bvh, Crossing, Side},
    validation::TriangleCount,
};
pub use build::FractalMesh;
pub use cloud::CloudSettings;
pub use print::{PrintReport, PrintSettings};
pub use settings::{MeshSettings, Normals};
pub use simplify::decimation::Simplification;
