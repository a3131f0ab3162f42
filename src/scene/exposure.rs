//! A scene over the time for which the shutter is open.

use super::FittedScene;
use crate::picture::{Film, Shot};
use crate::support::Instant;
use crate::{PictureSettings, Progress, Result};

/// Multiples of this fill the shutter's time evenly, however many are taken.
const GOLDEN_SHARE: f64 = 0.618_033_988_749_895;

pub(crate) struct Exposure<'a> {
    fitted: &'a FittedScene,
    /// At the picture's own moment.
    pub(crate) shot: Shot,
    /// When the shutter opens, and for how long, in seconds.
    open: (f64, f64),
}

impl<'a> Exposure<'a> {
    pub(crate) fn new(
        fitted: &'a FittedScene,
        seconds: f64,
        settings: &PictureSettings,
        progress: &Progress,
    ) -> Result<Self> {
        let (shot, timeline) = (fitted.shot(seconds, settings, progress)?.1, &fitted.scene.timeline);
        let length = if timeline.tracks.is_empty() { 0.0 } else { shot.stage.camera.shutter / settings.fps };
        // A last frame is blurred by what led up to it, and not by the start again.
        let opens = if seconds <= timeline.period() {
            seconds.min((timeline.period() - length).max(0.0))
        } else {
            seconds
        };
        Ok(Self { fitted, shot, open: (opens, length) })
    }

    /// As [`Film::gather`]. While anything moves, each sample is of a moment of its own.
    pub(crate) fn gather(
        &self,
        film: &mut Film,
        total: u32,
        pause: Option<Instant>,
        progress: &Progress,
    ) -> Result<()> {
        let (opens, length) = self.open;
        if length == 0.0 {
            return film.gather(&self.shot, total, pause, progress);
        }
        while let sample = film.samples()
            && sample < total
        {
            let seconds = opens + length * (GOLDEN_SHARE * f64::from(sample)).fract();
            let shot = self.fitted.shot(seconds, &self.shot.settings, &progress.part(0.0))?.1;
            film.gather(&shot, sample + 1, pause, progress)?;
            if pause.is_some_and(|pause| Instant::now() >= pause) {
                break;
            }
        }
        Ok(())
    }
}
