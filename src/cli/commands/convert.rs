//! `hyperfractal convert`

use std::path::PathBuf;

use clap::Args;

use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::flags::{Overrides, SimplifyFlags, SurfaceFlags, output_help};
use crate::cli::summary::describe;
use crate::cli::unused::{Work, note_unused};
use crate::export::{MeshFile, MeshFormat, Model};
use crate::import::open_model;
use crate::jobs::{BuiltModel, ModelJob};
use crate::{FractalScene, Srgb, Surface};

#[derive(Args)]
pub(crate) struct ConvertCommand {
    /// A .ply or .3ds file
    model: PathBuf,
    #[arg(help = output_help(MeshFormat::extensions()))]
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    simplify: SimplifyFlags,
    #[command(flatten)]
    surface: SurfaceFlags,
}

impl ConvertCommand {
    pub(crate) fn run(&self, console: &Console) -> Result<(), Failure> {
        let (format, job) = (MeshFormat::of(&self.output)?, self.simplify.add_to(ModelJob::default()));
        job.validate(Some(format))?;
        let mut scene = FractalScene::default();
        scene.fractals[0].surface = Surface::plain(Srgb([200; 3]));
        self.surface.apply(&mut scene)?;
        note_unused(Work::Conversion(format), &scene, console);
        let mut imported = open_model(&self.model)?;
        console.notes(&imported.notes);
        let mesh = &mut imported.content;
        if mesh.indices.is_empty() && format != MeshFormat::Ply {
            return Err(Failure::input(format!(
                "`{}` has points and no faces, which only a .ply file can hold",
                self.model.display()
            )));
        }
        if self.surface != SurfaceFlags::default() {
            mesh.colors.clear();
        }
        if format == MeshFormat::Stl && !mesh.colors.is_empty() {
            console.note("STL has no colours, so it drops them");
        }

        let file = console.open(|| MeshFile::create(&self.output))?;
        let mut built = BuiltModel {
            model: Model::new(imported.content, &scene.fractals[0].surface.for_a_model())?,
            ..BuiltModel::default()
        };
        built.model.name = self.model.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        console.with_progress("Simplifying", |progress| job.simplify(&mut built, progress))?;
        let (json, summary) = describe(&built, Some(&self.output), console)?;
        if format == MeshFormat::ThreeMf && json["closed"] == false {
            console.note("3MF is for closed solids, so a slicer will want to repair this model");
        }
        console.with_progress("Writing", |progress| file.write(&built.model, progress))?;
        console.report(&json, &summary)
    }
}
