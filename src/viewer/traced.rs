//! The CPU's picture of what the GPU cannot draw, which covers the view while the scene is at rest.

use std::time::Duration;

use bevy_egui::egui::{Context, TextureHandle, Vec2};

use super::tasks::{finished, start_long, texture};
use crate::support::Instant;
use crate::support::background::Background;
use crate::{FractalScene, PictureSettings, Stereo, Surface};

/// Work begins once nothing has changed for this long.
const REST: Duration = Duration::from_millis(300);
/// Each picture's share of the view's width, and its samples.
const PICTURES: [(f32, u32); 3] = [(0.4, 4), (1.0, 8), (1.0, 64)];

#[derive(Default)]
pub(super) struct Traced {
    /// What is in view, the view's size, and since when.
    of: Option<(FractalScene, Vec2, Instant)>,
    started: usize,
    running: Option<Background<TextureHandle>>,
    picture: Option<TextureHandle>,
}

fn needs_the_cpu(scene: &FractalScene) -> bool {
    let (stage, camera) = (&scene.stage, &scene.stage.camera);
    stage.path_traced
        || scene.surfaces().any(Surface::is_glass)
        || stage.fog.density > 0.0
        || stage.glow.amount > 0.0
        || camera.aperture > 0.0
        || camera.lens.is_a_panorama()
        || camera.stereo != Stereo::Off
}

impl Traced {
    /// Any change takes the picture away at once, and stops the work.
    pub(super) fn follow(
        &mut self,
        context: &Context,
        scene: &FractalScene,
        size: Vec2,
    ) -> Option<&TextureHandle> {
        if self.of.as_ref().is_none_or(|(last, last_size, _)| (last, *last_size) != (scene, size)) {
            *self = Self {
                of: needs_the_cpu(scene).then(|| (scene.clone(), size, Instant::now())),
                ..Self::default()
            };
        }
        let (scene, _, since) = self.of.as_ref()?;
        // The GPU's picture stays if this one fails, and the same mistake is reported there.
        self.picture = finished(&mut self.running, context).and_then(Result::ok).or(self.picture.take());
        if since.elapsed() < REST {
            super::tasks::keep_looking(context);
        } else if let Some(&(share, samples)) = PICTURES.get(self.started).filter(|_| self.running.is_none())
        {
            let [width, height] = [size.x, size.y].map(|side| ((share * side) as u32).max(1));
            let (scene, window) = (scene.clone(), context.clone());
            let settings = PictureSettings { samples, ..PictureSettings::new(width, height) };
            self.running =
                Some(start_long(move |progress| Ok(texture(&window, &scene.trace(&settings, progress)?))));
            self.started += 1;
            super::tasks::keep_looking(context);
        }
        self.picture.as_ref()
    }
}
