//! Pictures, and the ray tracer that makes them with no GPU.
//!
//! `tracer` cuts the picture into tiles. For each, `shading` works on all of its rays at once, and
//! hands them to `marcher`, which keeps every vector lane busy with a ray of its own.

mod brdf;
mod develop;
mod facets;
mod marcher;
mod plane;
#[cfg(feature = "plugin")]
mod probe;
mod ray;
mod sampling;
mod settings;
mod shading;
mod solid;
#[cfg(test)]
mod tests;
mod tracer;

pub use develop::Picture;
pub use plane::{Plane, PlaneColoring, PlaneDrawing, PlaneWindow};
#[cfg(all(feature = "plugin", feature = "cli"))]
pub(crate) use sampling::place_in_pixel;
pub use settings::{Method, PictureSettings};
pub(crate) use solid::{Body, Solid};
pub(crate) use tracer::Shot;
