//! Everything that describes what is shown.

mod description;
mod explore;
mod exposure;
mod file;
mod fitted;
mod folds;
mod mode;
mod motion;
mod presets;
mod renderer;
mod targets;
#[cfg(test)]
mod tests;

pub use description::{FractalScene, SceneFractal, SceneModel};
pub use explore::{Find, Search, SearchKind};
pub(crate) use fitted::FittedScene;
pub use mode::{RayMarchSettings, RenderMode};
pub(crate) use motion::fit_over_time;
pub(crate) use targets::is_of_the_stage;

pub(crate) use exposure::Exposure;
pub use renderer::Renderer;
