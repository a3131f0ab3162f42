//! Writing meshes, pictures and scenes. Every file appears whole or not at all.

mod baking;
mod destination;
mod models;
mod pictures;
mod scene_file;
mod streaming;

pub(crate) use baking::{Atlas, Baked};
pub(crate) use destination::Destination;
pub(crate) use models::animated_glb::AnimatedGlbFile;
pub(crate) use models::gltf::SCENE_KEY;
pub use models::mesh_file::{MeshFile, MeshFormat};
pub use models::model::Model;
pub(crate) use pictures::picture_file::encode_png;
pub use pictures::picture_file::{DepthFile, PictureFile};
pub(crate) use pictures::video::VideoFile;
