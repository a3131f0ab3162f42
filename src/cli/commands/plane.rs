//! `hyperfractal plane`

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use serde_json::json;

use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::flags::{Overrides, SceneFlags, TableFlags, parse_palette, parse_size};
use crate::cli::summary::describe;
use crate::cli::unused::{Work, holds_a_name};
use crate::export::{MeshFile, MeshFormat, Model, PictureFile};
use crate::jobs::BuiltModel;
use crate::{Field, FractalScene, Palette, PictureSettings, Plane, Result, Surface};

#[derive(Args)]
pub(crate) struct PlaneCommand {
    /// A picture (.png .jpg .bmp .exr), or a mesh file for a relief with a vertex at each pixel
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// In pixels. One number is the longer side, and keeps the window's shape [default: 1280, or 512 for a relief]
    #[arg(long, value_name = "WxH|N", allow_hyphen_values = true, value_parser = parse_sides)]
    size: Option<(u32, Option<u32>)>,
    /// Points in each pixel
    #[arg(long, value_name = "N", allow_hyphen_values = true, default_value_t = 9)]
    samples: u32,
    /// A name from `list palettes`, colours between commas, or a Fractint .map file
    #[arg(long, value_name = "NAME|COLORS|FILE", value_parser = parse_palette)]
    palette: Option<Palette>,
    #[command(flatten)]
    plane: TableFlags<Plane>,
    #[command(flatten)]
    scene: SceneFlags,
}

impl Overrides for PlaneCommand {
    fn apply(&self, scene: &mut FractalScene) -> Result<(), Failure> {
        let plane = scene.plane.get_or_insert_default();
        self.palette.iter().for_each(|palette| plane.palette.clone_from(palette));
        self.plane.apply(plane, "")?;
        Ok(())
    }
}

impl PlaneCommand {
    pub(crate) fn run(&self, console: &Console) -> Result<(), Failure> {
        let work = Work::Plane {
            relief: MeshFormat::of(&self.output).ok(),
            holds_a_name: holds_a_name(&self.output),
        };
        let (scene, field) = self.scene.field(work, &[self], console)?;
        let plane = scene.plane.clone().unwrap_or_default();
        if MeshFormat::of(&self.output).is_ok() {
            return self.write_relief(&scene, &plane, &field, console);
        }
        let (width, height) = self.size_for(&plane, 1280.0);
        let settings = PictureSettings { samples: self.samples, ..PictureSettings::new(width, height) };
        let (file, start) = (console.open(|| PictureFile::create(&self.output))?, Instant::now());
        let crate::PlaneDrawing { picture, inside_fraction: inside } =
            console.with_progress("Drawing", |progress| plane.draw(&field, &settings, progress))?;
        let (seconds, precision) =
            (start.elapsed().as_secs_f64(), if picture.is_f64 { "f64" } else { "f32" });
        console.with_progress("Writing", |progress| file.write(&picture, Some(&scene), progress))?;
        let (name, share) = (self.output.display(), 100.0 * inside);
        let summary =
            format!("{name}: {width}x{height}, {share:.2}% inside, in {seconds:.2} s ({precision})");
        console.report(
            &json!({ "inside_fraction": inside, "seconds": seconds, "precision": precision }),
            &summary,
        )
    }

    fn size_for(&self, plane: &Plane, longer: f64) -> (u32, u32) {
        let shape = plane.window.map_or(glam::dvec2(4.0, 3.0), |window| window.size());
        match self.size {
            Some((width, Some(height))) => (width, height),
            side => (shape / shape.max_element() * side.map_or(longer, |(side, _)| side.into()))
                .round()
                .as_uvec2()
                .max(glam::UVec2::splat(2))
                .into(),
        }
    }

    fn write_relief(
        &self,
        scene: &FractalScene,
        plane: &Plane,
        field: &Field,
        console: &Console,
    ) -> Result<(), Failure> {
        let ((width, height), file, start) =
            (self.size_for(plane, 512.0), console.open(|| MeshFile::create(&self.output))?, Instant::now());
        let mesh =
            console.with_progress("Meshing", |progress| plane.relief(field, width, height, progress))?;
        let built = BuiltModel {
            time: start.elapsed(),
            model: Model::new(mesh, &Surface::default())?.with_scene(scene),
            ..BuiltModel::default()
        };
        let (mut json, summary) = describe(&built, Some(&self.output), console)?;
        json["seconds"] = built.time.as_secs_f64().into();
        console.with_progress("Writing", |progress| file.write(&built.model, progress))?;
        console.report(&json, &summary)
    }
}

fn parse_sides(text: &str) -> Result<(u32, Option<u32>)> {
    let longer = text.trim().parse().ok().filter(|&side| side > 0);
    longer.map_or_else(
        || parse_size(text).map(|(width, height)| (width, Some(height))),
        |side| Ok((side, None)),
    )
}
