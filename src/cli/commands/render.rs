//! `hyperfractal render`

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use serde_json::json;

use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::flags::{ModeFlags, PictureFlags, SceneFlags, StageFlags, SurfaceFlags};
use crate::export::{DepthFile, PictureFile};
use crate::scene::FittedScene;

#[derive(Args, Default)]
pub(crate) struct RenderCommand {
    /// The file to write: .png, .jpg, .bmp or linear .exr
    #[arg(long, short, value_name = "FILE")]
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
        let settings = self.picture.settings(&scene, console)?;
        let file = console.open(|| PictureFile::create(&self.output))?;
        let depth_file = self.picture.depth.as_ref().map(DepthFile::create).transpose()?;
        file.check(&settings)?;

        let start = Instant::now();
        let picture = console.watch("Rendering", |progress| -> Result<_, Failure> {
            let fitted = FittedScene::new(&scene, progress)?;
            let (posed, shot) = fitted.shot(scene.time, &settings, progress)?;
            console.notes(&fitted.notes);
            Ok(self.picture.renderer()?.1(&posed, &shot, progress)?)
        })?;
        let seconds = start.elapsed().as_secs_f64();
        if picture.pixels.iter().all(|pixel| pixel[3] == 0.0) {
            console.note(
                "nothing is in view; check --eye and --look-at, or try a --w nearer 0 or fewer --iterations",
            );
        }
        console.watch("Writing", |progress| {
            file.write(&picture, Some(&scene), progress)?;
            depth_file.map_or(Ok(()), |file| file.write(&picture, progress))
        })?;

        let (rate, precision) =
            (settings.pixels() as f64 / seconds, if picture.is_f64 { "f64" } else { "f32" });
        let summary = format!(
            "{}: {}x{} in {seconds:.2} s, {rate:.0} pixels a second ({precision})",
            self.output.display(),
            settings.width,
            settings.height
        );
        console.report(
            &json!({ "seconds": seconds, "pixels_per_second": rate, "precision": precision }),
            &summary,
        )
    }
}
