//! The scene that a command starts from, and applying flags to it.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use clap::Args;

use super::fractal::{FractalFlags, SliceFlags};
use crate::cli::arguments::command_names;
use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::unused::{Work, note_unused};
use crate::scene::is_of_the_stage;
use crate::support::names::{nearest, quoted};
use crate::support::numerals::parse_real;
use crate::{Field, FractalScene, Progress, SceneFractal, import};

#[derive(Args, Default, PartialEq)]
pub(in crate::cli) struct SceneFlags {
    /// A preset's name; a scene file, its text or a link to it; a PNG or GLB of ours; a .pov, Mandelbulber .fract,
    /// Quat .ini or Halayka config.txt; or a .ply or .3ds model. Flags override it, and go to its first fractal
    scene: Option<PathBuf>,
    #[command(flatten)]
    fractal: FractalFlags,
    #[command(flatten)]
    slice: SliceFlags,
    /// The moment of an animated scene
    #[arg(long, help_heading = "The scene", value_name = "SECONDS", allow_hyphen_values = true, value_parser = parse_real)]
    pub(in crate::cli) time: Option<f64>,
    /// Keep only this fractal of the scene, counting from 0
    #[arg(long, help_heading = "The scene", value_name = "N", allow_hyphen_values = true)]
    only: Option<usize>,
    /// Add a .ply or .3ds model to the scene; repeatable
    #[arg(long = "model", help_heading = "The scene", value_name = "FILE")]
    models: Vec<PathBuf>,
    /// The name that goes into models and videos
    #[arg(long, help_heading = "The scene", value_name = "TEXT", allow_hyphen_values = true)]
    name: Option<String>,
}

/// Flags that change a scene. A flag takes the place of its setting's track too.
pub(in crate::cli) trait Overrides {
    fn apply(&self, scene: &mut FractalScene) -> Result<(), Failure>;

    /// The size of the picture, if they give it.
    fn size(&self) -> Option<(u32, u32)> {
        None
    }

    /// Of the files that they have read.
    fn notes(&self) -> &[String] {
        &[]
    }
}

impl Overrides for SceneFlags {
    fn apply(&self, scene: &mut FractalScene) -> Result<(), Failure> {
        if self.has_fractal_flags() {
            let first = scene
                .fractals
                .first_mut()
                .ok_or_else(|| Failure::input("the scene has no fractal for these flags to change"))?;
            let targets =
                [self.fractal.apply(&mut first.fractal)?, self.slice.apply(&mut first.slice)?].concat();
            scene.drop_tracks(&targets);
        }
        if let Some(detail) = self.slice.detail {
            scene
                .fractals
                .iter_mut()
                .for_each(|it| (it.slice.detail, it.slice.mesh_detail) = (detail, detail));
            scene.timeline.tracks.retain(|track| !["detail", "mesh_detail"].contains(&&*track.target));
        }
        scene.time = self.time.unwrap_or(scene.time);
        self.name.iter().for_each(|name| scene.name.clone_from(name));
        Ok(())
    }
}

impl SceneFlags {
    fn has_fractal_flags(&self) -> bool {
        self.fractal != FractalFlags::default() || self.slice != SliceFlags::default()
    }

    pub(in crate::cli) fn has_detail(&self) -> bool {
        self.slice.detail.is_some()
    }

    pub(in crate::cli) fn source(&self) -> Option<&Path> {
        self.scene.as_deref()
    }

    /// What is not hidden of the scene, with these flags and `others` applied, and checked.
    pub(in crate::cli) fn scene(
        &self,
        others: &[&dyn Overrides],
        console: &Console,
    ) -> Result<FractalScene, Failure> {
        self.load(false, others, console)
    }

    /// The same with all that is hidden, for commands that pass the scene on.
    pub(in crate::cli) fn whole_scene(
        &self,
        others: &[&dyn Overrides],
        console: &Console,
    ) -> Result<FractalScene, Failure> {
        self.load(true, others, console)
    }

