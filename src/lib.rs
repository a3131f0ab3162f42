#![doc = include_str!("../docs/library.md")]

mod algebra;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod error;
#[cfg(feature = "formats")]
pub mod export;
mod field;
mod formula;
pub mod limits;
mod mesh;
mod names;
mod picture;
#[cfg(feature = "plugin")]
mod plugin;
mod scene;
mod stage;
mod surface;
mod task;
#[cfg(test)]
mod testing;
#[cfg(feature = "viewer")]
mod viewer;
#[cfg(feature = "plugin")]
mod wgsl;

pub use algebra::{Algebra, Number, Part};
pub use error::{FormulaError, FractalError};
pub use field::{Bounds, Cut, Engine, Field, Fractal, Note, Rotation, RotationPlane, Slice};
pub use formula::{CatalogueEntry, Escape, Form};
pub use mesh::{FractalMesh, MeshSettings, MeshStatistics, Normals};
pub use picture::{Method, Picture, PictureSettings};
#[cfg(feature = "plugin")]
pub use plugin::{
    ComputedField, FractalFailure, FractalPlugin, FractalSystems, MeshReady, MeshingJob, OwnMaterial,
    SurfaceShader,
};
pub use scene::{RayMarchSettings, RenderMode};
pub use stage::{Floor, Lens, LightSource, Sky, Stage, StageCamera, StageLight};
pub use surface::{Coloring, MirroredPicture, Noise, Palette, Pattern, Srgb, Surface};
pub use task::Progress;
#[cfg(feature = "viewer")]
pub use viewer::ViewerPlugin;

/// What most programs need. No name here clashes with Bevy's prelude.
pub mod prelude {
    pub use crate::{
        Algebra, Bounds, Coloring, Escape, Form, Fractal, FractalError, MeshSettings, MeshStatistics,
        Normals, Number, Palette, Part, Pattern, RenderMode, RotationPlane, Slice, Srgb, Surface,
    };
    #[cfg(feature = "plugin")]
    pub use crate::{
        ComputedField, FractalFailure, FractalPlugin, FractalSystems, MeshReady, MeshingJob, OwnMaterial,
        SurfaceShader,
    };
}
