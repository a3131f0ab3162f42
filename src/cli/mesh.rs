//! `hyperfractal mesh`

use std::{
    path::PathBuf,
    time::{Duration, Instant},
};

use clap::Args;
use indicatif::HumanCount;
use serde_json::json;

use super::{console::Console, failure::Failure, scene_flags::SceneFlags, surface_flags::SurfaceFlags};
use crate::{
    Field, FractalError, FractalMesh, MeshSettings, Normals, Progress, Surface,
    export::{MeshFile, MeshFormat},
    scene::FractalScene,
};

#[derive(Args, Default)]
pub(super) struct MeshCommand {
    /// The file to write: .glb or .stl
    #[arg(long, short, value_name = "FILE", required_unless_present = "dry_run")]
    output: Option<PathBuf>,
    /// Cells along the longest side of the bounds [default: 192]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    resolution: Option<u32>,
    /// Halvings of a cell's edge that place each vertex [default: 5]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    bisections: Option<u32>,
    /// smooth, flat or gradient [default: smooth]
    #[arg(long, value_name = "KIND")]
    normals: Option<Normals>,
    /// Build and report, but write nothing
    #[arg(long)]
    dry_run: bool,
    /// Build N times and report the best time
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = clap::value_parser!(u32).range(1..))]
    repeat: Option<u32>,
    #[command(flatten)]
    scene: SceneFlags,
}

struct Built {
    field: Field,
    mesh: FractalMesh,
    time: Duration,
}

impl MeshCommand {
    /// The default preset, to `output`.
    pub(super) fn of_default_scene(output: PathBuf) -> Self {
        Self { output: Some(output), ..Self::default() }
    }

    pub(super) fn run(&self, console: &Console) -> Result<(), Failure> {
        let scene = self.scene.scene(console)?;
        let settings = self.settings(&scene)?;
        let output = self.output.as_ref().filter(|_| !self.dry_run);
        let format = self.output.as_deref().map(MeshFormat::of).transpose()?;
        // Opened inside `watch`, so that Ctrl-C cannot leave the partial file behind.
        let file = console.watch("Opening", |_| output.map(MeshFile::create).transpose())?;

        let build = || console.watch("Meshing", |progress| build(&scene, &settings, progress));
        let mut best = Duration::MAX;
        for _ in 1..self.repeat.unwrap_or(1) {
            best = best.min(build()?.time);
        }
        let Built { field, mesh, time } = build()?;
        let seconds = best.min(time).as_secs_f64();
        field.notes().iter().for_each(|note| console.note(note));
        if mesh.indices.is_empty() {
            return Err(Failure::input("the mesh is empty: nothing is inside the bounds").with_help(
                "try fewer --iterations, a --w nearer 0, a larger --bailout, a higher --resolution, or other --bounds or cuts",
            ));
        }

        let statistics = mesh.statistics();
        let closed = console.watch("Checking", |progress| mesh.check_closed(progress))?;
        if let Some(file) = file {
            console.watch("Writing", |progress| file.write(&mesh, &scene.surface, progress))?;
            self.note_what_is_dropped(format, &scene.surface, console);
        }
        let bounds = field.bounds();
        let json = json!({
            "triangles": statistics.triangles,
            "vertices": statistics.vertices,
            "volume": statistics.volume,
            "area": statistics.area,
            "closed": closed,
            "seconds": seconds,
            "simd": field.simd(),
            "bounds": ([bounds.min.to_array(), bounds.max.to_array()].as_flattened()),
        });
        let summary = format!(
            "{}: {} triangles, {}, volume {}, area {}, meshed in {:.1} ms ({})",
            output.map_or("dry run".into(), |path| path.to_string_lossy()),
            HumanCount(statistics.triangles as u64),
            if closed { "closed" } else { "not closed" },
            four_figures(statistics.volume),
            four_figures(statistics.area),
            1e3 * seconds,
            field.simd(),
        );
        console.report(&json, &summary)
    }

    /// Only if the user chose the surface, since every preset has one.
    fn note_what_is_dropped(&self, format: Option<MeshFormat>, surface: &Surface, console: &Console) {
        let glows_in_colors = surface.emission > 0.0 && surface.palette.0.len() > 1;
        let has_finish =
            surface.bump != 0.0 || surface.roughness_variation != 0.0 || surface.mirror.is_some();
        match format.filter(|_| self.scene.surface != SurfaceFlags::default()) {
            Some(MeshFormat::Stl) => {
                console.note("STL has no colours, so of the surface only displacement is kept")
            }
            Some(MeshFormat::Glb) if glows_in_colors || has_finish => {
                console.note(
                    "vertex colours cannot hold bumps, varying roughness or glow, or a mirrored picture",
                );
            }
            _ => {}
        }
    }

    fn settings(&self, scene: &FractalScene) -> Result<MeshSettings, FractalError> {
        let own = scene.mode.mesh_settings();
        let settings = MeshSettings {
            resolution: self.resolution.unwrap_or(own.resolution),
            bisections: self.bisections.unwrap_or(own.bisections),
            normals: self.normals.unwrap_or(own.normals),
        };
        settings.validate().map(|()| settings)
    }
}

fn build(scene: &FractalScene, settings: &MeshSettings, progress: &Progress) -> Result<Built, FractalError> {
    let start = Instant::now();
    let field = Field::with_progress(&scene.fractal, &scene.slice, progress)?;
    let mesh = FractalMesh::build_with_surface(&field, &scene.surface, settings, progress)?;
    Ok(Built { field, mesh, time: start.elapsed() })
}

fn four_figures(value: f64) -> String {
    let decimals = (3.0 - value.log10().floor()).clamp(0.0, 30.0) as usize;
    format!("{value:.decimals$}")
}
