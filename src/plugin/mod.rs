//! Fractals as entities.

#[cfg(feature = "cli")]
mod capture;
mod device_faults;
mod faults;
#[cfg(feature = "cli")]
mod headless;
mod job;
mod materials;
mod meshing;
mod outputs;
mod pacing;
mod setup;
mod shaders;
mod skins;
#[cfg(any(feature = "cli", feature = "viewer"))]
pub(crate) mod staging;
#[cfg(test)]
#[cfg(feature = "cli")]
mod tests;
mod volumes;

pub use job::MeshingJob;
pub use materials::{OwnMaterial, SurfaceShader};
pub use outputs::{ComputedField, FractalFailure, MeshReady};
pub use setup::{FractalPlugin, FractalSystems};
#[cfg(feature = "cli")]
pub(crate) use {capture::capture, headless::has_adapter};
