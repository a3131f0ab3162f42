//! From a scene to files: a model, or a sequence that can be stopped, resumed and shared out.

#[cfg(feature = "cli")]
mod folder;
mod meshing;
mod numbered;
mod sequence;
mod stamp;

pub(crate) use folder::FrameFiles;
pub(crate) use meshing::{BuiltModel, ModelJob};
pub(crate) use sequence::{Content, Sequence, is_of_meshes};
