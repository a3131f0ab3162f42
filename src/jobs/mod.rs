//! Whole jobs, from a scene to files: a still, a model, or a sequence that can be stopped, resumed and
//! shared out.
//! The command line and the viewer do their work through these.
//!
//! ```
//! use bevy_hyperfractal::jobs::{ModelJob, Sequence, StillJob};
//! use bevy_hyperfractal::{FractalScene, MeshSettings, PictureSettings, Progress, Renderer};
//!
//! # let folder = tempfile::tempdir()?;
//! # let folder = folder.path();
//! let (scene, progress) = (FractalScene::preset("tumble")?, Progress::new());
//! let (still, mut renderer) = (StillJob::new(PictureSettings::new(32, 24)), Renderer::cpu());
//! still.write(&scene, &mut renderer, folder.join("still.png"), &progress)?;
//!
//! let sequence = Sequence::new(3, 10.0, true);
//! let report = sequence.write_pictures(&scene, &still, &mut renderer, folder.join("loop.gif"), &progress)?;
//! assert_eq!(report.written, 3);
//!
//! let mut job = ModelJob::default();
//! job.mesh = Some(MeshSettings::new(32));
//! let built = job.write(&scene, folder.join("model.glb"), &progress)?;
//! assert!(built.model.statistics().triangles > 100);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod asset;
mod checkpoint;
mod folder;
mod meshing;
mod numbered;
mod sequence;
mod shares;
mod stamp;
mod still;

pub use asset::{AssetSettings, Pivot};
pub(crate) use folder::USUAL_FPS;
pub use folder::{EncodedVideo, encode};
pub use meshing::{BuiltModel, ModelJob};
pub use sequence::{Sequence, SequenceReport};
pub use shares::merge;
pub use still::{Still, StillJob};
