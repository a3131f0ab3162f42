//! Fractals as entities.

mod job;
mod meshing;
mod outputs;
mod pacing;
mod setup;

pub use job::MeshingJob;
pub use outputs::{ComputedField, FractalFailure, MeshReady};
pub use setup::{FractalPlugin, FractalSystems};
