//! Writing meshes, pictures and scenes. Every file appears whole or not at all.

mod destination;
mod models;
mod pictures;
mod scene_file;
mod streaming;

pub(crate) use destination::Destination;
pub(crate) use models::{animated_glb::AnimatedGlbFile, gltf::SCENE_KEY};
pub use models::{
    mesh_file::{MeshFile, MeshFormat},
    model::Model,
};
pub use pictures::picture_file::{DepthFile, PictureFile};
pub(crate) use pictures::{contact_sheet::contact_sheet, picture_file::encode_png, plot, video::VideoFile};
