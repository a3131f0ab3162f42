//! The flags of a 3D picture, and the back end that they choose.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum};

use super::{Overrides, TableFlags};
use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::unused::{Work, holds_a_name, note_unused};
use crate::jobs::StillJob;
use crate::settings::Value;
use crate::support::limits::MAX_SAMPLES;
use crate::support::names::choose;
use crate::support::numerals::{expected, parse_real};
use crate::{
    FractalError, FractalScene, Method, Pass, PictureSettings, RenderMode, Renderer, Stereo, Surface,
};

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "The picture")]
pub(in crate::cli) struct PictureFlags {
    /// In pixels [default: 1280x720]
    #[arg(long, value_name = "WxH", allow_hyphen_values = true, value_parser = parse_size)]
    size: Option<(u32, u32)>,
    /// What draws the picture
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    backend: Backend,
    /// path, for bounced light and glass; distance, refined or step, for how the fast tracer finds a hit; or
    /// inverse, for a point cloud [default: distance]
    #[arg(long, value_parser = parse_method)]
    method: Option<Choice>,
    #[command(flatten)]
    table: TableFlags<PictureSettings>,
    /// Also write the distance along each ray, infinite at a miss
    #[arg(long, value_name = "FILE.pfm")]
    depth: Option<PathBuf>,
    /// Further layers of an .exr file, from: depth, normal, position, albedo, id
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = |text: &str| text.trim().parse::<Pass>())]
    passes: Vec<Pass>,
    /// Stop adding samples after this long, and write the picture
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true, value_parser = parse_time_limit)]
    time_limit: Option<Duration>,
    /// Go on from the film that an earlier run left beside the output, and keep it, so that samples can be added
    #[arg(long)]
    resume: bool,
}

/// The samples of a path-traced picture, unless they or a time limit are given.
const PATH_SAMPLES: u32 = 64;

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
enum Backend {
    /// The ray tracer, which needs no GPU
    #[default]
    Cpu,
    /// The Bevy plugin, with no window
    Gpu,
}

#[derive(Clone, Copy, PartialEq)]
enum Choice {
    Rays(Method),
    Inverse,
    Path,
}

/// A method takes the place of the scene's own, and any but `path` of each fractal's mode too.
impl Overrides for PictureFlags {
    fn apply(&self, scene: &mut FractalScene) -> Result<(), Failure> {
        match self.method {
            None => {}
            Some(Choice::Path) => scene.stage.path_traced = true,
            Some(Choice::Rays(_)) => scene.march_all(),
            Some(Choice::Inverse) => {
                scene.stage.path_traced = false;
                let others =
                    scene.fractals.iter_mut().filter(|it| !matches!(it.mode, Some(RenderMode::Points(_))));
                others.for_each(|object| object.mode = Some(RenderMode::points()));
            }
        }
        Ok(())
    }

    fn size(&self) -> Option<(u32, u32)> {
        self.size
    }
}

