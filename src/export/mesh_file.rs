//! The file that a mesh goes to.

use std::{
    io::{self, Write},
    path::Path,
};

use super::{
    ExportError,
    destination::{Destination, format_of},
    glb, stl,
};
use crate::{FractalMesh, Progress, Surface};

/// A file format for meshes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MeshFormat {
    /// Binary glTF 2.0, with normals, a material and vertex colours.
    Glb,
    /// Binary STL, which has no colours.
    Stl,
}

const FORMATS: [(&str, MeshFormat); 2] = [("glb", MeshFormat::Glb), ("stl", MeshFormat::Stl)];

impl MeshFormat {
    /// The format that `path`'s extension names, in any letter case.
    ///
    /// # Errors
    /// If it names none.
    pub fn of(path: &Path) -> Result<Self, ExportError> {
        format_of(path, &FORMATS)
    }

    /// Streams `mesh`, with the look of `surface`, to `out`, which should be buffered.
    ///
    /// # Errors
    /// If `out` fails, or the format cannot hold the mesh.
    pub fn write(self, mesh: &FractalMesh, surface: &Surface, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Glb => glb::write(mesh, surface, out),
            Self::Stl => stl::write(mesh, out),
        }
    }
}

/// A mesh file that appears whole or not at all.
///
/// Create it before meshing, so that a bad name or folder is found before the work is done.
pub struct MeshFile(Destination<MeshFormat>);

impl MeshFile {
    /// Takes the format from the extension, and makes any missing folders.
    ///
    /// # Errors
    /// If the format is unknown or the place cannot be written.
    pub fn create(path: impl AsRef<Path>) -> Result<Self, ExportError> {
        Destination::create(path.as_ref(), &FORMATS).map(Self)
    }

    /// Writes `mesh`, and only then replaces any older file.
    ///
    /// # Errors
    /// If writing fails or `progress` is cancelled.
    pub fn write(
        self,
        mesh: &FractalMesh,
        surface: &Surface,
        progress: &Progress,
    ) -> Result<(), ExportError> {
        self.0.write(progress, |format, out| format.write(mesh, surface, out))
    }
}
