//! `hyperfractal render` and `hyperfractal merge`

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use crate::FractalError;
use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::flags::{
    ModeFlags, PictureFlags, SceneFlags, StageFlags, SurfaceFlags, output_help, parse_shard,
};
use crate::export::PictureFile;
use crate::jobs::{Still, StillJob, merge};

#[derive(Args, Default)]
pub(crate) struct RenderCommand {
    #[arg(long, short, value_name = "FILE", help = output_help(PictureFile::extensions()))]
    output: PathBuf,
    /// Write only share I of N, as an .exr file; `merge` then joins them
    #[arg(long, value_name = "I/N", allow_hyphen_values = true, value_parser = parse_shard)]
    shard: Option<(u32, u32)>,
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
        let job @ StillJob { settings, .. } =
            StillJob { shard: self.shard, ..self.picture.job(&scene, &self.output, console)? };
        let mut renderer = self.picture.renderer()?;
        let Still { picture, notes, time, samples } = console.with_progress("Rendering", |progress| {
            job.write(&scene, &mut renderer, &self.output, progress).map_err(|error| match error {
                FractalError::Cancelled if self.output.with_added_extension("film").exists() => {
                    Failure::from(error).with_help("the same command with --resume goes on from here")
                }
                _ => error.into(),
            })
        })?;
        if samples > settings.samples {
            console
                .note(format_args!("the film already had {samples} samples, and the picture has them all"));
        }
        console.notes(&notes);
        let seconds = time.as_secs_f64();
        let is_empty = match picture.depth.is_empty() {
            true => picture.pixels.iter().all(|pixel| pixel[3] == 0.0),
            false => picture.depth.iter().all(|depth| depth.is_infinite()),
        };
        if is_empty && self.shard.is_none() {
            console.note(
                "nothing is in view; check --eye and --look-at, or try a --w nearer 0 or fewer --iterations",
            );
        }

        let (rate, precision) =
            (settings.pixels() as f64 / seconds, if picture.is_f64 { "f64" } else { "f32" });
        let name =
            format!("{}: {}x{} at {samples} samples", self.output.display(), settings.width, settings.height);
        let summary = format!("{name} in {seconds:.2} s, {rate:.0} pixels a second ({precision})");
        console.report(
            &json!({ "seconds": seconds, "pixels_per_second": rate, "precision": precision, "samples": samples }),
            &summary,
        )
    }
}

#[derive(Args)]
pub(crate) struct MergeCommand {
    /// Every .exr file that `render --shard` wrote, in any order
    #[arg(value_name = "SHARES", required = true)]
    shares: Vec<PathBuf>,
    #[arg(long, short, value_name = "FILE", help = output_help(PictureFile::extensions()))]
    output: PathBuf,
}

impl MergeCommand {
    pub(crate) fn run(&self, console: &Console) -> Result<(), Failure> {
        let picture =
            console.with_progress("Merging", |progress| merge(&self.shares, &self.output, progress))?;
        if !picture.passes.is_empty()
            && !self.output.extension().is_some_and(|it| it.eq_ignore_ascii_case("exr"))
        {
            console.note("only an .exr file holds the shares' passes");
        }
        let (shares, width, height) = (self.shares.len(), picture.width, picture.height);
        let summary = format!("{}: {width}x{height} from {shares} shares", self.output.display());
        console.report(&json!({ "shares": shares, "width": width, "height": height }), &summary)
    }
}
