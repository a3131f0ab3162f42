//! `hyperfractal mesh`

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::flags::{ModeFlags, ModelFlags, SceneFlags, StageFlags, SurfaceFlags, output_help};
use crate::cli::summary::{describe, describe_print};
use crate::cli::unused::{Work, note_unused};
use crate::export::{MeshFile, MeshFormat};
use crate::jobs::ModelJob;
use crate::{FractalScene, Placement, Progress};

#[derive(Args, Default)]
pub(crate) struct MeshCommand {
    #[arg(help = output_help(MeshFormat::extensions()))]
    #[arg(long, short, value_name = "FILE", required_unless_present = "dry_run")]
    output: Option<PathBuf>,
    /// Build and report, but write nothing
    #[arg(long)]
    dry_run: bool,
    /// Build N times and report the best time
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = clap::value_parser!(u32).range(1..))]
    repeat: Option<u32>,
    #[command(flatten)]
    scene: SceneFlags,
    #[command(flatten)]
    mode: ModeFlags,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    surface: SurfaceFlags,
    #[command(flatten)]
    stage: StageFlags,
}

impl MeshCommand {
    /// The default preset, to `output`.
    pub(crate) fn of_default_scene(output: PathBuf) -> Self {
        Self { output: Some(output), ..Self::default() }
    }

    pub(crate) fn run(&self, console: &Console) -> Result<(), Failure> {
        let (mode, job) = self.mode.split();
        let (scene, job) =
            (self.scene.scene(&[&mode, &self.surface, &self.stage], console)?, self.model.add_to(job)?);
        let format = self.output.as_deref().map(MeshFormat::of).transpose()?;
        job.validate(format)?;
        let output = self.output.as_deref().filter(|_| !self.dry_run);
        note_unused(
            Work::Model {
                format: format.filter(|_| !self.dry_run),
                is_a_print: job.print.is_some(),
                asset: job.asset,
            },
            &scene,
            console,
        );
        let file = console.open(|| output.map(MeshFile::create).transpose())?;

        let build = |progress: &Progress| {
            let advice = "try fewer --iterations, a --w nearer 0, a larger --bailout, a higher --resolution, or other --bounds or cuts";
            job.build(&scene, format, progress).map_err(|error| match error.to_string() == ModelJob::EMPTY {
                true => Failure::from(error).with_help(advice),
                false => error.into(),
            })
        };
        let mut best = Duration::MAX;
        for _ in 1..self.repeat.unwrap_or(1) {
            best = best.min(console.with_progress("Meshing", build)?.time);
        }
        let built = console.with_progress("Meshing", build)?;
        console.notes(&built.notes);
        let (mut json, summary) = describe(&built, output, console)?;
        if let Some((report, print)) = built.print.zip(job.print) {
            let size =
                built.model.parts[0].mesh.bounds().map_or_else(Default::default, |bounds| bounds.size());
            describe_print(&report, &print, size, &mut json, console);
            if scene.fractals[0].transform != Placement::default() {
                console.note("a print takes no transform; turn it with --rotate xy, xz or yz");
            }
        }
        if let Some(file) = file {
            console.with_progress("Writing", |progress| file.write(&built.model, progress))?;
            note_what_is_dropped(format, job.asset.bake.is_some(), &scene, console);
        }

        let (seconds, bounds) = (best.min(built.time).as_secs_f64(), built.extent);
        let simd = if scene.fractals.is_empty() { "none" } else { crate::algebra::instruction_set() };
        (json["seconds"], json["simd"]) = (seconds.into(), simd.into());
        json["bounds"] = [bounds.min.to_array(), bounds.max.to_array()].as_flattened().into();
        console.report(&json, &format!("{summary}, meshed in {:.1} ms ({simd})", 1e3 * seconds))
    }
}

fn note_what_is_dropped(format: Option<MeshFormat>, is_baked: bool, scene: &FractalScene, console: &Console) {
    let mut surfaces = scene.surfaces();
    if is_baked {
        if surfaces.any(|surface| surface.mirror.is_some()) {
            console.note("baked maps cannot hold a mirrored picture");
        }
    } else if format == Some(MeshFormat::Stl) {
        if surfaces.any(|surface| *surface != crate::Surface::default()) {
            console.note("STL has no colours, so it drops them: of the surface only displacement is kept");
        }
    } else if surfaces.any(|surface| {
        let glows_in_colors = surface.emission > 0.0 && surface.palette.0.len() > 1;
        glows_in_colors
            || surface.bump != 0.0
            || surface.roughness_variation != 0.0
            || surface.mirror.is_some()
    }) {
        console.note("vertex colours cannot hold bumps, varying roughness or glow, or a mirrored picture; --bake keeps all but the last");
    }
}
