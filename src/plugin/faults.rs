//! Gathering an entity's errors into one component.

use bevy::prelude::*;

use super::meshing::scheduler::Scheduler;
use super::{FractalFailure, SceneParts};
use crate::{Fractal, FractalError};

/// Each stage clears only its own error.
#[derive(Component, Default)]
pub(super) struct Faults {
    pub(super) motion: Option<FractalError>,
    pub(super) shape: Option<FractalError>,
    pub(super) chunks: Option<FractalError>,
    pub(super) placement: Option<FractalError>,
    pub(super) budget: Option<FractalError>,
    pub(super) look: Option<FractalError>,
    pub(super) clock: Option<FractalError>,
    pub(super) file: Option<FractalError>,
    /// The first of a scene's children.
    parts: Option<FractalError>,
}

impl Faults {
    pub(super) fn first(&self) -> Option<&FractalError> {
        [
            &self.file,
            &self.clock,
            &self.motion,
            &self.shape,
            &self.chunks,
            &self.look,
            &self.placement,
            &self.budget,
            &self.parts,
        ]
        .into_iter()
        .flatten()
        .next()
    }

    /// It marks a change only if there is one.
    pub(super) fn set(
        this: &mut Mut<'_, Self>,
        stage: fn(&mut Self) -> &mut Option<FractalError>,
        error: Option<FractalError>,
    ) {
        this.reborrow().map_unchanged(stage).set_if_neq(error);
    }
}

pub(super) fn share_the_budget_fault(
    scheduler: Res<Scheduler>,
    mut fractals: Query<&mut Faults, With<Fractal>>,
) {
    for mut faults in fractals.iter_mut().filter(|faults| faults.budget != scheduler.fault) {
        faults.budget.clone_from(&scheduler.fault);
    }
}

pub(super) fn gather_from_parts(
    mut scenes: Query<(&SceneParts, &mut Faults)>,
    parts: Query<&Faults, Without<SceneParts>>,
) {
    for (own, mut faults) in &mut scenes {
        Faults::set(
            &mut faults,
            |it| &mut it.parts,
            parts.iter_many(own.all()).find_map(Faults::first).cloned(),
        );
    }
}

pub(super) fn publish(
    mut commands: Commands,
    changed: Query<(Entity, &Faults, Option<&FractalFailure>), Changed<Faults>>,
) {
    for (entity, faults, shown) in &changed {
        match (faults.first(), shown) {
            (None, Some(_)) => _ = commands.entity(entity).try_remove::<FractalFailure>(),
            (Some(error), _) if shown.is_none_or(|shown| **shown != *error) => {
                // Once, or an animated fractal would fill the log.
                if shown.is_none() {
                    warn!("the fractal on {entity} cannot be drawn: {error}");
                }
                commands.entity(entity).try_insert(FractalFailure(error.clone()));
            }
            _ => {}
        }
    }
}
