//! The flags that say how a fractal becomes triangles or points.

use clap::{Args, ValueEnum};

use super::Overrides;
use crate::cli::failure::Failure;
use crate::jobs::ModelJob;
use crate::{FractalScene, MeshSettings, Normals, RenderMode};

#[derive(Args, Clone, Copy, Default, PartialEq)]
#[command(next_help_heading = "The mode")]
pub(in crate::cli) struct ModeFlags {
    /// How every fractal is drawn [default: the scene's; a picture is otherwise traced exactly]
    #[arg(long, value_enum, ignore_case = true)]
    mode: Option<Mode>,
    /// Cells along the longest side of the bounds [default: 192]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    resolution: Option<u32>,
    /// Halvings of a cell's edge that place each vertex [default: 5]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    bisections: Option<u32>,
    /// smooth, flat or gradient [default: smooth]
    #[arg(long, value_name = "KIND")]
    normals: Option<Normals>,
    /// The most points of a cloud by inverse iteration [default: 60000]
    #[arg(long, value_name = "N", allow_hyphen_values = true, conflicts_with_all = ["resolution", "bisections", "normals"])]
    points: Option<u32>,
    /// Equal seeds give equal clouds
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    seed: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Mode {
    Mesh,
    RayMarch,
    Wireframe,
    Vertices,
    Points,
}

impl ModeFlags {
    /// For a mesh file: the settings of marching cubes go to the recipe, and leave the scene as it is.
    pub(in crate::cli) fn split(self) -> (Self, ModelJob) {
        let Self { resolution, bisections, normals, .. } = self;
        (
            Self { resolution: None, bisections: None, normals: None, ..self },
            ModelJob { resolution, bisections, normals, ..ModelJob::default() },
        )
    }
}

impl Overrides for ModeFlags {
    fn apply(&self, scene: &mut FractalScene) -> Result<(), Failure> {
        let asks_for_a_mesh = self.resolution.or(self.bisections).is_some() || self.normals.is_some();
        for object in &mut scene.fractals {
            let own = object.mode.and_then(RenderMode::mesh_settings);
            let is_cloud = matches!(object.mode, Some(RenderMode::Points(_)));
            object.mode = match self.mode {
                Some(Mode::Mesh) => Some(RenderMode::Mesh(own.unwrap_or_default())),
                Some(Mode::RayMarch) => Some(RenderMode::ray_march()),
                Some(Mode::Wireframe) => Some(RenderMode::Wireframe(own.unwrap_or(MeshSettings::SKETCH))),
                Some(Mode::Vertices) => Some(RenderMode::Vertices(own.unwrap_or(MeshSettings::SKETCH))),
                Some(Mode::Points) if !is_cloud => Some(RenderMode::points()),
                None if self.points.is_some() && !is_cloud => Some(RenderMode::points()),
                None if asks_for_a_mesh && own.is_none() => Some(RenderMode::default()),
                _ => object.mode,
            };
            if let Some(settings) = object.mode.as_mut().and_then(RenderMode::mesh_settings_mut) {
                *settings = self.split().1.over(*settings);
            }
            if let Some(RenderMode::Points(cloud)) = &mut object.mode {
                (cloud.points, cloud.seed) =
                    (self.points.unwrap_or(cloud.points), self.seed.unwrap_or(cloud.seed));
            }
        }
        Ok(())
    }
}
