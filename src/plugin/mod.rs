//! Fractals as entities.

mod baking;
#[cfg(feature = "cli")]
mod capture;
mod details;
mod device_faults;
mod faults;
#[cfg(feature = "cli")]
mod headless;
mod materials;
mod meshing;
mod outputs;
mod pacing;
mod picking;
mod posing;
mod query;
mod recipe;
mod scene_assets;
mod scene_stage;
mod scenes;
mod setup;
mod shaders;
mod shadows;
mod skins;
mod staging;
#[cfg(feature = "cli")]
mod submission;
#[cfg(test)]
#[cfg(feature = "cli")]
mod tests;
mod volumes;
mod workbench;

pub use baking::{BakeProgress, BakedSequence};
#[cfg(feature = "cli")]
pub(crate) use capture::Capturer;
pub use details::{DetailLevel, LevelsOfDetail};
#[cfg(all(feature = "cli", feature = "viewer"))]
pub(crate) use headless::has_adapter;
pub use materials::{OwnMaterial, SurfaceShader};
pub use meshing::MeshingJob;
pub use outputs::{CollisionMesh, ComputedField, FractalCollider, FractalFailure, MeshReady};
pub use posing::Playback;
pub use query::{FractalHit, FractalQuery};
pub use scene_assets::FractalSceneHandle;
pub use scene_stage::SceneStage;
pub use setup::{FractalPlugin, FractalSystems};
pub use workbench::MeshingBudget;
#[cfg(feature = "viewer")]
pub(crate) use {scenes::SceneParts, shaders::ShaderPool};
