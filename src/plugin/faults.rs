//! Gathering an entity's errors into one component.

use bevy::prelude::*;

use super::FractalFailure;
use crate::FractalError;

/// Each stage clears only its own error.
#[derive(Component, Default)]
pub(super) struct Faults {
    pub(super) motion: Option<FractalError>,
    pub(super) shape: Option<FractalError>,
    pub(super) look: Option<FractalError>,
}

pub(super) fn publish(
    mut commands: Commands,
    changed: Query<(Entity, &Faults, Option<&FractalFailure>), Changed<Faults>>,
) {
    for (entity, faults, shown) in &changed {
        match (faults.motion.as_ref().or(faults.shape.as_ref()).or(faults.look.as_ref()), shown) {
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
