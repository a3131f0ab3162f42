//! Picture and video files.

pub(super) mod contact_sheet;
mod exr_file;
mod gif;
pub(super) mod picture_file;
pub(crate) mod plot;
pub(super) mod video;
