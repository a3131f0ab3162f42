//! Making every frame of a timeline that is not there yet.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::numbered::Numbered;
use super::stamp::Stamp;
use super::{ModelJob, StillJob, stamp};
use crate::export::{AnimatedGlbFile, MeshFile, MeshFormat, Model, VideoFile};
use crate::scene::FittedScene;
use crate::settings::Value;
use crate::support::error::require_within;
use crate::support::files::{folder_of, fs};
use crate::support::limits::{FRAME_RATES, MAX_FRAMES};
use crate::{FractalError, FractalScene, Note, PictureSettings, Progress, Renderer, Result};

/// Past this, a frame carries only its own moment, so that it costs no more with more keys.
const MOST_CARRIED_KEYS: usize = 1000;

/// Frames over one period of a scene's timeline. Those that an earlier run has made are not made again.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sequence {
    /// How many the whole timeline has.
    pub frames: u32,
    /// Frames a second.
    pub fps: f64,
    /// Stops one frame short of the end, which is the start again.
    pub is_loop: bool,
    /// Makes only these frames, which are numbered from 0.
    pub range: RangeInclusive<u32>,
    /// `(i, n)` makes only every nth frame from frame i, so that n machines can share numbered files.
    pub shard: (u32, u32),
}

/// What a frame is.
enum Content<'a> {
    Pictures(&'a StillJob, &'a mut Renderer),
    Meshes(&'a ModelJob),
}

/// What became of a sequence's frames.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SequenceReport {
    /// Those that were made.
    pub written: u32,
    /// Those that were already there.
    pub skipped: u32,
    /// Those of an earlier run that this one has no place for.
    pub removed: u32,
    /// What the user may want to be told.
    pub notes: Vec<Note>,
}

fn refusal(reason: &str) -> FractalError {
    FractalError::Setting(reason.to_owned())
}

impl Sequence {
    /// All of the frames.
    pub fn new(frames: u32, fps: f64, is_loop: bool) -> Self {
        Self { frames, fps, is_loop, range: 0..=u32::MAX, shard: (0, 1) }
    }

    /// Writes an MP4, WebM or GIF file, or numbered pictures such as `out/f_####.png`.
    ///
    /// # Errors
    /// As for [`StillJob::write`]. The frames that were finished are kept.
    pub fn write_pictures(
        &self,
        scene: &FractalScene,
        job: &StillJob,
        renderer: &mut Renderer,
        output: impl AsRef<Path>,
        progress: &Progress,
    ) -> Result<SequenceReport> {
        if job.shard.is_some() {
            return Err(refusal("a sequence is shared out by its frames, and not by parts of each"));
        }
        let fps = f64::from(self.steps()) / scene.timeline.period();
        let job = StillJob { settings: PictureSettings { fps, ..job.settings }, ..job.clone() };
        scene.validate()?;
        self.run(scene, Content::Pictures(&job, renderer), output.as_ref(), progress)
    }

    /// Writes an animated GLB, or numbered models such as `out/f_####.stl`.
    ///
    /// # Errors
    /// As for [`ModelJob::write`], but a frame may be empty. The frames that were finished are kept.
    pub fn write_models(
        &self,
        scene: &FractalScene,
        job: &ModelJob,
        output: impl AsRef<Path>,
        progress: &Progress,
    ) -> Result<SequenceReport> {
        self.run(scene, Content::Meshes(job), output.as_ref(), progress)
    }

    /// The frames that fill `seconds`.
    pub(crate) fn frames_in(seconds: f64, fps: f64) -> u32 {
        ((seconds * fps).round() as u32).max((seconds > 0.0).into())
    }

    /// From one frame to the next, in a whole period.
    fn steps(&self) -> u32 {
        self.frames.saturating_sub(u32::from(!self.is_loop)).max(1)
    }

    pub(crate) fn own_frames(&self) -> impl Iterator<Item = u32> {
        (0..self.frames).filter(|frame| self.range.contains(frame) && frame % self.shard.1 == self.shard.0)
    }

    fn validate(&self) -> Result<()> {
        require_within("the number of frames", self.frames, 1..=MAX_FRAMES)?;
        require_within("the frames a second", self.fps, FRAME_RATES)?;
        require_within("the number of shards", self.shard.1, 1..=MAX_FRAMES)?;
        require_within("the shard, which is numbered from 0,", self.shard.0, 0..=self.shard.1 - 1)?;
        let last = (self.frames - 1).min(*self.range.end());
        require_within("the first frame of the range", *self.range.start(), 0..=last)
    }

