//! A scene's objects as children. They are changed in place, so an edit keeps the old picture until the new
//! is ready.

use std::sync::Arc;

use bevy::prelude::*;

use crate::plugin::Playback;
use crate::plugin::faults::Faults;
use crate::plugin::posing::Look;
use crate::plugin::rendering::meshes::SurfaceBinding;
use crate::plugin::rendering::volumes::Volume;
use crate::settings::Value;
use crate::{FractalMesh, FractalScene, RenderMode, SceneFractal, Timeline, Track};

#[derive(Component, Default)]
pub(crate) struct SceneParts {
    /// Those that are not hidden, in the scene's order.
    pub(crate) fractals: Vec<Entity>,
    models: Vec<(Entity, Arc<FractalMesh>)>,
}

impl SceneParts {
    pub(crate) fn all(&self) -> impl Iterator<Item = Entity> {
        self.fractals.iter().copied().chain(self.models.iter().map(|&(child, _)| child))
    }
}

pub(crate) fn spawn_parts(
    mut commands: Commands,
    mut scenes: Query<(Entity, &FractalScene, &mut SceneParts, &mut Faults), Changed<FractalScene>>,
    mut meshes: ResMut<Assets<Mesh>>,
) {
    for (root, scene, mut parts, mut faults) in &mut scenes {
        // Each child reports its own mistakes. These are the ones that belong to none of them.
        faults.motion = scene.timeline.validate().and_then(|()| scene.at(0.0)).err();
        let scene = scene.visible();
        let kept = parts.fractals.len().min(scene.fractals.len());
        parts.fractals.drain(kept..).for_each(|child| commands.entity(child).try_despawn());
        parts.fractals.resize_with(scene.fractals.len(), || commands.spawn(ChildOf(root)).id());
        for (index, (object, &child)) in scene.fractals.iter().zip(&parts.fractals).enumerate() {
            let SceneFractal { fractal, slice, mode, surface, transform, .. } = object.clone();
            let mut child = commands.entity(child);
            child.try_insert((fractal, slice, mode.unwrap_or_default(), surface, Transform::from(transform)));
            let tracks: Vec<_> =
                scene.timeline.tracks_of(index).map(|track| Track { fractal: 0, ..track.clone() }).collect();
            if tracks.is_empty() {
                child.try_remove::<Timeline>();
            } else {
                child.try_insert(scene.timeline.timing(tracks));
            }
        }

        let pairs = parts.models.iter().zip(&scene.models);
        let kept = pairs.take_while(|((_, shown), model)| Arc::ptr_eq(shown, &model.mesh)).count();
        parts.models.drain(kept..).for_each(|(child, _)| commands.entity(child).try_despawn());
        for model in &scene.models[kept..] {
            parts.models.push((
                commands.spawn((ChildOf(root), model_bundle(&model.mesh, &mut meshes))).id(),
                model.mesh.clone(),
            ));
        }
        for (model, &(child, _)) in scene.models.iter().zip(&parts.models) {
            commands
                .entity(child)
                .try_insert((Look(model.surface.for_a_model()), Transform::from(model.transform)));
        }
    }
}

/// A mesh that is no fractal, and shows whatever [`Look`] it is given.
pub(crate) fn model_bundle(mesh: &FractalMesh, meshes: &mut Assets<Mesh>) -> impl Bundle + use<> {
    // Bevy cannot upload an empty mesh, and passes over a handle that has none.
    let handle = if mesh.indices.is_empty() { meshes.reserve_handle() } else { meshes.add(mesh.clone()) };
    (Mesh3d(handle), mesh.statistics(), <(RenderMode, SurfaceBinding, Volume, Faults)>::default())
}

pub(crate) fn share_clocks(
    scenes: Query<(&FractalScene, &Playback, &SceneParts)>,
    mut clocks: Query<&mut Playback, Without<FractalScene>>,
) {
    for (scene, playback, parts) in scenes.iter().filter(|(scene, ..)| !scene.timeline.tracks.is_empty()) {
        let mut clocks = clocks.iter_many_mut(&parts.fractals);
        while let Some(mut clock) = clocks.fetch_next() {
            clock.set_if_neq(Playback::paused_at(scene.time + playback.time));
        }
    }
}

pub(crate) fn remove_parts(
    removed: On<Remove, FractalScene>,
    mut scenes: Query<(&mut SceneParts, &mut Faults)>,
    mut commands: Commands,
) {
    if let Ok((mut parts, mut faults)) = scenes.get_mut(removed.entity) {
        std::mem::take(&mut *parts).all().for_each(|child| commands.entity(child).try_despawn());
        *faults = Faults::default();
    }
}
