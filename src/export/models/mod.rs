//! Mesh files.

pub(super) mod animated_glb;
pub(super) mod gltf;
pub(super) mod mesh_file;
pub(super) mod model;
pub(super) mod print_formats;
pub(super) mod text_formats;
mod three_mf;
