//! The flags that say how a fractal becomes triangles or points.

use clap::{Args, ValueEnum};

use super::{Overrides, TableFlags};
use crate::cli::failure::Failure;
use crate::jobs::ModelJob;
use crate::settings::Entry;
use crate::{CloudSettings, FractalScene, MeshSettings, RenderMode};

#[derive(Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "The mode")]
#[command(mut_arg("points", |flag| flag.conflicts_with_all(Entry::flag_names::<MeshSettings>())))]
pub(in crate::cli) struct ModeFlags {
    /// How every fractal is drawn [default: the scene's; a picture is otherwise traced exactly]
    #[arg(long, value_enum, ignore_case = true)]
    mode: Option<Mode>,
    #[command(flatten)]
    mesh: TableFlags<MeshSettings>,
    #[command(flatten)]
    cloud: TableFlags<CloudSettings>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Mode {
    Mesh,
    RayMarch,
    Wireframe,
    Vertices,
    Points,
    Chunks,
}

impl ModeFlags {
    /// For a mesh file: the settings of marching cubes go to the job, and leave the scene as it is.
    pub(in crate::cli) fn split(&self) -> (Self, ModelJob) {
        (
            Self { mesh: TableFlags::default(), ..self.clone() },
            ModelJob { changes: self.mesh.0.clone(), ..ModelJob::default() },
        )
    }
}

impl Overrides for ModeFlags {
    fn apply(&self, scene: &mut FractalScene) -> Result<(), Failure> {
        let asks_for_a_mesh = self.mesh != TableFlags::default();
        for object in &mut scene.fractals {
            let own = object.mode.and_then(RenderMode::mesh_settings);
            let is_cloud = matches!(object.mode, Some(RenderMode::Points(_)));
            let has_chunks = matches!(object.mode, Some(RenderMode::Chunks(_)));
            object.mode = match self.mode {
                Some(Mode::Mesh) => Some(RenderMode::Mesh(own.unwrap_or_default())),
                Some(Mode::RayMarch) => Some(RenderMode::ray_march()),
                Some(Mode::Wireframe) => Some(RenderMode::Wireframe(own.unwrap_or(MeshSettings::SKETCH))),
                Some(Mode::Vertices) => Some(RenderMode::Vertices(own.unwrap_or(MeshSettings::SKETCH))),
                Some(Mode::Points) if !is_cloud => Some(RenderMode::points()),
                Some(Mode::Chunks) if !has_chunks => Some(RenderMode::chunks()),
                None if self.cloud.has("points") && !is_cloud => Some(RenderMode::points()),
                None if asks_for_a_mesh && own.is_none() && !has_chunks => Some(RenderMode::default()),
                _ => object.mode,
            };
            if let Some(settings) = object.mode.as_mut().and_then(RenderMode::mesh_settings_mut) {
                self.mesh.apply(settings, "")?;
            }
            if let Some(RenderMode::Chunks(chunks)) = &mut object.mode {
                chunks.resolution = self.mesh.over(MeshSettings::new(chunks.resolution))?.resolution;
            }
            if let Some(RenderMode::Points(cloud)) = &mut object.mode {
                self.cloud.apply(cloud, "")?;
            }
        }
        Ok(())
    }
}
