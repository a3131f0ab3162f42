//! What a game sees of chunks, and what the plugin keeps of them.

use std::collections::HashMap;
use std::sync::Arc;

use bevy::math::DVec3;
use bevy::prelude::*;

use super::jobs::Round;
use super::swapping::Staged;
use crate::MeshStatistics;
use crate::mesh::{Node, Survey, Terrain};
use crate::plugin::meshing::appearance::Appearance;
use crate::support::background::Background;

/// Marks an entity round which chunks are finest, such as a player. If none has it, the active 3D cameras serve.
#[derive(Component, Clone, Copy, Debug, Default, Reflect)]
#[reflect(Component, Default)]
#[require(Transform)]
pub struct ChunkViewpoint;

/// A child that shows one cube of a fractal in [`RenderMode::Chunks`](crate::RenderMode::Chunks).
///
/// It never changes: another takes its place. Its `Mesh3d`, and its [`CollisionMesh`](crate::CollisionMesh) if it
/// is near, are measured from its origin.
#[derive(Component, Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FractalChunk {
    /// Its low corner in the slice's space, which its `Transform` has in `f32`.
    pub origin: DVec3,
    /// Its side in that space, which is 20 cells.
    pub size: f64,
}

/// How a fractal's chunks stand.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ChunkProgress {
    /// The number of chunks that are shown.
    pub chunks: usize,
    /// What their meshes take.
    pub bytes: usize,
    /// How many have been meshed since the first.
    pub meshed: u64,
    /// Whether they are as fine as the viewpoints and the memory allow, and no work is left.
    pub is_settled: bool,
}

/// Present from when an entity asks for chunks until it shows something else.
#[derive(Component, Default)]
#[require(ChunkProgress)]
pub(crate) struct Chunks {
    /// What the children show.
    pub(super) terrain: Option<Arc<Terrain>>,
    /// What they showed before. The next job frees it, since a frame has no time to.
    pub(super) retired: Option<Arc<Terrain>>,
    pub(super) children: HashMap<Node, (Entity, MeshStatistics)>,
    pub(super) appearance: Appearance,
    /// The latest that a job was started for.
    pub(super) asked: Option<Survey>,
    pub(super) job: Option<Background<Round>>,
    pub(super) staged: Option<Staged>,
    /// Since it had chunks, and Bevy last compiled anything.
    pub(super) quiet_frames: u32,
    /// Splits a second.
    pub(super) pace: f64,
    /// Whether the latest round was started for a change of the solid.
    pub(super) is_catching_up: bool,
    pub(super) wants_a_round: bool,
    /// Whether its chunks have been about as good as they will get, since the fractal was new.
    pub(crate) has_caught_up: bool,
}

pub(crate) fn remove(removed: On<Remove, Chunks>, fractals: Query<&Chunks>, mut commands: Commands) {
    let children = fractals.get(removed.entity).into_iter().flat_map(|chunks| chunks.children.values());
    children.for_each(|&(child, _)| commands.entity(child).try_despawn());
    commands.entity(removed.entity).try_remove::<ChunkProgress>();
}