    /// `output` names numbered files, a video or a GLB. The last two are made from frames in a hidden
    /// folder beside them, which stays until they are whole.
    fn run(
        &self,
        scene: &FractalScene,
        mut content: Content<'_>,
        output: &Path,
        progress: &Progress,
    ) -> Result<SequenceReport> {
        self.validate()?;
        if let Some(numbered) = Numbered::of(output, self.frames).filter(|_| !VideoFile::is_named_by(output))
        {
            return Ok(self.make_frames(scene, &mut content, &numbered, progress)?.0);
        }
        if self.shard.1 > 1 {
            return Err(refusal(
                "shards write numbered files, such as out/f_####.png; `encode` then makes the video",
            ));
        }
        let hidden = folder_of(output)
            .join(format!(".{}.frames", output.file_name().unwrap_or_default().to_string_lossy()));
        let series = |name: &str| {
            Numbered::of(&hidden.join(name), self.frames)
                .ok_or_else(|| refusal("the file's name is not Unicode"))
        };
        let paths = |series: &Numbered| self.own_frames().map(|frame| series.path(frame)).collect::<Vec<_>>();
        let report = match &content {
            Content::Pictures(StillJob { settings, .. }, _) if VideoFile::is_named_by(output) => {
                // Opened now to find any fault, and again later so that a killed run leaves nothing there.
                VideoFile::create(output, self.fps)?
                    .check((settings.width, settings.height), settings.transparent)?;
                let series = series("#.png")?;
                let (mut report, _) = self.make_frames(scene, &mut content, &series, &progress.part(0.92))?;
                let file = VideoFile::create(output, self.fps)?;
                report.notes.extend(file.write(&scene.name, &paths(&series), &progress.part(0.08))?);
                report
            }
            Content::Meshes(job) if MeshFormat::of(output) == Ok(MeshFormat::Glb) => {
                if job.levels.is_some_and(|levels| levels > 1)
                    || job.asset.bake.is_some()
                    || job.asset.collider.is_some()
                {
                    return Err(refusal(
                        "an animated GLB has one level of detail, and no maps or collider; write numbered files for more",
                    ));
                }
                drop(AnimatedGlbFile::create(output)?);
                let (carried, is_a_print, asset) = (job.as_meshed(scene)?, job.print.is_some(), job.asset);
                let series = series("#.glb")?;
                let (report, fitted) =
                    self.make_frames(scene, &mut content, &series, &progress.part(0.92))?;
                let mut about = Model::default().with_scene(&carried);
                let mut cameras = Vec::new();
                for frame in self.own_frames().filter(|_| !is_a_print) {
                    let seconds = scene.timeline.period() * f64::from(frame) / f64::from(self.steps());
                    let camera = fitted.scene.at(seconds)?.stage.camera;
                    about.camera = Some(camera.view(fitted.extent, &fitted.outline, Model::CAMERA_ASPECT)?);
                    asset.place(&mut about, fitted.extent);
                    cameras.extend(about.camera);
                }
                let file = AnimatedGlbFile::create(output)?;
                file.write(&about, &paths(&series), &cameras, self.fps, &progress.part(0.08))?;
                report
            }
            _ => {
                return Err(refusal(
                    "an animation goes to a .mp4, .webm, .gif or .glb file, or to numbered files such as out/f_####.png",
                ));
            }
        };
        _ = fs::remove_dir_all(&hidden);
        Ok(SequenceReport { removed: 0, ..report })
    }

