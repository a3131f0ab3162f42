#![doc = include_str!("../docs/library.md")]

mod algebra;
#[cfg(any(feature = "cli", feature = "viewer"))]
mod batch;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod encoding;
mod error;
#[cfg(feature = "formats")]
pub mod export;
mod field;
mod formula;
#[cfg(feature = "formats")]
pub mod import;
mod limits;
pub mod measure;
mod memory;
mod mesh;
mod names;
mod picture;
#[cfg(feature = "plugin")]
mod plugin;
mod random;
mod scene;
mod stage;
mod surface;
mod task;
#[cfg(test)]
mod testing;
mod timeline;
#[cfg(feature = "viewer")]
mod viewer;
#[cfg(feature = "plugin")]
mod wgsl;

pub use algebra::{Algebra, Number, Part};
pub use error::{FormulaError, FractalError};
pub use field::{Bounds, Cut, Engine, Field, Fractal, Note, Rotation, RotationPlane, Slice};
pub use formula::{CatalogueEntry, Escape, Form};
#[cfg(feature = "simplify")]
pub use mesh::Simplification;
pub use mesh::{
    CloudSettings, FractalMesh, MeshSettings, MeshStatistics, Normals, PrintReport, PrintSettings,
};
pub use picture::{Method, Picture, PictureSettings, Plane, PlaneColoring, PlaneDrawing, PlaneWindow};
#[cfg(feature = "plugin")]
pub use plugin::{
    BakeProgress, BakedSequence, CollisionMesh, ComputedField, DetailLevel, FractalCollider, FractalFailure,
    FractalHit, FractalPlugin, FractalQuery, FractalSceneHandle, FractalSystems, LevelsOfDetail, MeshReady,
    MeshingBudget, MeshingJob, OwnMaterial, Playback, SceneStage, SurfaceShader,
};
pub use scene::{
    Find, FractalScene, RayMarchSettings, RenderMode, SceneFractal, SceneModel, Search, SearchKind,
};
pub use stage::{Floor, Lens, LightSource, Placement, Sky, Stage, StageCamera, StageLight};
pub use surface::{Coloring, MirroredPicture, Noise, Palette, Pattern, Srgb, Surface};
pub use task::Progress;
pub use timeline::{Easing, Key, Repeat, Timeline, Track};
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
        FractalQuery, FractalSceneHandle, FractalSystems, LevelsOfDetail, MeshReady, MeshingBudget,
        MeshingJob, OwnMaterial, Playback, SceneStage, SurfaceShader,
    };
}
