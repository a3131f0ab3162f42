//! What draws the pictures of a scene.

use super::{Exposure, FittedScene, FractalScene};
use crate::picture::{Film, Shot};
use crate::{Picture, PictureSettings, Progress, Result};

/// Takes a posed scene and its shot.
type Draw = dyn FnMut(&FractalScene, &Shot, &Progress) -> Result<Picture>;

/// The CPU's ray tracer or, with the `plugin` feature, a GPU that stays ready from one picture to the next.
pub struct Renderer {
    pub(crate) gpu: Option<Box<Draw>>,
}

impl Renderer {
    /// The ray tracer, which works on the current rayon pool.
    pub fn cpu() -> Self {
        Self { gpu: None }
    }

    /// Draws `scene` at its [`time`](FractalScene::time).
    ///
    /// # Errors
    /// If a formula or a setting is wrong, this renderer cannot draw what is asked, or `progress` is cancelled.
    pub fn render(
        &mut self,
        scene: &FractalScene,
        settings: &PictureSettings,
        progress: &Progress,
    ) -> Result<Picture> {
        self.render_at(&FittedScene::new(scene, progress)?, scene.time, settings, progress)
    }

    pub(crate) fn render_at(
        &mut self,
        fitted: &FittedScene,
        seconds: f64,
        settings: &PictureSettings,
        progress: &Progress,
    ) -> Result<Picture> {
        if let Some(draw) = &mut self.gpu {
            let (posed, shot) = fitted.shot(seconds, settings, progress)?;
            return draw(&posed, &shot, progress);
        }
        let exposure = Exposure::new(fitted, seconds, settings, progress)?;
        let mut film = Film::new(&exposure.shot, &[])?;
        exposure.gather(&mut film, settings.samples, None, progress)?;
        Ok(film.develop(&exposure.shot))
    }
}
