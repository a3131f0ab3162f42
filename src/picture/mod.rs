//! Pictures, and the ray tracer that makes them with no GPU.
//!
//! `tracer` cuts the picture into tiles. For each, `shading` works on all of its rays at once, and
//! hands them to `marcher`, which keeps every vector lane busy with a ray of its own.

mod brdf;
mod develop;
mod mesh_caster;
pub(crate) mod objects;
mod plane;
pub(crate) mod sampling;
mod settings;
mod shading;
#[cfg(test)]
mod tests;
mod tracer;

pub use develop::Picture;
pub(crate) use objects::{Body, Solid};
pub use plane::{Plane, PlaneColoring, PlaneDrawing, PlaneWindow};
pub(crate) use sampling::place_in_pixel;
pub use settings::{Method, PictureSettings};
pub(crate) use tracer::Shot;
