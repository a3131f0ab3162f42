//! `hyperfractal mesh`

use std::{
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use clap::Args;
use indicatif::HumanCount;
use serde_json::{Value, json};

use super::{
    console::Console,
    failure::Failure,
    flags::{ModeFlags, ModelFlags, SceneFlags, StageFlags, SurfaceFlags},
};
use crate::{
    FractalError, FractalScene, Placement, PrintReport, PrintSettings, Progress,
    batch::BuiltModel,
    export::{MeshFile, MeshFormat},
    scene::Framed,
};

#[derive(Args, Default)]
pub(super) struct MeshCommand {
    /// The file to write: .glb .gltf .stl .obj .ply .3mf .x3d .wrl or .h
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
    pub(super) fn of_default_scene(output: PathBuf) -> Self {
        Self { output: Some(output), ..Self::default() }
    }

    pub(super) fn run(&self, console: &Console) -> Result<(), Failure> {
        let (mode, recipe) = self.mode.split();
        let (scene, recipe) =
            (self.scene.scene(&[&mode, &self.surface, &self.stage], console)?, self.model.add_to(recipe));
        let format = self.output.as_deref().map(MeshFormat::of).transpose()?;
        recipe.validate(format)?;
        let output = self.output.as_deref().filter(|_| !self.dry_run);
        let file = console.open(|| output.map(MeshFile::create).transpose())?;

        let build = |progress: &Progress| -> Result<_, FractalError> {
            let start = Instant::now();
            let (framed, fitting) = (Framed::new(&scene, progress)?, start.elapsed());
            let built = recipe.build(&framed, scene.time, format, progress)?;
            Ok((fitting + built.time, framed, built))
        };
        let mut best = Duration::MAX;
        for _ in 1..self.repeat.unwrap_or(1) {
            best = best.min(console.watch("Meshing", build)?.0);
        }
        let (time, framed, mut built) = console.watch("Meshing", build)?;
        console.notes(&framed.notes);
        if built.model.statistics().vertices == 0 {
            return Err(Failure::input("the mesh is empty: nothing is inside the bounds").with_help(
                "try fewer --iterations, a --w nearer 0, a larger --bailout, a higher --resolution, or other --bounds or cuts",
            ));
        }
        let (mut json, summary) = describe(&built, output, console)?;
        if let Some((report, print)) = built.print.zip(recipe.print) {
            describe_print(&report, &print, &mut json, console);
            if scene.fractals[0].transform != Placement::default() {
                console.note("a print takes no transform; turn it with --rotate xy, xz or yz");
            }
        }
        if let Some(file) = file {
            built.model = built.model.with_scene(&scene);
            console.watch("Writing", |progress| file.write(&built.model, progress))?;
            note_what_is_dropped(format, &scene, console);
        }

        let (seconds, bounds) = (best.min(time).as_secs_f64(), framed.extent);
        let simd = framed.fields(scene.time)?.1.first().map_or("none", crate::Field::simd);
        (json["seconds"], json["simd"]) = (seconds.into(), simd.into());
        json["bounds"] = [bounds.min.to_array(), bounds.max.to_array()].as_flattened().into();
        console.report(&json, &format!("{summary}, meshed in {:.1} ms ({simd})", 1e3 * seconds))
    }
}

/// Measures a model, for JSON and for people.
pub(super) fn describe(
    built: &BuiltModel,
    output: Option<&Path>,
    console: &Console,
) -> Result<(Value, String), Failure> {
    let (statistics, parts) = (built.model.statistics(), &built.model.parts);
    let closed = console.watch("Checking", |progress| {
        parts.iter().try_fold(statistics.triangles > 0, |all, part| {
            Ok::<_, FractalError>(all && part.mesh.check_closed(progress)?)
        })
    })?;
    let mut json = json!({
        "triangles": statistics.triangles,
        "vertices": statistics.vertices,
        "volume": statistics.volume,
        "area": statistics.area,
        "closed": closed,
    });
    if let Some(cost) = built.simplification {
        (json["error"], json["dropped_pieces"]) = (cost.error.into(), cost.dropped_pieces.into());
        console.note(format_args!(
            "simplified with an error of about {:.3}% of the longest side",
            100.0 * cost.error
        ));
        if cost.dropped_pieces > 0 {
            console.note(format_args!("{} small pieces were dropped to get there", cost.dropped_pieces));
        }
    }
    for (level, error) in built.level_errors.iter().enumerate() {
        let triangles: usize = parts.iter().map(|part| part.coarser[level].triangles().len()).sum();
        console.note(format_args!(
            "level {} has {triangles} triangles and an error of about {:.3}%",
            level + 1,
            100.0 * error
        ));
        let mut levels = json["lods"].as_array().cloned().unwrap_or_default();
        levels.push(json!({ "triangles": triangles, "error": error }));
        json["lods"] = levels.into();
    }
    let name = output.map_or("dry run".into(), Path::to_string_lossy);
    let summary = match statistics.triangles {
        0 => format!("{name}: {} points", HumanCount(statistics.vertices as u64)),
        triangles => format!(
            "{name}: {} triangles, {}, volume {}, area {}",
            HumanCount(triangles as u64),
            if closed { "closed" } else { "not closed" },
            four_figures(statistics.volume),
            four_figures(statistics.area),
        ),
    };
    Ok((json, summary))
}

fn describe_print(report: &PrintReport, print: &PrintSettings, json: &mut Value, console: &Console) {
    let counts = [
        ("pieces", report.pieces),
        ("dropped_pieces", report.dropped_pieces),
        ("filled_voids", report.filled_voids),
        ("cavities", report.cavities),
        ("sealed_cavities", report.sealed_cavities),
    ];
    counts.into_iter().for_each(|(key, count)| json[key] = count.into());
    (json["thin_share"], json["thin_mm"], json["error"]) =
        (report.thin_share.into(), print.thin.into(), report.error.into());
    let millilitres = json["volume"].as_f64().unwrap_or(0.0) / 1e3;
    let notes = [
        (true, format!("{} piece, of {} cm³ of material", report.pieces, four_figures(millilitres))),
        (
            report.dropped_pieces > 0,
            format!(
                "{} loose pieces were dropped, {:.2}% of the volume",
                report.dropped_pieces,
                100.0 * report.dropped_share
            ),
        ),
        (report.filled_voids > 0, format!("sealed voids filled: {}", report.filled_voids)),
        (print.wall.is_some(), format!("cavities made by hollowing: {}", report.cavities)),
        (
            report.sealed_cavities > 0,
            format!(
                "sealed cavities, which would trap resin or powder: {}; open them with --drain-mm",
                report.sealed_cavities
            ),
        ),
        (
            report.error > 0.0,
            format!("simplified with an error of about {:.2} mm", report.error * print.size),
        ),
        (
            true,
            format!(
                "{:.1}% of the surface is on parts thinner than {} mm",
                100.0 * report.thin_share,
                print.thin
            ),
        ),
    ];
    notes.iter().filter(|note| note.0).for_each(|(_, note)| console.note(note));
}

fn note_what_is_dropped(format: Option<MeshFormat>, scene: &FractalScene, console: &Console) {
    let mut surfaces = scene
        .fractals
        .iter()
        .map(|object| &object.surface)
        .chain(scene.models.iter().map(|model| &model.surface));
    if format == Some(MeshFormat::Stl) {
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
        console.note("vertex colours cannot hold bumps, varying roughness or glow, or a mirrored picture");
    }
}

pub(super) fn four_figures(value: f64) -> String {
    let decimals =
        if value == 0.0 { 0 } else { (3.0 - value.abs().log10().floor()).clamp(0.0, 30.0) as usize };
    if value.abs() < 1e9 { format!("{value:.decimals$}") } else { format!("{value:.3e}") }
}
