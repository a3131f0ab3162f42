//! Everything that describes what is shown.

mod description;
mod explore;
mod file;
mod framed;
mod mode;
mod motion;
mod presets;
mod targets;
#[cfg(test)]
mod tests;

pub use description::{FractalScene, SceneFractal, SceneModel};
pub use explore::{Find, Search, SearchKind};
#[cfg(any(feature = "cli", feature = "viewer", test))]
pub(crate) use framed::Framed;
pub use mode::{RayMarchSettings, RenderMode};
#[cfg(feature = "plugin")]
pub(crate) use motion::fit_over_time;
#[cfg(any(feature = "cli", feature = "viewer"))]
pub(crate) use targets::is_of_the_stage;
