//! Writing meshes in other programs' formats.

mod format;
mod glb;
mod stl;

pub use format::{ExportError, MeshFile, MeshFormat};
