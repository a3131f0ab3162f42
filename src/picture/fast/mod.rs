//! The fast tracer: lamps with shadows, a sky with occlusion, and a few reflections.

mod brdf;
mod shading;

pub(super) use brdf::DIELECTRIC_REFLECTANCE;
pub(crate) use shading::ROUGHEST_MIRROR;
pub(super) use shading::Shader;
