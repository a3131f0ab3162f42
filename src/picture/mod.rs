//! Pictures, and the ray tracers that make them with no GPU.
//!
//! A `film` cuts the picture of a `shot` into tiles. For each, the `tracer` casts all of its rays at the `objects`
//! at once, has them shaded by `fast` or by `path`, and adds the `air`.

mod air;
mod develop;
pub(crate) mod fast;
mod film;
mod mesh_caster;
mod objects;
mod passes;
mod path;
mod plane;
mod settings;
mod shot;
#[cfg(test)]
mod tests;
mod tracer;

pub use develop::Picture;
pub(crate) use develop::behind;
pub(crate) use film::{BAND, Film};
pub(crate) use objects::{Body, Casters, Object};
pub(crate) use passes::Channel;
pub use passes::Pass;
pub(crate) use plane::ConstantMap;
pub use plane::{Plane, PlaneColoring, PlaneDrawing, PlaneWindow};
pub use settings::PictureSettings;
pub(crate) use shot::{STEPS_PER_PIXEL, Shot};
