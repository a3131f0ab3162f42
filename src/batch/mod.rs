//! From a scene to files: a model, or a sequence that can be stopped, resumed and shared out.

#[cfg(feature = "cli")]
mod folder;
mod meshing;
mod numbered;
mod sequence;
mod stamp;

#[cfg(feature = "cli")]
pub(crate) use folder::Footage;
pub(crate) use meshing::ModelRecipe;
pub(crate) use sequence::{Content, Sequence};
#[cfg(feature = "cli")]
pub(crate) use {meshing::BuiltModel, sequence::is_of_meshes};