impl PictureFlags {
    /// Checked, and refused if the back end cannot do what they or the scene ask.
    pub(in crate::cli) fn job(
        &self,
        scene: &FractalScene,
        output: &Path,
        console: &Console,
    ) -> Result<StillJob, Failure> {
        let usual = self
            .size
            .map_or_else(PictureSettings::default, |(width, height)| PictureSettings::new(width, height));
        let method = if let Some(Choice::Rays(method)) = self.method { method } else { usual.method };
        let has_glass = scene.surfaces().any(Surface::is_glass)
            || scene.timeline.tracks.iter().any(|it| it.target == "surface.transmission");
        let is_path_traced = (scene.stage.path_traced || has_glass) && !self.table.has("preview");
        let samples = if is_path_traced { PATH_SAMPLES } else { usual.samples };
        let samples = if self.time_limit.is_some() { MAX_SAMPLES } else { samples };
        let settings = self.table.over(PictureSettings { method, samples, ..usual })?;
        settings.validate()?;
        let is_keyed = |target| scene.timeline.tracks.iter().any(|track| track.target == target);
        let cpu_only = [
            (self.depth.is_some(), "--depth"),
            (settings.method != Method::Distance, "this --method"),
            (scene.stage.camera.aperture > 0.0 || is_keyed("camera.aperture"), "--aperture"),
            (scene.stage.camera.far.is_some() || is_keyed("camera.far"), "--far"),
            (self.table.has("reflections") && settings.reflections > 0, "--reflections"),
            (scene.stage.path_traced && is_path_traced, "--method path"),
            (has_glass && is_path_traced, "--transmission"),
            (scene.stage.fog.density > 0.0 || is_keyed("fog.density"), "--fog"),
            (scene.stage.glow.amount > 0.0 || is_keyed("glow.amount"), "--glow"),
            (scene.stage.camera.shutter > 0.0 || is_keyed("camera.shutter"), "--shutter"),
            (scene.stage.camera.stereo != Stereo::Off, "--stereo"),
        ];
        if let Some((_, flag)) =
            cpu_only.into_iter().find(|&(is_asked, _)| is_asked && self.backend == Backend::Gpu)
        {
            return Err(Failure::input(format!("{flag} needs --backend cpu")));
        }
        if self.depth.is_some() && self.method == Some(Choice::Inverse) {
            return Err(Failure::input("--depth needs a surface, and --method inverse draws only points"));
        }
        if has_glass && settings.preview {
            console.note("a preview draws glass as if it were opaque");
        } else if has_glass && matches!(self.method, Some(Choice::Rays(_))) {
            console.note("the fast tracer has no glass, so this is path-traced");
        }
        let (is_on_the_gpu, holds_a_name) = (self.backend == Backend::Gpu, holds_a_name(output));
        note_unused(Work::Picture { settings, is_on_the_gpu, is_path_traced, holds_a_name }, scene, console);
        let (depth, passes) = (self.depth.clone(), self.passes.clone());
        Ok(StillJob {
            settings,
            depth,
            passes,
            time_limit: self.time_limit,
            resume: self.resume,
            shard: None,
        })
    }

    pub(in crate::cli) fn renderer(&self) -> Result<Renderer, Failure> {
        match self.backend {
            Backend::Cpu => Ok(Renderer::cpu()),
            #[cfg(feature = "plugin")]
            Backend::Gpu => Ok(Renderer::gpu()?),
            #[cfg(not(feature = "plugin"))]
            Backend::Gpu => {
                Err(Failure::other("this build lacks the `plugin` feature, which --backend gpu needs")
                    .with_help("use --backend cpu, or build with `--features plugin`"))
            }
        }
    }
}

fn parse_method(text: &str) -> Result<Choice, FractalError> {
    let names: Vec<_> = Method::ALL.iter().map(ToString::to_string).collect();
    let rays = names.iter().zip(Method::ALL).map(|(name, &method)| (&**name, Choice::Rays(method)));
    choose(
        "method",
        text,
        &rays.chain([("inverse", Choice::Inverse), ("path", Choice::Path)]).collect::<Vec<_>>(),
    )
}

fn parse_time_limit(text: &str) -> Result<Duration, FractalError> {
    let limit = Duration::try_from_secs_f64(parse_real(text)?).ok().filter(|limit| !limit.is_zero());
    limit.ok_or_else(|| expected("a number of seconds above 0"))
}

pub(in crate::cli) fn parse_shard(text: &str) -> Result<(u32, u32), FractalError> {
    let parts = text
        .split_once('/')
        .and_then(|(index, count)| index.trim().parse().ok().zip(count.trim().parse().ok()));
    parts.ok_or_else(|| expected("this shard, from 0, and how many there are, such as 0/8"))
}

pub(in crate::cli) fn parse_size(text: &str) -> Result<(u32, u32), FractalError> {
    let sides = text.split_once(['x', 'X', '×']);
    let size = sides.and_then(|(width, height)| width.trim().parse().ok().zip(height.trim().parse().ok()));
    size.ok_or_else(|| expected("a width and a height in pixels, such as 1280x720"))
}
