//! A scene as one picture.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::checkpoint::Checkpoint;
use super::shares::Whole;
use super::stamp::digest;
use crate::export::{DepthFile, PictureFile};
use crate::picture::{BAND, Film};
use crate::scene::{Exposure, FittedScene};
use crate::support::Instant;
use crate::support::error::require_within;
use crate::support::files::fs;
use crate::{FractalError, FractalScene, Note, Pass, Picture, PictureSettings, Progress, Renderer, Result};

/// How often a long render saves its film, and a picture of it.
const BETWEEN_CHECKPOINTS: Duration = Duration::from_secs(15);

/// How to make a picture's files.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct StillJob {
    /// Its size and quality.
    pub settings: PictureSettings,
    /// A PFM file for the distance along each ray. In a sequence, it is a pattern such as `out/d_####.pfm`.
    pub depth: Option<PathBuf>,
    /// Further layers of an EXR file.
    pub passes: Vec<Pass>,
    /// No samples are added after this long, but every pixel gets one.
    pub time_limit: Option<Duration>,
    /// Goes on from the film `NAME.film` beside the picture, if there is one, and keeps it at the end.
    pub resume: bool,
    /// `(i, n)` writes share i of n as an EXR file, for [`merge`](super::merge).
    pub shard: Option<(u32, u32)>,
}

/// A picture that was written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Still {
    /// Its pixels.
    pub picture: Picture,
    /// What the user may want to be told.
    pub notes: Vec<Note>,
    /// Of the work, without the writing.
    pub time: Duration,
    /// Those of the noisiest pixels. A path-traced picture gives fewer to the calm ones.
    pub samples: u32,
}

impl StillJob {
    /// With no depth file.
    pub fn new(settings: PictureSettings) -> Self {
        Self { settings, ..Self::default() }
    }

    /// Draws `scene` at its time, into a file whose extension gives the format. A PNG carries the scene.
    ///
    /// A long render on the CPU keeps `NAME.film` and `NAME.preview.png` beside the file until it is finished.
    ///
    /// # Errors
    /// As for [`Renderer::render`], or if a file cannot be written or a film cannot be resumed, which is found
    /// before the work is done.
    pub fn write(
        &self,
        scene: &FractalScene,
        renderer: &mut Renderer,
        path: impl AsRef<Path>,
        progress: &Progress,
    ) -> Result<Still> {
        self.write_fitted(scene, None, renderer, path.as_ref(), progress)
    }

    fn check(&self, file: &PictureFile, renderer: &Renderer) -> Result<()> {
        file.check(&self.settings)?;
        if let Some((index, count)) = self.shard {
            let bands = self.settings.height.div_ceil(BAND as u32).max(1);
            require_within("the number of shards, which take 16 rows at a time,", count, 1..=bands)?;
            require_within("the shard, which is numbered from 0,", index, 0..=count - 1)?;
        }
        let needs_a_film =
            !self.passes.is_empty() || self.time_limit.is_some() || self.resume || self.shard.is_some();
        let obstacles = [
            (
                needs_a_film && renderer.gpu.is_some(),
                "passes, a time limit, resuming and shares need the CPU",
            ),
            (!self.passes.is_empty() && !file.is_exr(), "passes are layers of an .exr file"),
            (
                self.shard.is_some() && !file.is_exr(),
                "a share of a picture is an .exr file, which `merge` then joins",
            ),
            (
                self.shard.is_some() && self.depth.is_some(),
                "a share has no depth file; ask for the pass `depth`",
            ),
        ];
        let obstacle = obstacles.into_iter().find(|&(is_there, _)| is_there);
        obstacle.map_or(Ok(()), |(_, reason)| Err(FractalError::Setting(reason.to_owned())))
    }

