//! The `julia_fractal` objects of a POV-Ray scene, with their places, colours, camera and lights.
//!
//! The directives are run first, which leaves plain blocks to read. Whatever is left out is named in a note.

mod blocks;
mod camera;
mod colors;
mod directives;
mod expressions;
mod julia;
mod objects;
mod tokens;

pub(super) use blocks::read;