    fn make_frames(
        &self,
        scene: &FractalScene,
        content: &mut Content<'_>,
        series: &Numbered,
        progress: &Progress,
    ) -> Result<(SequenceReport, FittedScene)> {
        let (settings, depths) = match content {
            Content::Pictures(StillJob { settings, depth, passes, time_limit, .. }, renderer) => {
                settings.validate()?;
                let numbered = |path| {
                    Numbered::of(path, self.frames).ok_or_else(|| {
                        refusal("in a sequence, depth goes to numbered files, such as out/d_####.pfm")
                    })
                };
                let about = format!("{settings:?} {passes:?} {time_limit:?} {}", renderer.gpu.is_some());
                (about, depth.as_deref().map(numbered).transpose()?)
            }
            Content::Meshes(job) => {
                (job.validate(Some(MeshFormat::of(&series.path(0))?)).map(|()| format!("{job:?}"))?, None)
            }
        };
        let mut scene = FractalScene { time: 0.0, ..scene.clone() };
        let release = env!("CARGO_PKG_VERSION");
        let run = stamp::digest(&format!("{release} {settings} {} {} {scene}", self.frames, self.is_loop));
        let stamp = Stamp { run, frames: self.frames, fps: self.fps, name: scene.name.clone() };
        let mut fitted = FittedScene::new(&scene, progress)?;
        let mut report = SequenceReport { notes: fitted.notes.clone(), ..SequenceReport::default() };
        let keys: usize = scene.timeline.tracks.iter().map(|track| track.keys.len()).sum();
        let (period, long) =
            (scene.timeline.period(), (keys > MOST_CARRIED_KEYS).then(|| fitted.scene.timeline.clone()));
        if long.is_some() {
            report.notes.push(Note::FramesStandStill);
            scene = fitted.scene.clone();
        }
        let all_series = || [series].into_iter().chain(&depths);

        let share = 1.0 / self.own_frames().count() as f64;
        for frame in self.own_frames() {
            progress.check()?;
            let paths: Vec<_> = all_series().map(|series| series.path(frame)).collect();
            let older: Vec<_> =
                paths.iter().map(|path| Stamp::of(path).filter(|older| older.run == run)).collect();
            if older.iter().all(Option::is_some) {
                report.skipped += 1;
                progress.advance(share);
            } else {
                scene.time = period * (f64::from(frame) / f64::from(self.steps()));
                if let Some(timeline) = &long {
                    scene.timeline = timeline.held_at(scene.time);
                    fitted.scene.timeline.clone_from(&scene.timeline);
                }
                content.write(&scene, &fitted, &paths, &progress.part(share))?;
                report.written += 1;
            }
            if older.iter().any(|older| older.as_ref() != Some(&stamp)) {
                all_series().try_for_each(|series| stamp.put_on(series, frame))?;
            }
        }
        // A trial of a few frames must not cost the rest of an earlier run.
        if self.range.contains(&0) && self.range.contains(&(self.frames - 1)) {
            report.removed = all_series().map(|series| self.remove_leftovers(series, run)).sum();
        }
        fitted.scene.timeline = long.unwrap_or(fitted.scene.timeline);
        Ok((report, fitted))
    }

    /// Of an earlier, longer run. Only files that are just as we wrote them are removed.
    fn remove_leftovers(&self, series: &Numbered, run: u64) -> u32 {
        let entries = series.folder.read_dir().into_iter().flatten().flatten();
        let leftovers = entries.filter(|entry| {
            let number = entry.file_name().to_str().and_then(|name| series.number_of(name));
            number.is_some_and(|number| number >= self.frames || series.path(number) != entry.path())
                && Stamp::series_of(&entry.path()).is_some_and(|own| own.is_named_as(series))
                && Stamp::of(&entry.path()).is_some_and(|stamp| stamp.run != run)
        });
        leftovers.filter(|entry| Stamp::remove_with(&entry.path())).count() as u32
    }
}

impl Content<'_> {
    /// `scene` is at the frame's time. The second of `paths`, if any, is for depth.
    fn write(
        &mut self,
        scene: &FractalScene,
        fitted: &FittedScene,
        paths: &[PathBuf],
        progress: &Progress,
    ) -> Result<()> {
        match self {
            Self::Pictures(job, renderer) => {
                let job = StillJob { depth: paths.get(1).cloned(), ..job.clone() };
                job.write_fitted(scene, Some(fitted), renderer, &paths[0], progress).map(drop)
            }
            Self::Meshes(job) => {
                let file = MeshFile::create(&paths[0])?;
                let mut built = job.build_at(fitted, scene.time, MeshFormat::of(&paths[0]).ok(), progress)?;
                // By the box around every frame, so that the pivot holds still.
                job.asset.place(&mut built.model, fitted.extent);
                file.write(&built.model.with_scene(&job.as_meshed(scene)?), progress)
            }
        }
    }
}
