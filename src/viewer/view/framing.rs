//! Bringing the whole scene into view.

use bevy_egui::egui::Context;
use glam::DVec3;

use crate::scene::FittedScene;
use crate::viewer::tasks::Task;
use crate::{Bounds, FractalScene, Lens, StageCamera};

#[derive(Default)]
pub(in crate::viewer) struct Framing {
    pub(in crate::viewer) is_wanted: bool,
    extent: Task<FractalScene, (FractalScene, (Bounds, Vec<DVec3>))>,
}

impl Framing {
    /// A camera that is left to be chosen is fixed as soon as it can be. Otherwise it would follow the
    /// bounds, and a slice that shrinks would not seem to.
    pub(super) fn apply(&mut self, context: &Context, scene: &mut FractalScene, aspect: f32) {
        let camera = scene.stage.camera;
        if !self.is_wanted && camera.eye.is_some() && camera.look_at.is_some() {
            return;
        }
        let mut still =
            FractalScene { stage: Default::default(), ..scene.at(0.0).unwrap_or_else(|_| scene.clone()) };
        still.timeline.tracks.retain(|track| !crate::scene::is_of_the_stage(&track.target));
        self.extent.follow(context, &still, |still, _, progress| {
            let fitted = FittedScene::new(still, progress);
            Ok((still.clone(), fitted.map_or((Bounds::UNFITTED, Vec::new()), |it| (it.extent, it.outline))))
        });
        let Some((_, (extent, outline))) = self.extent.value().filter(|(of, _)| *of == still) else { return };
        let is_wanted = std::mem::take(&mut self.is_wanted);
        let free = if is_wanted { StageCamera { eye: None, look_at: None, ..camera } } else { camera };
        let Ok(view) = free.view(*extent, outline, aspect.max(0.1).into()) else { return };
        let look_at = free.look_at.unwrap_or(extent.center());
        let way = camera.eye.zip(camera.look_at).and_then(|(eye, look_at)| (eye - look_at).try_normalize());
        let way = way.unwrap_or(view.axes.z_axis);
        let camera = &mut scene.stage.camera;
        (camera.eye, camera.look_at) = (Some(look_at + view.eye.distance(look_at) * way), Some(look_at));
        if let (true, Lens::Orthographic(height)) = (is_wanted, &mut camera.lens) {
            *height = 1.2 * extent.size().max_element();
        }
    }
}
