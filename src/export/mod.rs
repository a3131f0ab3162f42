//! Writing meshes and pictures in other programs' formats.

mod destination;
mod glb;
mod mesh_file;
mod picture_file;
mod stl;

pub use destination::ExportError;
pub use mesh_file::{MeshFile, MeshFormat};
pub use picture_file::{DepthFile, PictureFile};
