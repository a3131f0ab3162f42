//! Groups of flags, which several commands share.

mod fractal;
mod mode;
mod model;
mod picture;
mod scene;
mod shapes;
mod stage;
mod surface;
mod sweep;
mod table;

pub(super) use mode::ModeFlags;
pub(super) use model::{ModelFlags, SimplifyFlags};
pub(super) use picture::{PictureFlags, parse_shard, parse_size};
pub(super) use scene::{Overrides, SceneFlags};
pub(super) use stage::StageFlags;
pub(super) use surface::{SurfaceFlags, parse_palette};
pub(super) use sweep::SweepFlags;
pub(super) use table::TableFlags;

pub(super) fn output_help(extensions: impl Iterator<Item = &'static str>) -> String {
    extensions.fold("The file to write:".to_owned(), |help, extension| format!("{help} .{extension}"))
}
