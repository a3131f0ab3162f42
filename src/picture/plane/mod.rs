//! Flat pictures of a slice's plane z = 0.

mod colorings;
mod drawing;
mod relief;
mod settings;
#[cfg(test)]
mod tests;

pub use drawing::PlaneDrawing;
pub use settings::{Plane, PlaneColoring, PlaneWindow};
