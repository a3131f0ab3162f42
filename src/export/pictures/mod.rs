//! Picture and video files.

mod exr_file;
#[cfg(not(target_family = "wasm"))]
mod ffmpeg;
mod gif;
pub(super) mod picture_file;
pub(super) mod video;
