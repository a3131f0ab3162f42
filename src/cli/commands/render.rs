//! `hyperfractal render`

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::flags::{ModeFlags, PictureFlags, SceneFlags, StageFlags, SurfaceFlags, output_help};
use crate::export::PictureFile;
use crate::jobs::{Still, StillJob};

#[derive(Args, Default)]
pub(crate) struct RenderCommand {
    #[arg(long, short, value_name = "FILE", help = output_help(PictureFile::extensions()))]
    output: PathBuf,
    #[command(flatten)]
    scene: SceneFlags,
    #[command(flatten)]
    picture: PictureFlags,
    #[command(flatten)]
    mode: ModeFlags,
    #[command(flatten)]
    surface: SurfaceFlags,
    #[command(flatten)]
    stage: StageFlags,
}

impl RenderCommand {
    /// The default preset, to `output`.
    pub(crate) fn of_default_scene(output: PathBuf) -> Self {
        Self { output, ..Self::default() }
    }

    pub(crate) fn run(&self, console: &Console) -> Result<(), Failure> {
        let scene = self.scene.scene(&[&self.picture, &self.mode, &self.surface, &self.stage], console)?;
        let job @ StillJob { settings, .. } = self.picture.job(&scene, &self.output, console)?;
        let mut renderer = self.picture.renderer()?;
        let Still { picture, notes, time } = console.with_progress("Rendering", |progress| {
            job.write(&scene, &mut renderer, &self.output, progress)
        })?;
        console.notes(&notes);
        let seconds = time.as_secs_f64();
        if picture.pixels.iter().all(|pixel| pixel[3] == 0.0) {
            console.note(
                "nothing is in view; check --eye and --look-at, or try a --w nearer 0 or fewer --iterations",
            );
        }

        let (rate, precision) =
            (settings.pixels() as f64 / seconds, if picture.is_f64 { "f64" } else { "f32" });
        let name = format!("{}: {}x{}", self.output.display(), settings.width, settings.height);
        let summary = format!("{name} in {seconds:.2} s, {rate:.0} pixels a second ({precision})");
        console.report(
            &json!({ "seconds": seconds, "pixels_per_second": rate, "precision": precision }),
            &summary,
        )
    }
}
