//! `hyperfractal scene`

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use crate::cli::console::{Console, print};
use crate::cli::failure::Failure;
use crate::cli::flags::{ModeFlags, SceneFlags, StageFlags, SurfaceFlags};
use crate::cli::unused::{Work, note_unused};

#[derive(Args)]
pub(crate) struct SceneCommand {
    /// The .ron file to write [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    scene: SceneFlags,
    #[command(flatten)]
    sweeps: crate::cli::flags::SweepFlags,
    #[command(flatten)]
    mode: ModeFlags,
    #[command(flatten)]
    surface: SurfaceFlags,
    #[command(flatten)]
    stage: StageFlags,
}

impl SceneCommand {
    pub(crate) fn run(&self, console: &Console) -> Result<(), Failure> {
        let mut scene = self.scene.whole_scene(&[&self.mode, &self.surface, &self.stage], console)?;
        self.sweeps.add_to(&mut scene, None)?;
        note_unused(Work::Scene, &scene, console);
        let Some(output) = &self.output else {
            return if console.json {
                print(json!({ "scene": scene.to_string() }))
            } else {
                print(scene.to_string().trim_end())
            };
        };
        console.open(|| scene.save(output))?;
        let (fractals, tracks) = (scene.fractals.len(), scene.timeline.tracks.len());
        console.report(
            &json!({ "fractals": fractals, "tracks": tracks }),
            &format!("{}: fractals: {fractals}, tracks: {tracks}", output.display()),
        )
    }
}
