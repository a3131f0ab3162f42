//! Writing a picture, mesh, print or video in the background, and the command that does the same.

use std::path::{Path, PathBuf};

use super::document::Document;
use super::tasks::start_long;
use crate::export::{MeshFormat, PictureFile, VideoFile};
use crate::jobs::{ModelJob, Sequence, StillJob};
use crate::settings::Changes;
use crate::support::background::Background;
use crate::{FractalScene, PictureSettings, PrintSettings, Progress, Renderer, Result};
use std::marker::PhantomData;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Picture,
    Plane,
    Mesh,
    Print,
    Video,
}

impl Kind {
    pub(super) const ALL: [Self; 5] = [Self::Picture, Self::Plane, Self::Mesh, Self::Print, Self::Video];

    /// The first is the usual one.
    pub(super) fn extensions(self) -> Vec<&'static str> {
        match self {
            Self::Picture | Self::Plane => PictureFile::extensions().collect(),
            Self::Mesh => MeshFormat::extensions().collect(),
            Self::Print => vec!["3mf", "stl"],
            Self::Video => VideoFile::extensions().chain(["glb"]).collect(),
        }
    }
}

#[derive(Clone)]
pub(super) struct ExportSettings {
    pub(super) kind: Kind,
    pub(super) path: String,
    pub(super) picture: PictureSettings,
    /// A video's frames are smaller, since there are many.
    pub(super) frame: PictureSettings,
    pub(super) fps: u32,
    pub(super) resolution: u32,
    pub(super) triangles: Option<usize>,
    pub(super) print: PrintSettings,
}

pub(super) struct Exporter {
    pub(super) settings: ExportSettings,
    /// It ends with what to tell the user.
    pub(super) running: Option<Background<String>>,
}

impl Default for Exporter {
    fn default() -> Self {
        let export = ExportSettings {
            kind: Kind::Picture,
            path: "fractal.png".to_owned(),
            picture: PictureSettings::new(1920, 1080),
            frame: PictureSettings { samples: 4, ..PictureSettings::new(480, 360) },
            fps: 20,
            resolution: 256,
            triangles: None,
            print: PrintSettings { flat_base: true, ..PrintSettings::new(80.0) },
        };
        Self { settings: export, running: None }
    }
}

impl Exporter {
    pub(super) fn start(&mut self, scene: &FractalScene) {
        let (export, scene) = (self.settings.clone(), scene.clone());
        self.running = Some(start_long(move |progress| export.write(&scene, progress)));
    }
}

/// A path as it was typed, with `~` for the home folder.
pub(super) fn typed_path(text: &str) -> PathBuf {
    let path = Path::new(text.trim());
    path.strip_prefix("~")
        .ok()
        .zip(std::env::home_dir())
        .map_or_else(|| path.to_owned(), |(rest, home)| home.join(rest))
}

impl ExportSettings {
    pub(super) fn is_of_meshes(&self) -> bool {
        matches!(self.kind, Kind::Mesh | Kind::Print)
            || self.kind == Kind::Video && MeshFormat::of(&typed_path(&self.path)).is_ok()
    }

