//! Choosing a format, and the file that a mesh goes to.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use super::{glb, stl};
use crate::{FractalMesh, Progress, task::WholeFile};

/// A file format for meshes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MeshFormat {
    /// Binary glTF 2.0, with normals and a material.
    Glb,
    /// Binary STL.
    Stl,
}

const EXTENSIONS: [(&str, MeshFormat); 2] = [("glb", MeshFormat::Glb), ("stl", MeshFormat::Stl)];

/// Why a file was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The file's name does not say which format to write.
    #[error("cannot tell the format of `{}`; end its name with one of: {known}", path.display())]
    #[non_exhaustive]
    UnknownFormat {
        /// The file that was asked for.
        path: PathBuf,
        /// The extensions that would do.
        known: String,
    },
    /// Writing failed. Any older file of that name is as it was.
    #[error("cannot write `{}`: {cause}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file that was asked for.
        path: PathBuf,
        /// What went wrong.
        cause: io::Error,
    },
}

impl MeshFormat {
    /// The format that `path`'s extension names, in any letter case.
    ///
    /// # Errors
    /// If it names none.
    pub fn of(path: &Path) -> Result<Self, ExportError> {
        let extension = path.extension().unwrap_or_default();
        let found = EXTENSIONS.iter().find(|(known, _)| extension.eq_ignore_ascii_case(known));
        found.map(|&(_, format)| format).ok_or_else(|| ExportError::UnknownFormat {
            path: path.to_owned(),
            known: EXTENSIONS.map(|(known, _)| format!(".{known}")).join(" "),
        })
    }

    /// Streams `mesh` to `out`, which should be buffered.
    ///
    /// # Errors
    /// If `out` fails, or the format cannot hold the mesh.
    pub fn write(self, mesh: &FractalMesh, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Glb => glb::write(mesh, out),
            Self::Stl => stl::write(mesh, out),
        }
    }
}

/// A mesh file that appears whole or not at all.
///
/// Create it before meshing, so that a bad name or folder is found before the work is done.
pub struct MeshFile {
    path: PathBuf,
    format: MeshFormat,
    file: WholeFile,
}

impl MeshFile {
    /// Takes the format from the extension, and makes any missing folders.
    ///
    /// # Errors
    /// If the format is unknown or the place cannot be written.
    pub fn create(path: impl AsRef<Path>) -> Result<Self, ExportError> {
        let path = path.as_ref().to_owned();
        let format = MeshFormat::of(&path)?;
        match WholeFile::create(&path) {
            Ok(file) => Ok(Self { path, format, file }),
            Err(cause) => Err(ExportError::Write { path, cause }),
        }
    }

    /// Writes `mesh`, and only then replaces any older file.
    ///
    /// # Errors
    /// If writing fails or `progress` is cancelled.
    pub fn write(self, mesh: &FractalMesh, progress: &Progress) -> Result<(), ExportError> {
        let Self { path, format, file } = self;
        (file.write(progress, |out| format.write(mesh, out)))
            .map_err(|cause| ExportError::Write { path, cause })
    }
}
