//! What the plugin tells a game. It never writes to the game's own settings.

use std::sync::Arc;
use std::time::Duration;

use bevy::prelude::*;

use crate::{Field, FractalError, FractalMesh};
use serde::{Deserialize, Serialize};

/// The solid that the entity's current settings give: its bounds, parameters and notes.
#[derive(Component, Clone, Debug)]
pub struct ComputedField(pub(crate) Arc<Field>);

impl std::ops::Deref for ComputedField {
    type Target = Field;

    fn deref(&self) -> &Field {
        &self.0
    }
}

/// Asks for a [`CollisionMesh`], in any render mode.
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect, Serialize, Deserialize)]
#[reflect(Component)]
#[non_exhaustive]
pub struct FractalCollider {
    /// Cells along the longest side of the bounds.
    pub resolution: u32,
}

impl FractalCollider {
    /// About 32 cells suit most physics engines.
    pub const fn new(resolution: u32) -> Self {
        Self { resolution }
    }
}

/// A closed mesh in the entity's own space, for any physics engine. It changes when the shape does, and
/// is empty when that is. Clones share their arrays.
///
/// A near [`FractalChunk`](crate::FractalChunk) has one too, which is open where it meets its neighbours.
#[derive(Component, Clone, Debug)]
#[non_exhaustive]
pub struct CollisionMesh {
    /// Where each vertex is.
    pub vertices: Arc<[Vec3]>,
    /// Each triangle's vertices, counter-clockwise seen from outside.
    pub indices: Arc<[[u32; 3]]>,
}

impl CollisionMesh {
    pub(super) fn of(mesh: &FractalMesh) -> Self {
        Self {
            indices: mesh.triangles().into(),
            vertices: mesh.positions.iter().copied().map(Vec3::from).collect(),
        }
    }
}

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
