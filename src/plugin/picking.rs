//! A back end for Bevy's picking, which hits the solid itself in any render mode.

use bevy::camera::visibility::RenderLayers;
use bevy::picking::backend::ray::RayMap;
use bevy::picking::backend::{HitData, PointerHits};
use bevy::prelude::*;

use super::FractalQuery;

pub(super) fn pick(
    rays: Res<RayMap>,
    fractals: FractalQuery,
    cameras: Query<(&Camera, Option<&RenderLayers>)>,
    targets: Query<(&InheritedVisibility, Option<&RenderLayers>, Option<&Pickable>)>,
    mut hits: MessageWriter<PointerHits>,
) {
    for (id, &ray) in rays.iter() {
        let Ok((camera, seen)) = cameras.get(id.camera) else { continue };
        let is_wanted = |entity| {
            targets.get(entity).is_ok_and(|(visibility, layers, pickable)| {
                visibility.get()
                    && seen.unwrap_or_default().intersects(layers.unwrap_or_default())
                    && pickable != Some(&Pickable::IGNORE)
            })
        };
        let found = fractals.hits(ray, f32::MAX, is_wanted);
        let picks: Vec<_> = found
            .map(|hit| (hit.entity, HitData::new(id.camera, hit.distance, Some(hit.point), Some(hit.normal))))
            .collect();
        if !picks.is_empty() {
            hits.write(PointerHits::new(id.pointer, picks, camera.order as f32));
        }
    }
}
