//! `hyperfractal render`

use std::{path::PathBuf, time::Instant};

use clap::{Args, ValueEnum};
use serde_json::json;

use super::{
    console::Console,
    failure::Failure,
    scene_flags::{SceneFlags, expected},
    stage_flags::StageFlags,
};
use crate::{
    Field, FractalError, MeshSettings, Method, Picture, PictureSettings, Progress,
    export::{DepthFile, PictureFile},
    picture::Shot,
    scene::FractalScene,
};

#[derive(Args, Default)]
pub(super) struct RenderCommand {
    /// The file to write: .png, .jpg, .bmp or linear .exr
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// In pixels [default: 1280x720]
    #[arg(long, value_name = "WxH", allow_hyphen_values = true, value_parser = parse_size)]
    size: Option<(u32, u32)>,
    /// What draws the picture
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    backend: Backend,
    /// How a ray finds its hit: distance, refined or step [default: distance]
    #[arg(long)]
    method: Option<Method>,
    /// The equal steps of `step` [default: 1024] or `refined` [default: 512]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    steps: Option<u32>,
    /// Rays through each pixel [default: 16]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    samples: Option<u32>,
    /// How many times a ray is reflected [default: 1]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    reflections: Option<u32>,
    /// Let the sky into every hollow
    #[arg(long)]
    no_occlusion: bool,
    /// One light with a hard shadow, and no occlusion or reflection
    #[arg(long)]
    preview: bool,
    /// Alpha 0 where nothing is hit
    #[arg(long)]
    transparent: bool,
    /// Also write the distance along each ray, infinite at a miss
    #[arg(long, value_name = "FILE.pfm")]
    depth: Option<PathBuf>,
    /// With the GPU back end, draw a mesh of this resolution instead of marching rays
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    mesh: Option<u32>,
    #[command(flatten)]
    scene: SceneFlags,
    #[command(flatten)]
    stage: StageFlags,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
enum Backend {
    /// The ray tracer, which needs no GPU
    #[default]
    Cpu,
    /// The Bevy plugin, with no window
    Gpu,
}

impl RenderCommand {
    /// The default preset, to `output`.
    pub(super) fn of_default_scene(output: PathBuf) -> Self {
        Self { output, ..Self::default() }
    }

    pub(super) fn run(&self, console: &Console) -> Result<(), Failure> {
        let mut scene = self.scene.scene(console)?;
        self.stage.apply(&mut scene.stage);
        self.refuse_what_the_back_end_lacks(&scene)?;
        let settings = self.settings();
        settings.validate()?;
        let (file, depth_file) = console.watch("Opening", |_| -> Result<_, Failure> {
            Ok((PictureFile::create(&self.output)?, self.depth.as_ref().map(DepthFile::create).transpose()?))
        })?;
        if self.transparent && !file.has_alpha() {
            return Err(Failure::input("a JPEG file cannot be transparent")
                .with_help("write a .png, .bmp or .exr file"));
        }

        let start = Instant::now();
        let picture =
            console.watch("Rendering", |progress| self.draw(&scene, &settings, console, progress))?;
        let seconds = start.elapsed().as_secs_f64();
        if picture.pixels.iter().all(|pixel| pixel[3] == 0.0) {
            console.note(
                "nothing is in view; check --eye and --look-at, or try a --w nearer 0 or fewer --iterations",
            );
        }
        console.watch("Writing", |progress| {
            file.write(&picture, progress)?;
            depth_file.map_or(Ok(()), |file| file.write(&picture, progress))
        })?;

        let (rate, precision) =
            (settings.pixels() as f64 / seconds, if picture.is_f64 { "f64" } else { "f32" });
        let summary = format!(
            "{}: {}x{} in {seconds:.2} s, {:.0} pixels a second ({precision})",
            self.output.display(),
            settings.width,
            settings.height,
            rate,
        );
        console.report(
            &json!({ "seconds": seconds, "pixels_per_second": rate, "precision": precision }),
            &summary,
        )
    }

    fn settings(&self) -> PictureSettings {
        let usual = self
            .size
            .map_or_else(PictureSettings::default, |(width, height)| PictureSettings::new(width, height));
        PictureSettings {
            samples: self.samples.unwrap_or(usual.samples),
            method: self.method.unwrap_or(usual.method),
            steps: self.steps,
            occlusion: !self.no_occlusion,
            reflections: self.reflections.unwrap_or(usual.reflections),
            preview: self.preview,
            transparent: self.transparent,
            ..usual
        }
    }

    fn refuse_what_the_back_end_lacks(&self, scene: &FractalScene) -> Result<(), Failure> {
        let (camera, is_stepping) =
            (&scene.stage.camera, self.method.is_some_and(|method| method != Method::Distance));
        if self.backend == Backend::Cpu {
            return self.mesh.map_or(Ok(()), |_| Err(Failure::input("--mesh needs --backend gpu")));
        }
        let cpu_only = [
            (self.depth.is_some(), "--depth"),
            (is_stepping, "this --method"),
            (camera.aperture > 0.0, "--aperture"),
            (camera.far.is_some(), "--far"),
            (self.reflections.is_some_and(|count| count > 0), "--reflections"),
        ];
        match cpu_only.into_iter().find(|&(is_asked, _)| is_asked) {
            Some((_, flag)) => Err(Failure::input(format!("{flag} needs --backend cpu"))),
            None => Ok(self.mesh.map_or(Ok(()), |resolution| MeshSettings::new(resolution).validate())?),
        }
    }

    fn draw(
        &self,
        scene: &FractalScene,
        settings: &PictureSettings,
        console: &Console,
        progress: &Progress,
    ) -> Result<Picture, Failure> {
        let field = Field::with_progress(&scene.fractal, &scene.slice, progress)?;
        let shot = Shot::new(&field, &scene.surface, &scene.stage, settings)?;
        field.notes().iter().for_each(|note| console.note(note));
        if self.steps.is_some() && settings.method == Method::Distance {
            console.note("--steps has no effect on the distance method");
        }
        match self.backend {
            Backend::Cpu => Ok(shot.trace(progress)?),
            #[cfg(feature = "plugin")]
            Backend::Gpu => {
                if shot.needs_f64(progress) {
                    return Err(Failure::input("this view is too close for the GPU's 32-bit numbers (f32)")
                        .with_help("--backend cpu moves to f64 by itself"));
                }
                Ok(crate::plugin::capture(scene, &shot, self.mesh.map(MeshSettings::new), progress)?)
            }
            #[cfg(not(feature = "plugin"))]
            Backend::Gpu => {
                Err(Failure::other("this build lacks the `plugin` feature, which --backend gpu needs")
                    .with_help("use --backend cpu, or build with `--features plugin`"))
            }
        }
    }
}

fn parse_size(text: &str) -> Result<(u32, u32), FractalError> {
    let sides = text.split_once(['x', 'X', '×']);
    let size = sides.and_then(|(width, height)| width.trim().parse().ok().zip(height.trim().parse().ok()));
    size.ok_or_else(|| expected("a width and a height in pixels, such as 1280x720"))
}
