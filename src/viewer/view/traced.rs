//! The CPU's picture of what the GPU cannot draw, which covers the view and gathers samples while all is at rest.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use bevy_egui::egui::{Context, Event, TextureHandle, Vec2};

use crate::picture::{Film, STEPS_PER_PIXEL};
use crate::scene::FittedScene;
use crate::support::Instant;
use crate::support::background::{Background, Priority};
use crate::viewer::editor::FractalReport;
use crate::viewer::tasks::{Task, finished, keep_looking, start, texture};
use crate::{FractalScene, PictureSettings, Progress, Result, Stereo, Surface};

/// Work begins once nothing has changed for this long.
const REST: Duration = Duration::from_millis(300);
/// Where it stops, for the fast tracer and the path tracer.
const SAMPLES: [u32; 2] = [32, 256];
/// With fewer steps of `f32` in a pixel, the GPU's picture is of no use even while it moves.
const LEAST_STEPS: f64 = 10.0;

#[derive(Default)]
pub(super) struct Traced {
    /// What is in view, its pixels, and since when.
    of: Option<(FractalScene, Vec2, Instant)>,
    running: Option<Background<()>>,
    pictures: Option<Receiver<(TextureHandle, u32)>>,
    /// With its samples.
    latest: Option<(TextureHandle, u32)>,
    /// A small picture that follows a moving camera.
    draft: Task<(FractalScene, Vec2), TextureHandle>,
}

fn has_what_the_gpu_lacks(scene: &FractalScene) -> bool {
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
    /// A pixel is `steps` of `f32` wide. Any change or press takes the picture away at once, and stops the work.
    pub(super) fn follow(
        &mut self,
        context: &Context,
        scene: &FractalScene,
        reports: &[FractalReport],
        (size, steps): (Vec2, f64),
    ) -> Option<&TextureHandle> {
        if steps >= STEPS_PER_PIXEL && !has_what_the_gpu_lacks(scene) {
            *self = Self::default();
            return None;
        }
        // With the plugin's bounds, so that they need not be fitted again.
        let mut still = FractalScene { timeline: Default::default(), time: 0.0, ..scene.clone() };
        for (object, report) in still.fractals.iter_mut().zip(reports) {
            object.slice.bounds = object.slice.bounds.or(report.field.as_ref().map(|field| field.bounds));
        }
        let is_pressed = |event: &Event| matches!(event, Event::Key { pressed: true, .. });
        let has_input =
            context.input(|input| input.pointer.any_down() || input.events.iter().any(is_pressed));
        if has_input
            || self.of.as_ref().is_none_or(|(last, last_size, _)| (last, *last_size) != (&still, size))
        {
            (self.running, self.pictures, self.latest) = (None, None, None);
            self.of = Some((still.clone(), size, Instant::now()));
        }
        if steps >= LEAST_STEPS {
            self.draft = Task::default();
        } else if self.draft.progress().is_none() {
            self.draft.follow(context, &(still.clone(), size), |(scene, size), context, progress| {
                let settings =
                    PictureSettings { preview: true, ..settings(*size * 140.0 / size.y.max(1.0), 1) };
                Ok(texture(context, &scene.trace(&settings, progress)?))
            });
        }
        self.draft.poll(context);

        if self.pictures.is_none() {
            keep_looking(context);
            if self.of.as_ref().is_some_and(|(.., since)| since.elapsed() >= REST) {
                let ((sender, pictures), context) = (channel(), context.clone());
                self.running = Some(start(Priority::Preview, move |progress| {
                    refine(&still, size, &context, &sender, progress)
                }));
                self.pictures = Some(pictures);
            }
        }
        // The GPU's picture stays if this one fails, and the same mistake is reported there.
        _ = finished(&mut self.running, context);
        self.latest = self.pictures.iter().flat_map(Receiver::try_iter).last().or(self.latest.take());
        self.latest.as_ref().map(|(picture, _)| picture).or(self.draft.value())
    }

    /// The samples so far, while more are coming.
    pub(super) fn samples(&self) -> Option<u32> {
        self.running.as_ref().map(|_| self.latest.as_ref().map_or(0, |&(_, samples)| samples))
    }
}

fn settings(size: Vec2, samples: u32) -> PictureSettings {
    let [width, height] = [size.x, size.y].map(|side| (side as u32).max(1));
    PictureSettings { samples, ..PictureSettings::new(width, height) }
}

fn refine(
    scene: &FractalScene,
    size: Vec2,
    context: &Context,
    pictures: &Sender<(TextureHandle, u32)>,
    progress: &Progress,
) -> Result<()> {
    let (_, shot) = FittedScene::new(scene, progress)?.shot(0.0, &settings(size, 1), progress)?;
    let (mut film, most) = (Film::new(&shot, &[])?, SAMPLES[usize::from(shot.is_path_traced)]);
    while let samples = film.samples()
        && samples < most
    {
        film.gather(&shot, most.min(samples + 1 + samples / 2), None, progress)?;
        _ = pictures.send((texture(context, &film.light_so_far(&shot)), film.samples()));
    }
    Ok(())
}
