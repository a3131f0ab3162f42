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
#[cfg(feature = "plugin")]
mod plugin;
mod scene;
mod task;
#[cfg(test)]
mod testing;
#[cfg(feature = "viewer")]
mod viewer;

pub use algebra::{Algebra, Number, Part};
pub use error::{FormulaError, FractalError};
pub use field::{Bounds, Cut, Engine, Field, Fractal, Note, Rotation, RotationPlane, Slice};
pub use formula::{CatalogueEntry, Escape, Form};
pub use mesh::{FractalMesh, MeshSettings, MeshStatistics, Normals};
#[cfg(feature = "plugin")]
pub use plugin::{ComputedField, FractalFailure, FractalPlugin, FractalSystems, MeshReady, MeshingJob};
pub use scene::RenderMode;
pub use task::Progress;
#[cfg(feature = "viewer")]
pub use viewer::ViewerPlugin;

/// What most programs need. No name here clashes with Bevy's prelude.
pub mod prelude {
    pub use crate::{
        Algebra, Bounds, Escape, Form, Fractal, FractalError, MeshSettings, MeshStatistics, Normals, Number,
        Part, RenderMode, RotationPlane, Slice,
    };
    #[cfg(feature = "plugin")]
    pub use crate::{ComputedField, FractalFailure, FractalPlugin, FractalSystems, MeshReady, MeshingJob};
}
