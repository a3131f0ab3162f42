//! Triangles from a solid, and what is done with them.

mod analysis;
mod attributes;
mod build;
mod chunks;
mod cloud;
mod editing;
mod extraction;
mod fairing;
mod layers;
mod normals;
mod print;
mod settings;
mod simplify;
mod sketch;
#[cfg(test)]
mod tests;

pub(crate) use analysis::bvh::{Bvh, Crossing, Side};
pub use analysis::statistics::MeshStatistics;
pub(crate) use analysis::validation::TriangleCount;
pub use build::FractalMesh;
pub use chunks::ChunkSettings;
pub(crate) use chunks::{ChunkMesh, Node, Revision, Survey, Terrain};
pub use cloud::CloudSettings;
pub use print::{PrintReport, PrintSettings};
pub use settings::{MeshSettings, Normals};
pub use simplify::decimation::Simplification;
