#![doc = include_str!("../docs/library.md")]
#![cfg_attr(
    not(all(feature = "cli", feature = "viewer")),
    allow(dead_code, unused_imports, reason = "lower layers hold what only the upper ones use")
)]

// Each layer imports only from those above it, which `tests/integration/layers.rs` checks.
mod support;

mod settings;

mod algebra;

mod tape;

mod formula;

mod field;

mod surface;

mod stage;
mod timeline;

mod solid;

mod mesh;

mod picture;

pub mod measure;

mod scene;

#[cfg(feature = "formats")]
pub mod export;
#[cfg(feature = "formats")]
pub mod import;

#[cfg(feature = "formats")]
pub mod jobs;

#[cfg(feature = "plugin")]
mod wgsl;

#[cfg(feature = "plugin")]
mod plugin;

#[cfg(feature = "viewer")]
mod viewer;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

#[cfg(test)]
mod testing;

pub use algebra::{Algebra, Number, Part};
pub use field::{
    Bounds, Cut, Engine, Field, Fractal, Note, Operation, Rotation, RotationPlane, Shape, ShapeKind, Slice,
};
pub use formula::{CatalogueEntry, Escape, Form};
pub use mesh::{
    ChunkSettings, CloudSettings, FractalMesh, MeshSettings, MeshStatistics, Normals, PrintReport,
    PrintSettings, Simplification,
};
pub use picture::{Pass, Picture, PictureSettings, Plane, PlaneColoring, PlaneDrawing, PlaneWindow};
#[cfg(feature = "plugin")]
pub use plugin::{
    BakeProgress, BakedSequence, ChunkProgress, ChunkViewpoint, CollisionMesh, ComputedField, Contact,
    DetailLevel, FractalChunk, FractalCollider, FractalFailure, FractalHit, FractalPlugin, FractalQuery,
    FractalSceneHandle, FractalStatus, FractalSystems, LevelsOfDetail, MeshReady, MeshingBudget, MeshingJob,
    OwnMaterial, Playback, SceneStage, SphereCast, SurfaceShader, TimelineEvent, TimelineEventKind,
};
pub use scene::{
    Find, FractalScene, RayMarchSettings, RenderMode, Renderer, SceneFractal, SceneModel, Search, SearchKind,
};
pub use solid::{Method, SignedDistance};
pub use stage::{
    Environment, Floor, Fog, Glow, Lens, LightSource, Placement, Sky, Stage, StageCamera, StageLight, Stereo,
};
pub(crate) use support::error::Result;
pub use support::error::{FormulaError, FractalError};
pub use support::progress::Progress;
pub use surface::{Coloring, MirroredPicture, Noise, Palette, Pattern, Srgb, Surface};
pub use timeline::{Easing, Key, Marker, Repeat, Timeline, Track};
#[cfg(feature = "viewer")]
pub use viewer::ViewerPlugin;

/// What most programs need. No name here clashes with Bevy's prelude.
pub mod prelude {
    pub use crate::{
        Algebra, Bounds, Coloring, Easing, Escape, Form, Fractal, FractalError, FractalScene, MeshSettings,
        MeshStatistics, Normals, Number, Palette, Part, Pattern, RenderMode, Repeat, RotationPlane, Slice,
        Srgb, Surface, Timeline, Track,
    };
    #[cfg(feature = "plugin")]
    pub use crate::{
        BakedSequence, CollisionMesh, ComputedField, FractalCollider, FractalFailure, FractalPlugin,
        FractalQuery, FractalSceneHandle, FractalStatus, FractalSystems, LevelsOfDetail, MeshReady,
        MeshingBudget, MeshingJob, OwnMaterial, Playback, SceneStage, SurfaceShader,
    };
}
