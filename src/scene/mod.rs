//! Everything that describes what is shown.

mod mode;
#[cfg(any(feature = "cli", feature = "viewer"))]
mod presets;

pub use mode::{RayMarchSettings, RenderMode};
#[cfg(any(feature = "cli", feature = "viewer"))]
pub(crate) use presets::{FractalScene, Preset};
