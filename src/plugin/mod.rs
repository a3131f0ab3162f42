//! Fractals as entities.

mod capture;
mod faults;
mod meshing;
mod outputs;
mod picking;
mod posing;
mod query;
mod rendering;
mod scenes;
mod setup;
#[cfg(test)]
mod tests;

pub(crate) use capture::{drawing::GpuRenderer, headless::has_adapter};
pub use meshing::{
    baking::{BakeProgress, BakedSequence},
    levels::{DetailLevel, LevelsOfDetail},
    scheduler::MeshingBudget,
    updating::MeshingJob,
};
pub use outputs::{CollisionMesh, ComputedField, FractalCollider, FractalFailure, MeshReady};
pub use posing::Playback;
pub use query::{FractalHit, FractalQuery};
pub use rendering::materials::{OwnMaterial, SurfaceShader};
pub(crate) use rendering::shaders::ShaderPool;
pub(crate) use scenes::parts::SceneParts;
pub use scenes::{assets::FractalSceneHandle, stage::SceneStage};
pub use setup::{FractalPlugin, FractalSystems};
