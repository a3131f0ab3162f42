//! Pictures and measurements that panels want, made while the window goes on.

use std::sync::OnceLock;
use std::time::Duration;

use bevy_egui::egui::{ColorImage, Context, Id, TextureHandle, TextureOptions};

use crate::support::Instant;
use crate::support::background::{Background, Pool, Priority};
use crate::{FractalScene, Picture, PictureSettings, Progress, RenderMode, Result};

/// Work for a stale key may go on this long, so that something appears while a value is dragged.
const STALE_TIMEOUT: Duration = Duration::from_millis(300);

/// One for each priority, so that neither the mesh in view nor a thumbnail waits behind an export.
static POOLS: [OnceLock<Pool>; 4] = [const { OnceLock::new() }; 4];

pub(super) fn start<T: Send + 'static>(
    priority: Priority,
    work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
) -> Background<T> {
    let pool = POOLS[priority as usize].get_or_init(|| Pool::new(rayon::current_num_threads(), priority));
    Background::start(pool, work)
}

/// The outcome, once. Until then the window is told to keep looking.
pub(super) fn finished<T: Send + 'static>(
    running: &mut Option<Background<T>>,
    context: &Context,
) -> Option<Result<T>> {
    let outcome = running.as_ref()?.take();
    keep_looking(context);
    outcome.inspect(|_| *running = None)
}

pub(super) fn keep_looking(context: &Context) {
    context.data_mut(|data| data.insert_temp(Id::new("is waiting"), true));
}

/// Whether any work was waited for since this was last asked.
pub(super) fn take_waiting(context: &Context) -> bool {
    context.data_mut(|data| data.remove_temp(Id::new("is waiting"))).unwrap_or(false)
}

/// A value that follows a key. The old one stays until the new is ready.
pub(super) struct Task<K, V> {
    key: Option<K>,
    running: Option<Background<V>>,
    started: Instant,
    pub(super) outcome: Option<Result<V>>,
}

impl<K, V> Default for Task<K, V> {
    fn default() -> Self {
        Self { key: None, running: None, started: Instant::now(), outcome: None }
    }
}

impl<K: Clone + PartialEq + Send + 'static, V: Send + 'static> Task<K, V> {
    pub(super) fn follow(
        &mut self,
        context: &Context,
        key: &K,
        work: impl FnOnce(&K, &Context, &Progress) -> Result<V> + Send + 'static,
    ) {
        if self.key.as_ref() != Some(key)
            && (self.running.is_none() || self.started.elapsed() > STALE_TIMEOUT)
        {
            let (key, context) = (self.key.insert(key.clone()).clone(), context.clone());
            (self.running, self.started) = (
                Some(start(Priority::Panel, move |progress| work(&key, &context, progress))),
                Instant::now(),
            );
        }
        self.poll(context);
    }

    pub(super) fn poll(&mut self, context: &Context) {
        self.outcome = finished(&mut self.running, context).or(self.outcome.take());
    }

    pub(super) fn value(&self) -> Option<&V> {
        self.outcome.as_ref()?.as_ref().ok()
    }

    pub(super) fn progress(&self) -> Option<f32> {
        self.running.as_ref().map(|running| running.progress.fraction())
    }
}

pub(super) fn texture(context: &Context, picture: &Picture) -> TextureHandle {
    let image = ColorImage::from_rgba_unmultiplied(
        [picture.width as usize, picture.height as usize],
        picture.to_srgb().as_flattened(),
    );
    context.load_texture("picture", image, TextureOptions::LINEAR)
}

/// Of a coarse mesh under one light, which is quick whatever the formula.
pub(super) fn thumbnail(
    mut scene: FractalScene,
    settings: PictureSettings,
    context: &Context,
    progress: &Progress,
) -> Result<TextureHandle> {
    for object in
        scene.fractals.iter_mut().filter(|object| !matches!(object.mode, Some(RenderMode::Points(_))))
    {
        object.mode = Some(RenderMode::mesh((settings.height * 2 / 3).min(96)));
    }
    scene
        .trace_or_draw_plane(&PictureSettings { samples: 3, preview: true, ..settings }, progress)
        .map(|picture| texture(context, &picture))
}