    fn load(
        &self,
        keeps_the_hidden: bool,
        others: &[&dyn Overrides],
        console: &Console,
    ) -> Result<FractalScene, Failure> {
        let size = others.iter().find_map(|flags| flags.size()).map(Into::into);
        let mut scene = match &self.scene {
            Some(source) => open(source, size, console)?,
            None if self.has_fractal_flags() => FractalScene::default(),
            None => FractalScene::default_preset(),
        };
        if let Some(only) = self.only {
            keep_only(only, &mut scene)?;
        }
        if !keeps_the_hidden && let Cow::Owned(visible) = scene.visible() {
            console.note("the scene's hidden objects are left out");
            scene = visible;
        }
        for path in &self.models {
            let models = open(path, size, console)?.models;
            if models.is_empty() {
                return Err(Failure::input(format!("`{}` is not a .ply or .3ds model", path.display())));
            }
            scene.models.extend(models);
        }
        [self as &dyn Overrides].iter().chain(others).try_for_each(|flags| flags.apply(&mut scene))?;
        others.iter().flat_map(|flags| flags.notes()).for_each(|note| console.note(note));

        if let Some(first) = scene.at(scene.time)?.fractals.first() {
            let field = first.field().map_err(|error| Failure::of(&first.fractal, error))?;
            self.fractal.check_against(&field)?;
        }
        scene.validate()?;
        if !scene.models.is_empty()
            && let Err(cause) = scene.stored_text()
        {
            console.note(format_args!("no file will carry this scene: {cause}"));
        }
        Ok(scene)
    }

    /// For commands that study one fractal.
    pub(in crate::cli) fn field(
        &self,
        work: Work<'_>,
        others: &[&dyn Overrides],
        console: &Console,
    ) -> Result<(FractalScene, Field), Failure> {
        let scene = self.scene(others, console)?;
        note_unused(work, &scene, console);
        let SceneFractal { fractal, slice, .. } = scene.first_fractal()?;
        let field = console.with_progress("Fitting", |progress: &Progress| match work {
            Work::Probe => Field::with_progress(&fractal, &slice, progress),
            _ => scene.first_set(progress),
        })?;
        let is_cut = slice.thicken > 0.0 || !slice.shapes.is_empty() || !slice.cuts.is_empty();
        // That a complex set is endless along z says nothing about its plane, and an orbit has no bounds.
        let is_unbound = field.program.algebra == crate::Algebra::Complex || matches!(work, Work::Orbit);
        let notes = field.notes().iter().filter(|&note| !is_unbound || *note != crate::Note::Unbounded);
        notes.for_each(|note| console.note(note));
        if is_cut && !matches!(work, Work::Orbit | Work::Probe) && self.slice == SliceFlags::default() {
            console
                .note("this is of the set itself, so the scene's cuts, thickening and shapes have no effect");
        }
        if scene.fractals.len() > 1 {
            console
                .note("the scene has several fractals, and this is of the first; choose another with --only");
        }
        Ok((scene, field))
    }
}

fn open(source: &Path, size: Option<[u32; 2]>, console: &Console) -> Result<FractalScene, Failure> {
    let text = source.to_string_lossy();
    let preset = FractalScene::preset(&text);
    if text.trim_start().starts_with('(') && !source.exists() {
        return Ok(text.parse()?);
    }
    if text.contains(import::link::MARK) && !source.exists() {
        return Ok(import::open_link(&text)?);
    }
    if preset.is_err() && (source.exists() || text.contains(['.', '/', '\\'])) {
        let imported = import::opening::open_for(source, size)?;
        console.notes(&imported.notes);
        return Ok(imported.content);
    }
    preset.map_err(|error| match nearest(&text, command_names().iter().map(String::as_str)) {
        Some(command) if nearest(&text, FractalScene::preset_names()).is_none() => Failure::input(format!(
            "unknown command or preset `{}`; did you mean `{command}`?",
            quoted(&text)
        )),
        _ => Failure::from(error).with_help("a formula goes after --formula"),
    })
}

fn keep_only(index: usize, scene: &mut FractalScene) -> Result<(), Failure> {
    let count = scene.fractals.len();
    let kept = scene.fractals.get(index).ok_or_else(|| {
        Failure::input(format!("--only {index}: the scene has {count} fractals, numbered from 0"))
    })?;
    (scene.fractals, scene.models) = (vec![SceneFractal { hidden: false, ..kept.clone() }], Vec::new());
    scene.timeline.tracks.retain(|track| track.fractal == index || is_of_the_stage(&track.target));
    scene.timeline.tracks.iter_mut().for_each(|track| track.fractal = 0);
    Ok(())
}
