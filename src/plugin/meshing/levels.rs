//! Coarser meshes for fractals that are far away.

use bevy::camera::visibility::{NoAutoAabb, RenderLayers, VisibilityRange};
use bevy::prelude::*;

use super::appearance::{self, Appearance, AppearanceQuery};
use super::updating::MeshingState;
use crate::plugin::rendering::materials::SurfaceMaterial;
use crate::support::error::require_within;
use crate::support::limits::MAX_LEVELS_OF_DETAIL;
use crate::{FractalError, MeshStatistics};
use serde::{Deserialize, Serialize};

/// Halves a meshed fractal's resolution beyond each of these distances from the camera.
///
/// The entity shows the finest mesh, and gets a [`VisibilityRange`]. Each coarser one is a child with a
/// [`DetailLevel`] and the same material, if that is the plugin's or a `StandardMaterial`.
#[derive(Component, Clone, Debug, PartialEq, Reflect, Serialize, Deserialize)]
#[reflect(Component)]
#[require(Coarser)]
pub struct LevelsOfDetail {
    distances: Vec<f32>,
}

/// Marks a child that shows a coarser mesh. Level 1 has half the resolution.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, Deref)]
pub struct DetailLevel(usize);

#[derive(Component, Default)]
pub(crate) struct Coarser(Vec<Entity>);

impl LevelsOfDetail {
    /// The distances must rise.
    pub fn new(distances: impl IntoIterator<Item = f32>) -> Self {
        Self { distances: distances.into_iter().collect() }
    }

    pub(crate) fn coarser_levels(&self) -> usize {
        self.distances.len().min(MAX_LEVELS_OF_DETAIL - 1)
    }

    pub(crate) fn validate(&self) -> Result<(), FractalError> {
        require_within("the levels of detail", self.distances.len() + 1, 1..=MAX_LEVELS_OF_DETAIL)?;
        let mut last = 0.0;
        self.distances.iter().try_for_each(|&distance| {
            let farther = std::mem::replace(&mut last, distance)..=f32::MAX;
            require_within("each distance of detail, after the one before,", distance, farther)
        })
    }

    /// The last of `levels` is seen however far away it is.
    fn range(&self, level: usize, levels: usize) -> VisibilityRange {
        let beyond = |level: usize| {
            self.distances.get(level).copied().filter(|_| level + 1 < levels).unwrap_or(f32::MAX)
        };
        VisibilityRange::abrupt(level.checked_sub(1).map_or(0.0, beyond), beyond(level))
    }
}

pub(crate) fn update(
    mut commands: Commands,
    mut fractals: Query<
        (Entity, &LevelsOfDetail, &MeshingState, Has<MeshStatistics>, AppearanceQuery, &mut Coarser),
        Or<(
            Changed<LevelsOfDetail>,
            Changed<MeshStatistics>,
            Changed<Mesh3d>,
            Changed<Coarser>,
            Changed<MeshMaterial3d<SurfaceMaterial>>,
            Changed<MeshMaterial3d<StandardMaterial>>,
            Changed<RenderLayers>,
        )>,
    >,
) {
    for (entity, levels, state, is_meshed, appearance, mut coarser) in &mut fractals {
        let output =
            state.shown.as_ref().filter(|_| is_meshed).and_then(|work| work.outcome()?.as_ref().ok());
        let meshes = output
            .map_or(&[][..], |output| &output.meshes[..output.meshes.len().min(levels.coarser_levels() + 1)]);
        commands.entity(entity).try_insert(levels.range(0, meshes.len()));
        let wanted = meshes.len().saturating_sub(1);
        let kept = wanted.min(coarser.0.len());
        coarser.0.drain(kept..).for_each(|child| commands.entity(child).try_despawn());
        coarser.0.resize_with(wanted, || commands.spawn(ChildOf(entity)).id());
        for ((level, (mesh, aabb)), &child) in meshes.iter().enumerate().skip(1).zip(&coarser.0) {
            let mut child = commands.entity(child);
            child.try_insert((DetailLevel(level), Mesh3d(mesh.clone()), *aabb, NoAutoAabb));
            child.try_insert(levels.range(level, meshes.len()));
            Appearance::of(&appearance).replace_on(&mut child);
        }
    }
}

pub(crate) fn follow_insertion(added: On<Add, appearance::Components>, mut fractals: Query<&mut Coarser>) {
    fractals.get_mut(added.entity).into_iter().for_each(|mut coarser| coarser.set_changed());
}

pub(crate) fn follow_removal(removed: On<Remove, appearance::Components>, mut fractals: Query<&mut Coarser>) {
    fractals.get_mut(removed.entity).into_iter().for_each(|mut coarser| coarser.set_changed());
}

pub(crate) fn remove(
    removed: On<Remove, (LevelsOfDetail, MeshingState)>,
    mut fractals: Query<&mut Coarser>,
    mut commands: Commands,
) {
    if let Ok(mut coarser) = fractals.get_mut(removed.entity) {
        coarser.0.drain(..).for_each(|child| commands.entity(child).try_despawn());
        commands.entity(removed.entity).try_remove::<VisibilityRange>();
    }
}
