//! Flat pictures of a slice's plane z = 0.

mod colorings;
mod constants;
mod drawing;
mod relief;
mod settings;
#[cfg(test)]
mod tests;

pub(crate) use constants::ConstantMap;
pub use drawing::PlaneDrawing;
pub use settings::{Plane, PlaneColoring, PlaneWindow};
