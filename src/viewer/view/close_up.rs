//! Chunks in place of a mesh that is seen from close by, which are finest where the camera looks.

use bevy_egui::egui::vec2;
use glam::DVec3;

use super::Viewpoint;
use super::obstacles::Obstacles;
use super::projector::Projector;
use crate::viewer::editor::FractalReport;
use crate::{ChunkSettings, FractalScene, MeshSettings, RenderMode};

const CHUNKS: ChunkSettings = ChunkSettings::new(64).with_budgets(160.0, 16.0);
/// Chunks are made round points that are this share of the way back from the surface to the eye. Round the eye
/// itself, most of them would be out of view.
const OFF_THE_SURFACE: f64 = 0.2;
/// Where in the picture those points are.
const PLACES: [[f32; 2]; 5] = [[0.5, 0.5], [0.22, 0.25], [0.78, 0.25], [0.22, 0.75], [0.78, 0.75]];

#[derive(Default)]
pub(in crate::viewer) struct CloseUp {
    /// The fractals that are so close that chunks are finer than their meshes.
    fractals: Vec<usize>,
    /// Where chunks should be finest.
    pub(in crate::viewer) points: Vec<DVec3>,
    seen_from: Option<Viewpoint>,
}

impl CloseUp {
    pub(super) fn follow(
        &mut self,
        scene: &FractalScene,
        reports: &[FractalReport],
        viewpoint: Viewpoint,
        projector: Projector,
    ) {
        let is_close = |&index: &usize| {
            let (object, field) =
                (&scene.fractals[index], reports.get(index).and_then(|it| it.field.as_ref()));
            field.filter(|_| object.mode.is_none() && projector.view.spread > 0.0).is_some_and(|field| {
                let bounds = field.bounds.placed(object.transform.affine());
                let cell = bounds.size().max_element() / f64::from(MeshSettings::default().resolution);
                let distance = bounds.distance_to(viewpoint.eye).max(viewpoint.distance());
                // It must move back a little further to leave them, so that the two do not flicker.
                let share = if self.fractals.contains(&index) { 0.6 } else { 0.5 };
                OFF_THE_SURFACE * distance / f64::from(CHUNKS.resolution) < share * cell
            })
        };
        self.fractals = (0..scene.fractals.len()).filter(is_close).collect();
        if self.fractals.is_empty() {
            *self = Self::default();
        } else if self.seen_from.replace(viewpoint) != Some(viewpoint) {
            let rays = PLACES.map(|[x, y]| projector.ray_through(projector.rect.lerp_inside(vec2(x, y))));
            let gaps = Obstacles::new(scene, reports, viewpoint.distance()).gaps(rays);
            // What a ray only passes is most likely about as far away as what is looked at.
            let reach = |gap: f64| if gap.is_finite() { gap } else { viewpoint.distance() / 2.0 };
            self.points = rays
                .iter()
                .zip(gaps)
                .map(|(ray, gap)| ray.at((1.0 - OFF_THE_SURFACE) * reach(gap)))
                .collect();
        }
    }

    /// Gives chunks to what is close, unless it is morphing, which would keep them coarse.
    pub(in crate::viewer) fn add_detail(&self, scene: &mut FractalScene, is_playing: bool) {
        for &index in &self.fractals {
            let morphs = is_playing && scene.timeline.changes_the_shape_of(index);
            if let Some(object) = scene.fractals.get_mut(index).filter(|_| !morphs) {
                object.mode.get_or_insert(RenderMode::Chunks(CHUNKS));
            }
        }
    }
}