    fn write(&self, scene: &FractalScene, progress: &Progress) -> Result<String> {
        let (path, mut remark) = (typed_path(&self.path), String::new());
        let print = (self.kind == Kind::Print).then_some(self.print);
        let job = ModelJob {
            changes: Changes(vec![("resolution", self.resolution.to_string())], PhantomData),
            triangles: self.triangles,
            print,
            ..ModelJob::default()
        };
        match self.kind {
            Kind::Picture => {
                _ = StillJob::new(self.picture).write(scene, &mut Renderer::cpu(), &path, progress)?
            }
            Kind::Plane => {
                let scene =
                    FractalScene { plane: Some(scene.plane.clone().unwrap_or_default()), ..scene.clone() };
                let file = PictureFile::create(&path)?;
                file.write(&scene.trace_or_draw_plane(&self.picture, progress)?, Some(&scene), progress)?;
            }
            Kind::Mesh | Kind::Print => {
                let built = job.write(scene, &path, progress)?;
                let statistics = built.model.statistics();
                remark = built.print.map_or(format!(": {} triangles", statistics.triangles), |report| {
                    let (volume, thin) = (statistics.volume / 1e3, 100.0 * report.thin_share);
                    format!(": {volume:.1} cm³, {} loose pieces dropped, {} sealed cavities, {thin:.1}% thinner than {} mm", report.dropped_pieces, report.sealed_cavities, self.print.thin)
                });
            }
            Kind::Video => {
                let sequence = Sequence::new(self.frames(scene), self.fps.into(), is_loop(scene));
                if self.is_of_meshes() {
                    sequence.write_models(scene, &job, &path, progress)?;
                } else {
                    let job = StillJob::new(self.frame);
                    sequence.write_pictures(scene, &job, &mut Renderer::cpu(), &path, progress)?;
                }
            }
        }
        Ok(format!("Wrote {}{remark}", std::path::absolute(&path).unwrap_or(path).display()))
    }

    pub(super) fn frames(&self, scene: &FractalScene) -> u32 {
        Sequence::frames_in(scene.timeline.period(), self.fps.into())
    }

    /// The program's arguments. A scene that is not saved just as it is goes in as text.
    pub(super) fn arguments(&self, document: &Document) -> Vec<String> {
        let absolute = |path: &Path| {
            std::path::absolute(path).unwrap_or_else(|_| path.to_owned()).to_string_lossy().into_owned()
        };
        let saved = document.path.as_deref().filter(|_| document.is_exactly_saved());
        let scene = saved.map_or_else(|| document.scene.on_one_line(), absolute);
        let (command, mut flags) = match self.kind {
            Kind::Picture => ("render", String::new()),
            Kind::Plane => ("plane", String::new()),
            Kind::Mesh => ("mesh", String::new()),
            Kind::Print => ("mesh", format!(" --print --size-mm {}", self.print.size)),
            Kind::Video => {
                let repeat = if is_loop(&document.scene) { " --loop" } else { "" };
                ("animate", format!(" --frames {} --fps {}{repeat}", self.frames(&document.scene), self.fps))
            }
        };
        if self.kind == Kind::Print {
            flags.extend(self.print.wall.map(|wall| format!(" --wall-mm {wall}")));
            flags.extend(self.print.drain.map(|drain| format!(" --drain-mm {drain}")));
            flags.extend(self.print.flat_base.then_some(" --flat-base"));
        }
        if self.is_of_meshes() {
            flags += &format!(" --resolution {}", self.resolution);
            flags.extend(self.triangles.map(|triangles| format!(" --triangles {triangles}")));
        } else {
            let picture = if self.kind == Kind::Video { self.frame } else { self.picture };
            flags += &format!(" --size {}x{} --samples {}", picture.width, picture.height, picture.samples);
        }
        let output = ["-o".to_owned(), absolute(&typed_path(&self.path))];
        let flags = flags.split_whitespace().map(str::to_owned);
        [command.to_owned(), scene].into_iter().chain(flags).chain(output).collect()
    }

    /// For a POSIX shell, or on Windows for PowerShell.
    pub(super) fn command(&self, document: &Document) -> String {
        let quote = |word: String| match word
            .chars()
            .all(|letter| letter.is_ascii_alphanumeric() || "-_./".contains(letter))
        {
            true => word,
            false if cfg!(windows) => {
                format!("'{}'", word.replace('\'', "''").replace('‘', "‘‘").replace('’', "’’"))
            }
            false => format!("'{}'", word.replace('\'', r"'\''")),
        };
        format!(
            "hyperfractal {}",
            self.arguments(document).into_iter().map(quote).collect::<Vec<_>>().join(" ")
        )
    }
}

fn is_loop(scene: &FractalScene) -> bool {
    scene.timeline.repeat != crate::Repeat::Once
}
