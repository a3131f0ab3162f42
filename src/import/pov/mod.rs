//! The `julia_fractal` objects of a POV-Ray scene, with their places, colours, camera and lights.
//!
//! `#declare` and arithmetic are followed. Loops, conditions, macros and includes are not, and a note says so.

mod blocks;
mod julia;
mod tokens;
mod view;

pub(super) use blocks::read;
