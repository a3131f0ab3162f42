//! The file that a mesh goes to.

use std::io;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::{baked_obj, gltf, print_formats, text_formats, three_mf};
use crate::export::Model;
use crate::export::destination::{Destination, format_of};
use crate::{Progress, Result};

type Writer = fn(&Model, &mut dyn Write) -> io::Result<()>;

/// Makes the enum and its tables from one row for each format.
macro_rules! formats {
    ($($(#[$doc:meta])* $format:ident: $extension:literal, $writer:expr;)+) => {
        /// A file format for meshes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum MeshFormat {
            $($(#[$doc])* $format),+
        }

        const FORMATS: &[(&str, MeshFormat)] = &[$(($extension, MeshFormat::$format)),+];
        const WRITERS: &[Writer] = &[$($writer),+];
    };
}

formats! {
    /// Binary glTF 2.0, with materials, vertex colours, levels of detail, the camera and the scene.
    Glb: "glb", gltf::write_binary;
    /// The same as JSON, in one file.
    Gltf: "gltf", gltf::write_text;
    /// Binary STL, which has no colours.
    Stl: "stl", |model, out| print_formats::stl(model.title(), &model.merged(), out);
    /// Wavefront OBJ, with a colour after each vertex.
    Obj: "obj", |model, out| text_formats::obj(model.title(), &model.merged(), out);
    /// Binary PLY, which can also hold points alone.
    Ply: "ply", |model, out| print_formats::ply(model.title(), &model.merged(), out);
    /// 3MF, with colours, in millimetres.
    ThreeMf: "3mf", |model, out| three_mf::write(model.title(), &model.merged(), out);
    /// X3D as XML.
    X3d: "x3d", |model, out| text_formats::x3d(model.title(), &model.merged(), out);
    /// VRML97.
    Vrml: "wrl", |model, out| text_formats::vrml(model.title(), &model.merged(), out);
    /// A C header of arrays.
    CHeader: "h", |model, out| text_formats::c_header(model.title(), &model.merged(), out);
}

impl MeshFormat {
    pub(crate) fn extensions() -> impl Iterator<Item = &'static str> {
        FORMATS.iter().map(|&(extension, _)| extension)
    }

    /// The format that `path`'s extension names, in any letter case.
    ///
    /// # Errors
    /// If it names none.
    pub fn of(path: &Path) -> Result<Self> {
        format_of(path, FORMATS)
    }

    /// Streams `model` to `out`, which should be buffered.
    ///
    /// # Errors
    /// If `out` fails, or the format cannot hold the model.
    pub fn write(self, model: &Model, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Glb | Self::Gltf | Self::X3d | Self::Vrml if model.is_a_print => {
                WRITERS[self as usize](&model.in_metres_with_y_up(), out)
            }
            Self::Obj if model.is_baked() => {
                Err(io::Error::other("a baked OBJ is several files; write it as a `MeshFile`"))
            }
            _ => WRITERS[self as usize](model, out),
        }
    }
}

/// A mesh file. Create it before meshing, so that a bad name or folder is found before the work is done.
pub struct MeshFile(Destination<MeshFormat>, PathBuf);

impl MeshFile {
    /// Takes the format from the extension, and makes any missing folders.
    ///
    /// # Errors
    /// If the format is unknown or the place cannot be written.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        Destination::create(path.as_ref(), FORMATS).map(|file| Self(file, path.as_ref().to_owned()))
    }

    /// Writes `model`, and only then replaces any older file. A baked OBJ has its materials and maps beside it.
    ///
    /// # Errors
    /// If writing fails or `progress` is cancelled.
    pub fn write(self, model: &Model, progress: &Progress) -> Result<()> {
        let Self(file, path) = self;
        if file.format != MeshFormat::Obj || !model.is_baked() {
            return file.write(progress, |format, out| format.write(model, out));
        }
        let stem = baked_obj::plain_name(&path.file_stem().unwrap_or_default().to_string_lossy());
        baked_obj::write_beside(&path, model, &stem, progress)?;
        file.write(progress, |_, out| baked_obj::write(model, &stem, out))
    }
}
