//! What a fractal looks like: colours, Perlin noise, bumps and displacement.
//!
//! The noise and the look are written once over `Real`, so that the CPU and the shaders agree.

mod color;
mod description;
mod look;
mod mirror;
mod noise;
mod packed;
mod ready_made;
#[cfg(test)]
mod tests;

pub use color::{Palette, Srgb};
pub use description::{Coloring, Noise, Pattern, Surface};
pub(crate) use look::Spot;
pub use mirror::MirroredPicture;
pub(crate) use noise::{Octaves, perlin};
pub(crate) use packed::{Packed, Place};
