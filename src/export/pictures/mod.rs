//! Picture and video files.

pub(super) mod contact_sheet;
pub(super) mod gif;
pub(super) mod picture_file;
pub(crate) mod plot;
pub(super) mod video;
