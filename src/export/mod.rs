//! Writing meshes, pictures and scenes. Every file appears whole or not at all.

#[cfg(any(feature = "cli", feature = "viewer"))]
mod animated_glb;
#[cfg(feature = "cli")]
mod contact_sheet;
mod destination;
#[cfg(any(feature = "cli", feature = "viewer"))]
mod gif;
mod gltf;
mod mesh_file;
mod model;
mod picture_file;
#[cfg(feature = "cli")]
pub(crate) mod plot;
mod print_formats;
mod scene_file;
mod streaming;
mod text_formats;
#[cfg(any(feature = "cli", feature = "viewer"))]
mod video;

pub(crate) use gltf::SCENE_KEY;
pub use mesh_file::{MeshFile, MeshFormat};
pub use model::Model;
pub use picture_file::{DepthFile, PictureFile};
#[cfg(any(feature = "cli", feature = "viewer"))]
pub(crate) use {animated_glb::AnimatedGlbFile, video::VideoFile};
#[cfg(feature = "cli")]
pub(crate) use {contact_sheet::contact_sheet, destination::Destination, picture_file::encode_png};
