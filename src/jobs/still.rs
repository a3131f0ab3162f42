//! A scene as one picture.

use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::export::{DepthFile, PictureFile};
use crate::scene::FittedScene;
use crate::support::Instant;
use crate::{FractalScene, Note, Picture, PictureSettings, Progress, Renderer, Result};

/// How to make a picture's files.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct StillJob {
    /// Its size and quality.
    pub settings: PictureSettings,
    /// A PFM file for the distance along each ray. In a sequence, it is a pattern such as `out/d_####.pfm`.
    pub depth: Option<PathBuf>,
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
}

impl StillJob {
    /// With no depth file.
    pub fn new(settings: PictureSettings) -> Self {
        Self { settings, depth: None }
    }

    /// Draws `scene` at its time, into a file whose extension gives the format. A PNG carries the scene.
    ///
    /// # Errors
    /// As for [`Renderer::render`], or if a file cannot be written, which is found before the work is done.
    pub fn write(
        &self,
        scene: &FractalScene,
        renderer: &mut Renderer,
        path: impl AsRef<Path>,
        progress: &Progress,
    ) -> Result<Still> {
        self.write_fitted(scene, None, renderer, path.as_ref(), progress)
    }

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
        file.check(&self.settings)?;
        let started = Instant::now();
        let fitted = match fitted {
            Some(fitted) => fitted,
            None => &FittedScene::new(scene, progress)?,
        };
        let (picture, time) =
            (renderer.render_at(fitted, scene.time, &self.settings, progress)?, started.elapsed());
        file.write(&picture, Some(scene), progress)?;
        depth.map_or(Ok(()), |file| file.write(&picture, progress))?;
        Ok(Still { picture, notes: fitted.notes.clone(), time })
    }
}
