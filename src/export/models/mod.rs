//! Mesh files.

pub(super) mod animated_glb;
mod baked_obj;
pub(super) mod gltf;
mod gltf_materials;
pub(super) mod mesh_file;
pub(super) mod model;
pub(super) mod print_formats;
pub(super) mod text_formats;
mod three_mf;
