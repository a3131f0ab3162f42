//! The file that a mesh goes to.

use std::io;
use std::io::Write;
use std::path::Path;

use super::{gltf, print_formats, text_formats};
use crate::export::Model;
use crate::export::destination::{Destination, format_of};
use crate::{FractalError, Progress};

/// A file format for meshes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MeshFormat {
    /// Binary glTF 2.0, with materials, vertex colours, levels of detail, the camera and the scene.
    Glb,
    /// The same as JSON, in one file.
    Gltf,
    /// Binary STL, which has no colours.
    Stl,
    /// Wavefront OBJ, with a colour after each vertex.
    Obj,
    /// Binary PLY, which can also hold points alone.
    Ply,
    /// 3MF, with colours, in millimetres.
    ThreeMf,
    /// X3D as XML.
    X3d,
    /// VRML97.
    Vrml,
    /// A C header of arrays.
    CHeader,
}

const FORMATS: [(&str, MeshFormat); 9] = [
    ("glb", MeshFormat::Glb),
    ("gltf", MeshFormat::Gltf),
    ("stl", MeshFormat::Stl),
    ("obj", MeshFormat::Obj),
    ("ply", MeshFormat::Ply),
    ("3mf", MeshFormat::ThreeMf),
    ("x3d", MeshFormat::X3d),
    ("wrl", MeshFormat::Vrml),
    ("h", MeshFormat::CHeader),
];

impl MeshFormat {
    /// The format that `path`'s extension names, in any letter case.
    ///
    /// # Errors
    /// If it names none.
    pub fn of(path: &Path) -> Result<Self, FractalError> {
        format_of(path, &FORMATS)
    }

    /// Streams `model` to `out`, which should be buffered.
    ///
    /// # Errors
    /// If `out` fails, or the format cannot hold the model.
    pub fn write(self, model: &Model, out: &mut dyn Write) -> io::Result<()> {
        let writer = match self {
            Self::Glb => return gltf::write_binary(model, out),
            Self::Gltf => return gltf::write_text(model, out),
            Self::Stl => print_formats::stl,
            Self::Ply => print_formats::ply,
            Self::ThreeMf => print_formats::three_mf,
            Self::Obj => text_formats::obj,
            Self::X3d => text_formats::x3d,
            Self::Vrml => text_formats::vrml,
            Self::CHeader => text_formats::c_header,
        };
        writer(model.title(), &model.merged(), out)
    }
}

/// A mesh file. Create it before meshing, so that a bad name or folder is found before the work is done.
pub struct MeshFile(Destination<MeshFormat>);

impl MeshFile {
    /// Takes the format from the extension, and makes any missing folders.
    ///
    /// # Errors
    /// If the format is unknown or the place cannot be written.
    pub fn create(path: impl AsRef<Path>) -> Result<Self, FractalError> {
        Destination::create(path.as_ref(), &FORMATS).map(Self)
    }

    /// Writes `model`, and only then replaces any older file.
    ///
    /// # Errors
    /// If writing fails or `progress` is cancelled.
    pub fn write(self, model: &Model, progress: &Progress) -> Result<(), FractalError> {
        self.0.write(progress, |format, out| format.write(model, out))
    }
}