    /// Only a frame of a sequence comes `fitted`.
    pub(super) fn write_fitted(
        &self,
        scene: &FractalScene,
        fitted: Option<&FittedScene>,
        renderer: &mut Renderer,
        path: &Path,
        progress: &Progress,
    ) -> Result<Still> {
        let (file, depth) =
            (PictureFile::create(path)?, self.depth.as_ref().map(DepthFile::create).transpose()?);
        self.check(&file, renderer)?;
        let (started, is_a_frame) = (Instant::now(), fitted.is_some());
        let fitted = match fitted {
            Some(fitted) => fitted,
            None => &FittedScene::new(scene, progress)?,
        };
        let (text, any_samples) =
            (scene.stored_text().unwrap_or_default(), PictureSettings { samples: 1, ..self.settings });
        let has_layers = self.passes.iter().any(|&pass| pass != Pass::Depth);
        let about =
            format!("{} {any_samples:?} {has_layers} {:?} {text}", env!("CARGO_PKG_VERSION"), self.shard);
        let checkpoint = Checkpoint::beside(path, digest(&about));
        let preview = Some(path.with_added_extension("preview.png")).filter(|_| !is_a_frame);
        let (mut picture, samples) = if renderer.gpu.is_some() {
            (renderer.render_at(fitted, scene.time, &self.settings, progress)?, self.settings.samples)
        } else {
            let exposure = Exposure::new(fitted, scene.time, &self.settings, progress)?;
            let mut film = Film::new(&exposure.shot, &self.passes)?;
            film.shard = self.shard.unwrap_or(film.shard);
            // A sequence always goes on from where it stopped, and replaces what is out of date.
            if if is_a_frame { checkpoint.is_there() } else { self.resume } {
                checkpoint.load(&mut film)?;
            }
            self.expose(&exposure, &mut film, &checkpoint, preview.as_deref(), started, progress)?;
            let samples = film.samples();
            (film.develop(&exposure.shot), samples)
        };
        let time = started.elapsed();
        if let Some((index, shares)) = self.shard {
            let background = picture.background.take().map(|ends| ends.map(|color| color.0));
            let whole = Whole {
                shares,
                settings: self.settings,
                passes: picture.passes.clone(),
                background,
                scene: text,
            };
            whole.write_share(index, &picture, file, progress)?;
        } else {
            file.write(&picture, Some(scene), progress)?;
        }
        depth.map_or(Ok(()), |file| file.write(&picture, progress))?;
        if !self.resume {
            checkpoint.remove();
        }
        _ = preview.map(fs::remove_file);
        Ok(Still { picture, notes: fitted.notes.clone(), time, samples })
    }

    /// Gathers samples until there are enough or the time is up.
    fn expose(
        &self,
        exposure: &Exposure<'_>,
        film: &mut Film,
        checkpoint: &Checkpoint,
        preview: Option<&Path>,
        started: Instant,
        progress: &Progress,
    ) -> Result<()> {
        let (wanted, end) =
            (self.settings.samples, self.time_limit.and_then(|limit| started.checked_add(limit)));
        let (mut saved, mut shown) = (None, 0.0);
        // With a time limit, it is told here of whichever will end the work.
        let of_samples = progress.part(f64::from(end.is_none()));
        of_samples.advance(f64::from(film.samples()) / f64::from(wanted));
        loop {
            let now = Instant::now();
            let total = if end.is_some_and(|end| now >= end) { 1 } else { wanted };
            if film.samples() >= total {
                return if self.resume { checkpoint.save(film) } else { Ok(()) };
            }
            if now >= saved.unwrap_or(started) + BETWEEN_CHECKPOINTS {
                checkpoint.save(film)?;
                if let Some(path) = preview {
                    PictureFile::create(path)?.write(&film.light_so_far(&exposure.shot), None, progress)?;
                }
                saved = Some(Instant::now());
            }
            let mut pause = saved.unwrap_or(started) + BETWEEN_CHECKPOINTS;
            if let Some((end, limit)) = end.zip(self.time_limit).filter(|_| total > 1) {
                let done = (started.elapsed().div_duration_f64(limit))
                    .max(f64::from(film.samples()) / f64::from(wanted));
                progress.advance(done - std::mem::replace(&mut shown, done));
                pause = pause
                    .min(end)
                    .min(Instant::now() + (limit / 20).clamp(Duration::from_secs(2), BETWEEN_CHECKPOINTS));
            }
            if let Err(error) = exposure.gather(film, total, Some(pause), &of_samples) {
                if self.resume || saved.is_some() || exposure.shot.is_path_traced {
                    checkpoint.save(film)?;
                }
                return Err(error);
            }
        }
    }
}
