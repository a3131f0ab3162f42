//! What is to be exported, and the job that writes it.

use std::path::{Path, PathBuf};

use crate::export::{MeshFile, MeshFormat, Model, PictureFile, VideoFile};
use crate::jobs::{ModelJob, Sequence, StillJob};
use crate::settings::Changes;
use crate::viewer::document::Document;
use crate::viewer::platform;
use crate::{
    FractalScene, MeshSettings, Method, PictureSettings, PrintReport, PrintSettings, Progress, Renderer,
    Repeat, Result,
};

const NUMBERS: &str = "_####";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::viewer) enum Kind {
    Picture,
    Plane,
    Mesh,
    Print,
    Video,
}

impl Kind {
    pub(in crate::viewer) const ALL: [Self; 5] =
        [Self::Picture, Self::Plane, Self::Mesh, Self::Print, Self::Video];

    /// The first is the usual one.
    pub(super) fn extensions(self) -> Vec<&'static str> {
        let pictures = PictureFile::extensions().filter(|&extension| extension != "jpeg");
        match self {
            Self::Picture => pictures.collect(),
            Self::Plane => pictures.chain(["glb", "stl"]).collect(),
            Self::Mesh => MeshFormat::extensions().collect(),
            Self::Print => vec!["3mf", "stl"],
            Self::Video => VideoFile::extensions().chain(["png", "exr", "glb", "stl"]).collect(),
        }
    }
}

#[derive(Clone, PartialEq)]
pub(in crate::viewer) struct Request {
    pub(in crate::viewer) kind: Kind,
    pub(in crate::viewer) path: String,
    pub(in crate::viewer) still: StillJob,
    /// A video's frames are smaller, since there are many.
    pub(in crate::viewer) frame: StillJob,
    pub(in crate::viewer) has_depth: bool,
    pub(in crate::viewer) is_on_the_gpu: bool,
    pub(in crate::viewer) fps: u32,
    /// The first and the last frame.
    pub(in crate::viewer) range: Option<[u32; 2]>,
    pub(in crate::viewer) shard: Option<(u32, u32)>,
    pub(in crate::viewer) mesh: MeshSettings,
    pub(in crate::viewer) model: ModelJob,
    pub(in crate::viewer) print: PrintSettings,
}

impl Default for Request {
    fn default() -> Self {
        Self {
            kind: Kind::Picture,
            path: "fractal.png".to_owned(),
            still: StillJob::new(PictureSettings::new(1920, 1080)),
            frame: StillJob::new(PictureSettings { samples: 4, ..PictureSettings::new(640, 360) }),
            has_depth: false,
            is_on_the_gpu: false,
            fps: 25,
            range: None,
            shard: None,
            mesh: MeshSettings::new(256),
            model: ModelJob::default(),
            print: PrintSettings { flat_base: true, ..PrintSettings::new(80.0) },
        }
    }
}

impl Request {
    pub(super) fn file(&self) -> PathBuf {
        let path = platform::typed_path(&self.path);
        std::path::absolute(&path).unwrap_or(path)
    }

    /// Gives the file another stem or extension. Frames that are files of their own are numbered.
    pub(super) fn rename(&mut self, stem: Option<&str>, extension: Option<&str>) {
        let path = Path::new(self.path.trim());
        let [own_stem, own_extension] =
            [path.file_stem(), path.extension()].map(|it| it.unwrap_or_default().to_string_lossy());
        let (stem, extension) =
            (stem.unwrap_or(own_stem.trim_end_matches(NUMBERS)), extension.unwrap_or(&own_extension));
        let is_one_file =
            self.kind != Kind::Video || VideoFile::extensions().chain(["glb"]).any(|it| it == extension);
        let numbers = if is_one_file || stem.contains('#') { "" } else { NUMBERS };
        self.path =
            path.with_file_name(format!("{stem}{numbers}.{extension}")).to_string_lossy().into_owned();
    }

    /// What it would replace. Of numbered files, that is the first.
    pub(in crate::viewer) fn first_files(&self) -> Vec<PathBuf> {
        let first = |path: PathBuf| match self.kind {
            Kind::Video => {
                path.with_file_name(path.file_name().unwrap_or_default().to_string_lossy().replace('#', "0"))
            }
            _ => path,
        };
        [self.file()].into_iter().chain(self.picture_job().depth).map(first).collect()
    }

    pub(super) fn is_of_meshes(&self) -> bool {
        matches!(self.kind, Kind::Mesh | Kind::Print)
            || self.kind == Kind::Video && MeshFormat::of(&self.file()).is_ok()
    }

    pub(super) fn is_traced(&self) -> bool {
        self.kind != Kind::Plane && !self.is_of_meshes()
    }

