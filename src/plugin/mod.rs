//! Fractals as entities.

pub(crate) mod capture;
mod chunks;
mod faults;
mod meshing;
mod outputs;
mod picking;
mod placement;
mod playback;
mod posing;
mod query;
pub(crate) mod rendering;
mod scenes;
mod setup;
mod status;
#[cfg(test)]
mod tests;

pub(crate) use capture::headless::has_adapter;
pub use chunks::{ChunkProgress, ChunkViewpoint, FractalChunk};
pub use meshing::baking::{BakeProgress, BakedSequence};
pub use meshing::levels::{DetailLevel, LevelsOfDetail};
pub use meshing::scheduler::MeshingBudget;
pub use meshing::updating::MeshingJob;
pub use outputs::{CollisionMesh, ComputedField, FractalCollider, FractalFailure, MeshReady};
pub use playback::{Playback, TimelineEvent, TimelineEventKind};
pub(crate) use posing::Motion;
pub use query::{Contact, FractalHit, FractalQuery, SphereCast};
pub use rendering::materials::{OwnMaterial, SurfaceShader};
pub(crate) use rendering::shaders::ShaderPool;
pub use scenes::assets::FractalSceneHandle;
pub(crate) use scenes::parts::SceneParts;
pub use scenes::stage::SceneStage;
pub use setup::{FractalPlugin, FractalSystems};
pub use status::FractalStatus;
