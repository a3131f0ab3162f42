//! Groups of flags, which several commands share.

mod fractal;
mod mode;
mod model;
mod picture;
mod scene;
mod stage;
mod surface;
mod sweep;

pub(super) use mode::ModeFlags;
pub(super) use model::{ModelFlags, SimplifyFlags};
pub(super) use picture::{PictureFlags, parse_size};
pub(super) use scene::{Overrides, SceneFlags, expected};
pub(super) use stage::StageFlags;
pub(super) use surface::{SurfaceFlags, parse_palette};
pub(super) use sweep::SweepFlags;
