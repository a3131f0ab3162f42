//! `hyperfractal view`

use std::path::Path;

use clap::Args;

use super::mesh::MeshCommand;
use super::render::RenderCommand;
use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::flags::{ModeFlags, SceneFlags, StageFlags, SurfaceFlags};
use crate::cli::unused::{Work, note_unused};
use crate::scene::FractalScene;

#[derive(Args, Default, PartialEq)]
pub(crate) struct ViewCommand {
    #[command(flatten)]
    scene: SceneFlags,
    #[command(flatten)]
    mode: ModeFlags,
    #[command(flatten)]
    surface: SurfaceFlags,
    #[command(flatten)]
    stage: StageFlags,
}

/// Why no window can open, and what would let one.
struct Obstacle {
    cause: String,
    advice: &'static str,
}

impl ViewCommand {
    pub(crate) fn run(&self, console: &Console) -> Result<(), Failure> {
        let mut scene = self.scene.whole_scene(&[&self.mode, &self.surface, &self.stage], console)?;
        note_unused(Work::Scene, &scene, console);
        if self.scene.source().is_none() && !self.scene.has_detail() {
            scene.fractals.iter_mut().for_each(|it| it.slice.detail = crate::Slice::USUAL_DETAIL);
        }
        open_window(scene, self.scene.source()).unwrap_or_else(|Obstacle { cause, advice }| {
            Err(Failure::other(format!("cannot open the viewer: {cause}"))
                .with_help(format!("{advice}; or write a model instead: hyperfractal mesh -o fractal.glb")))
        })
    }
}

/// Opens the viewer if it can. A first run on a server should still show something.
pub(crate) fn run_with_no_arguments(console: &Console) -> Result<(), Failure> {
    open_window(FractalScene::default_preset(), None).unwrap_or_else(|Obstacle { cause, advice }| {
        console.note(format_args!("cannot open the viewer: {cause} ({advice})"));
        console.note("writing the default fractal to out/ instead");
        // With --json there is room for one report only.
        let first = Console { json: false, quiet: console.quiet || console.json, given: Vec::new() };
        RenderCommand::of_default_scene(Path::new("out").join("fractal.png")).run(&first)?;
        MeshCommand::of_default_scene(Path::new("out").join("fractal.glb")).run(console)
    })
}

/// Returns when the window closes.
#[cfg(feature = "viewer")]
fn open_window(scene: FractalScene, source: Option<&Path>) -> Result<Result<(), Failure>, Obstacle> {
    match crate::viewer::run(scene, source) {
        Ok(exit) if exit.is_success() => Ok(Ok(())),
        // What Bevy answers to Ctrl-C.
        Ok(exit) if exit == bevy::app::AppExit::from_code(130) => {
            Ok(Err(crate::FractalError::Cancelled.into()))
        }
        Ok(_) => Ok(Err(Failure::other("the viewer stopped on an error"))),
        Err(missing) => Err(Obstacle { cause: missing.to_string(), advice: missing.advice() }),
    }
}

#[cfg(not(feature = "viewer"))]
fn open_window(_: FractalScene, _: Option<&Path>) -> Result<Result<(), Failure>, Obstacle> {
    Err(Obstacle {
        cause: "this build lacks the `viewer` feature".to_owned(),
        advice: "build with `--features viewer`",
    })
}
