//! Pictures, and the ray tracer that makes them with no GPU.
//!
//! `tracer` cuts the picture into tiles. For each, `shading` works on all of its rays at once, and
//! hands them to the `objects`. The samples are gathered on a `film`.

mod brdf;
mod develop;
mod film;
mod mesh_caster;
mod objects;
mod plane;
mod settings;
pub(crate) mod shading;
#[cfg(test)]
mod tests;
mod tracer;

pub use develop::Picture;
pub(crate) use film::Film;
pub(crate) use objects::{Body, Casters, Object};
pub use plane::{Plane, PlaneColoring, PlaneDrawing, PlaneWindow};
pub use settings::PictureSettings;
pub(crate) use tracer::Shot;
