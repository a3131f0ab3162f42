//! `hyperfractal animate` and `hyperfractal encode`

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use serde_json::json;

use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::flags::{
    ModeFlags, ModelFlags, PictureFlags, SceneFlags, StageFlags, SurfaceFlags, SweepFlags, parse_shard,
};
use crate::cli::summary::note_units;
use crate::cli::unused::{Work, note_unused};
use crate::export::MeshFormat;
use crate::jobs::{EncodedVideo, Sequence, USUAL_FPS, encode};
use crate::support::error::require_within;
use crate::support::limits::FRAME_RATES;
use crate::support::numerals::{expected, parse_real};
use crate::{FractalError, Note, Result};

#[derive(Args)]
pub(crate) struct AnimateCommand {
    /// A .mp4, .webm, .gif or .glb file, or numbered pictures or meshes such as out/f_####.png
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// The whole timeline in this many frames, numbered from 0
    #[arg(long, value_name = "N", allow_hyphen_values = true, conflicts_with = "duration")]
    frames: Option<u32>,
    /// The whole timeline in this many seconds [default: as long as it takes]
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true, value_parser = parse_real)]
    duration: Option<f64>,
    /// Frames a second
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = parse_real, default_value_t = USUAL_FPS)]
    fps: f64,
    /// Stop one frame short of the end, so that a loop does not show its start twice
    #[arg(long = "loop")]
    is_loop: bool,
    /// Only the frames from A to B, with both
    #[arg(long, value_name = "A..B", allow_hyphen_values = true, value_parser = parse_range)]
    range: Option<RangeInclusive<u32>>,
    /// Only every Nth frame, from frame I; for numbered files
    #[arg(long, value_name = "I/N", allow_hyphen_values = true, value_parser = parse_shard)]
    shard: Option<(u32, u32)>,
    #[command(flatten)]
    scene: SceneFlags,
    #[command(flatten)]
    sweeps: SweepFlags,
    #[command(flatten)]
    picture: PictureFlags,
    #[command(flatten)]
    mode: ModeFlags,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    surface: SurfaceFlags,
    #[command(flatten)]
    stage: StageFlags,
}

impl AnimateCommand {
    pub(crate) fn run(&self, console: &Console) -> Result<(), Failure> {
        let of_meshes = MeshFormat::of(&self.output).is_ok();
        match of_meshes {
            true if self.picture != PictureFlags::default() => {
                return Err(Failure::input("the flags of a picture, such as --size, do not apply to meshes"));
            }
            false if self.model != ModelFlags::default() => {
                return Err(Failure::input(
                    "the flags of a model, such as --print, --triangles and --bake, apply to meshes, not to pictures",
                ));
            }
            _ => {}
        }
        let (mode, job) = if of_meshes { self.mode.split() } else { (self.mode.clone(), Default::default()) };
        let mut scene = self.scene.scene(&[&self.picture, &mode, &self.surface, &self.stage], console)?;
        require_within("the frames a second", self.fps, FRAME_RATES)?;
        self.sweeps
            .add_to(&mut scene, self.duration.or(self.frames.map(|frames| f64::from(frames) / self.fps)))?;
        let timeline = &scene.timeline;
        if self.scene.time.is_some() && !timeline.tracks.is_empty() {
            console.note("--time has no effect on an animation; choose its frames with --range");
        }
        if timeline.tracks.is_empty() {
            console.note("nothing in the scene moves; try --sweep w=-0.5..0.5, or a preset such as `tumble`");
        }
        if timeline.tracks.iter().flat_map(|track| &track.keys).any(|key| key.time > timeline.duration) {
            console.note(format_args!(
                "the timeline ends at {} s, so the keys after that are not reached",
                timeline.duration
            ));
        }
        if of_meshes
            && self.frames.is_some()
            && self.fps != USUAL_FPS
            && self.output.to_string_lossy().contains('#')
        {
            console.note("numbered models have no rate, so with --frames, --fps has no effect");
        }
        let frames =
            self.frames.unwrap_or(Sequence::frames_in(self.duration.unwrap_or(timeline.period()), self.fps));
        let all = Sequence::new(frames, self.fps, self.is_loop);
        let sequence = Sequence {
            range: self.range.clone().unwrap_or(all.range.clone()),
            shard: self.shard.unwrap_or(all.shard),
            ..all
        };

        let start = Instant::now();
        let report = console.with_progress("Animating", |progress| -> Result<_, Failure> {
            let outcome = if of_meshes {
                let (job, format) = (self.model.add_to(job)?, MeshFormat::of(&self.output).ok());
                note_unused(
                    Work::Model { format, is_a_print: job.print.is_some(), asset: job.asset },
                    &scene,
                    console,
                );
                note_units(format, job.print.is_some(), console);
                sequence.write_models(&scene, &job, &self.output, progress)
            } else {
                let job = self.picture.job(&scene, &self.output, console)?;
                sequence.write_pictures(&scene, &job, &mut self.picture.renderer()?, &self.output, progress)
            };
            outcome.map_err(|error| match error {
                FractalError::Cancelled => {
                    Failure::from(error).with_help("the same command goes on from here")
                }
                _ => error.into(),
            })
        })?;
        console.notes(&report.notes);
        if report.removed > 0 {
            console.note(format_args!("{} frames of an earlier, longer run were removed", report.removed));
        }
        let (written, skipped, seconds) = (report.written, report.skipped, start.elapsed().as_secs_f64());
        let summary = format!(
            "{}: {written} frames written and {skipped} already there, in {seconds:.2} s",
            self.output.display()
        );
        console.report(&json!({ "written": written, "skipped": skipped, "seconds": seconds }), &summary)
    }
}

#[derive(Args)]
pub(crate) struct EncodeCommand {
    /// A folder of numbered pictures, or a pattern such as out/f_####.png
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The file to write: .mp4, .webm or .gif
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// Frames a second [default: what `animate` was told, or 30]
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = parse_real)]
    fps: Option<f64>,
}

impl EncodeCommand {
    pub(crate) fn run(&self, console: &Console) -> Result<(), Failure> {
        let start = Instant::now();
        let EncodedVideo { frames, fps, is_padded, is_flattened } = console
            .with_progress("Encoding", |progress| encode(&self.folder, &self.output, self.fps, progress))?;
        let notes = [(is_padded, Note::VideoIsPadded), (is_flattened, Note::VideoIsFlattened)];
        notes.iter().filter(|note| note.0).for_each(|(_, note)| console.note(note));
        let seconds = start.elapsed().as_secs_f64();
        let summary =
            format!("{}: {frames} frames at {fps} a second, in {seconds:.2} s", self.output.display());
        console.report(&json!({ "frames": frames, "fps": fps, "seconds": seconds }), &summary)
    }
}

fn parse_range(text: &str) -> Result<RangeInclusive<u32>> {
    let end =
        |text: &str, open: u32| if text.trim().is_empty() { Some(open) } else { text.trim().parse().ok() };
    let ends = text
        .split_once("..")
        .and_then(|(first, last)| Some(end(first, 0)?..=end(last.trim_start_matches('='), u32::MAX)?));
    ends.ok_or_else(|| expected("the first and the last frame, such as 0..99"))
}
