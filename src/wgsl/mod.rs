//! A field and a surface as shader text with no imports, and their numbers as uniforms.
//!
//! No arithmetic is written a second time here. The generic code runs on a type that records what is
//! done to it; only declarations and the loop along a ray are WGSL, in `assets/shaders`.

mod field;
mod sculpting;
mod solid;
mod surface;
#[cfg(test)]
mod tests;
mod text;
#[cfg(test)]
mod translation;
mod validation;

pub(crate) use field::{FIELD_ROWS, Marched, field_source, field_uniform};
pub(crate) use sculpting::join_texels;
pub(crate) use surface::{SURFACE_ROWS, surface_source, surface_uniform};
pub(crate) use validation::check_customisation;
