//! Everything that describes what is shown.

mod description;
mod exposure;
mod file;
mod fitted;
mod items;
mod mode;
mod motion;
mod presets;
mod renderer;
mod search;
mod targets;
#[cfg(test)]
mod tests;

pub use description::{FractalScene, SceneFractal, SceneModel};
pub(crate) use fitted::FittedScene;
pub(crate) use items::Item;
pub use mode::{RayMarchSettings, RenderMode};
pub(crate) use motion::fit_over_time;
pub use search::{Find, Search, SearchKind};
pub(crate) use targets::is_of_the_stage;

pub(crate) use exposure::Exposure;
pub use renderer::Renderer;