    pub(super) fn is_exr(&self) -> bool {
        self.file().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("exr"))
    }

    /// With only the settings that the panel shows for this kind and format.
    pub(super) fn picture_job(&self) -> StillJob {
        let (file, is_a_video) = (self.file(), self.kind == Kind::Video);
        let job = if is_a_video { &self.frame } else { &self.still };
        let is_unnumbered =
            is_a_video && !file.file_name().unwrap_or_default().to_string_lossy().contains('#');
        let depth = file.with_extension(format!("depth{}.pfm", if is_unnumbered { NUMBERS } else { "" }));
        StillJob {
            depth: (self.has_depth && self.is_traced()).then_some(depth),
            passes: if self.is_exr() { job.passes.clone() } else { Vec::new() },
            shard: self.shard.filter(|_| !is_a_video && self.is_exr()),
            ..job.clone()
        }
    }

    pub(super) fn model_job(&self) -> ModelJob {
        let changes = Changes::between(MeshSettings::new(0), self.mesh);
        match self.kind {
            Kind::Print => ModelJob {
                changes,
                triangles: self.model.triangles,
                print: Some(self.print),
                ..ModelJob::default()
            },
            _ => ModelJob { changes, ..self.model.clone() },
        }
    }

    pub(super) fn sequence(&self, scene: &FractalScene) -> Sequence {
        let (timeline, fps) = (&scene.timeline, self.fps.into());
        let all =
            Sequence::new(Sequence::frames_in(timeline.period(), fps), fps, timeline.repeat != Repeat::Once);
        let range = self.range.map_or(all.range.clone(), |[first, last]| first..=last);
        Sequence { range, shard: self.shard.unwrap_or(all.shard), ..all }
    }

    /// A video follows the camera's path, and anything else is what is in view.
    pub(in crate::viewer) fn scene(&self, document: &Document) -> FractalScene {
        let scene = if self.kind == Kind::Video { document.scene.clone() } else { document.in_view() };
        let mut scene = scene.visible().into_owned();
        if self.is_traced() && self.picture_job().settings.method != Method::Distance {
            scene.march_all();
        }
        scene
    }

    /// Returns what to tell the user.
    pub(super) fn write(&self, scene: &FractalScene, progress: &Progress) -> Result<String> {
        let (path, job) = (self.file(), self.picture_job());
        let renderer = || if self.is_on_the_gpu { Renderer::gpu() } else { Ok(Renderer::cpu()) };
        let (remark, notes) = match self.kind {
            Kind::Picture => (String::new(), job.write(scene, &mut renderer()?, &path, progress)?.notes),
            Kind::Plane => {
                (String::new(), write_plane(scene, &job.settings, &path, progress).map(|()| Vec::new())?)
            }
            Kind::Mesh | Kind::Print => {
                let built = self.model_job().write(scene, &path, progress)?;
                let statistics = built.model.statistics();
                let of_a_print =
                    built.print.map(|report| describe(&report, statistics.volume, self.print.thin));
                (of_a_print.unwrap_or(format!(": {} triangles", statistics.triangles)), built.notes)
            }
            Kind::Video => {
                let report = match self.is_of_meshes() {
                    true => self.sequence(scene).write_models(scene, &self.model_job(), &path, progress)?,
                    false => {
                        self.sequence(scene).write_pictures(scene, &job, &mut renderer()?, &path, progress)?
                    }
                };
                (format!(": {} frames", report.written + report.skipped), report.notes)
            }
        };
        let notes: String = notes.iter().map(|note| format!(". Note: {note}")).collect();
        Ok(format!("Wrote {}{remark}{notes}", platform::deliver_export(&path, progress)?.display()))
    }
}

/// As a picture, or as a relief.
fn write_plane(
    scene: &FractalScene,
    settings: &PictureSettings,
    path: &Path,
    progress: &Progress,
) -> Result<()> {
    let plane = scene.plane.clone().unwrap_or_default();
    let (scene, field) =
        (FractalScene { plane: Some(plane.clone()), ..scene.clone() }, scene.first_set(progress)?);
    if MeshFormat::of(path).is_ok() {
        let (file, mesh) =
            (MeshFile::create(path)?, plane.relief(&field, settings.width, settings.height, progress)?);
        return file.write(&Model::new(mesh, &Default::default())?.with_scene(&scene), progress);
    }
    let settings = PictureSettings {
        samples: settings.samples,
        ..PictureSettings::new(settings.width, settings.height)
    };
    PictureFile::create(path)?.write(
        &plane.draw(&field, &settings, progress)?.picture,
        Some(&scene),
        progress,
    )
}

fn describe(report: &PrintReport, volume: f64, thin: f64) -> String {
    let &PrintReport { dropped_pieces, sealed_cavities, thin_share, stands, .. } = report;
    format!(
        ": {:.1} cm³, {dropped_pieces} loose pieces dropped, {sealed_cavities} sealed cavities, {:.1}% thinner than {thin} mm{}",
        volume / 1e3,
        100.0 * thin_share,
        if stands { "" } else { ", and it will not stand by itself" },
    )
}
