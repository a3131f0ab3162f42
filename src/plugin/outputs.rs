//! What the plugin tells a game. It never writes to the game's own settings.

use std::time::Duration;

use bevy::prelude::*;

use crate::{Field, FractalError};

/// The solid that the entity's current settings give: its bounds, parameters and notes.
#[derive(Component, Clone, Debug, Deref)]
pub struct ComputedField(pub(super) Field);

/// Why the entity's settings cannot be drawn. Its last good picture stays, and this component goes
/// when they are mended.
#[derive(Component, Clone, Debug, Deref)]
pub struct FractalFailure(pub(super) FractalError);

/// Written when an entity's mesh has been replaced. An empty mesh is shown by removing [`Mesh3d`].
#[derive(Message, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct MeshReady {
    /// The entity with the [`Fractal`](crate::Fractal).
    pub entity: Entity,
    /// Whether this is a coarse stand-in, with the full mesh still to come.
    pub is_preview: bool,
    /// How long the job took.
    pub time: Duration,
}
