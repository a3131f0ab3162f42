//! Starting the rounds of work that keep chunks in step with their viewpoints and their solid.

use std::sync::Arc;
use std::time::Duration;

use bevy::asset::RenderAssetUsages;
use bevy::camera::primitives::{Aabb, MeshAabb};
use bevy::mesh::Indices;
use bevy::prelude::*;

use super::{ChunkProgress, ChunkViewpoint, Chunks, FractalChunk};
use crate::mesh::{ChunkMesh, Node, Revision, Survey, Terrain};
use crate::plugin::meshing::scheduler::Scheduler;
use crate::plugin::posing::Look;
use crate::plugin::{CollisionMesh, ComputedField};
use crate::settings::Value;
use crate::solid::{Pose, Solid};
use crate::support::Instant;
use crate::{ChunkSettings, FractalMesh, MeshStatistics, RenderMode};

/// What a round should take. Shorter ones mesh the same neighbours again and again.
const ROUND: Duration = Duration::from_millis(60);
/// The splits in a round, which limit what a frame of a sixtieth of a second must spawn.
const MOST_EFFORT: f64 = 10.0;
const LEAST_EFFORT: f64 = 4.0;
/// Those beside an edit, once edits have taken a round's place.
const EFFORT_BESIDE_AN_EDIT: usize = 2;

/// A [`Revision`] as Bevy takes it.
pub(crate) struct Round {
    pub(super) terrain: Arc<Terrain>,
    pub(super) removed: Vec<Node>,
    pub(super) added: Vec<Made<Mesh>>,
    /// The effort that would have filled a second, if all of it was spent on refining.
    pub(super) pace: Option<f64>,
}

pub(super) struct Made<M> {
    pub(super) node: Node,
    pub(super) mesh: M,
    pub(super) parts: (FractalChunk, Transform, Aabb),
    pub(super) collision: Option<CollisionMesh>,
    pub(super) statistics: MeshStatistics,
    pub(super) bytes: usize,
}

impl From<ChunkMesh> for Made<Mesh> {
    fn from(ChunkMesh { node, bounds, mesh, has_collider, bytes }: ChunkMesh) -> Self {
        let (origin, count) = (bounds.min.as_vec3(), mesh.positions.len());
        let (statistics, collision) =
            (mesh.statistics_about(-bounds.min), has_collider.then(|| CollisionMesh::of(&mesh)));
        // The shader needs the origin, to find where a point is in the slice.
        let first: Vec<_> =
            (0..count).map(|n| [mesh.traps.get(n).copied().unwrap_or(0.0), origin.x]).collect();
        // A chunk has fewer than 65,536 edges.
        let indices = Indices::U16(mesh.indices.iter().map(|&vertex| vertex as u16).collect());
        let mut mesh = Mesh::from(FractalMesh { traps: Vec::new(), ..mesh })
            .with_inserted_indices(indices)
            .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, first)
            .with_inserted_attribute(Mesh::ATTRIBUTE_UV_1, vec![[origin.y, origin.z]; count]);
        let chunk = FractalChunk { origin: bounds.min, size: bounds.size().x };
        let parts = (chunk, Transform::from_translation(origin), mesh.compute_aabb().unwrap_or_default());
        mesh.asset_usage = RenderAssetUsages::RENDER_WORLD;
        Self { node, mesh, parts, collision, statistics, bytes }
    }
}

pub(crate) fn start(
    mut fractals: Query<(
        &mut Chunks,
        &mut ChunkProgress,
        (&RenderMode, &ComputedField, &Look, &GlobalTransform),
    )>,
    viewpoints: Query<&GlobalTransform, With<ChunkViewpoint>>,
    cameras: Query<(&Camera, &GlobalTransform), With<Camera3d>>,
    (scheduler, time): (Res<Scheduler>, Res<Time<Real>>),
) {
    // A camera that rests between frames, as an editor's does, still serves if no other is active.
    let is_any_active = cameras.iter().any(|(camera, _)| camera.is_active);
    let cameras =
        cameras.iter().filter(|(camera, _)| viewpoints.is_empty() && camera.is_active == is_any_active);
    let eyes: Vec<_> =
        cameras.map(|(_, place)| place).chain(viewpoints).map(|it| it.translation().as_dvec3()).collect();
    for (mut chunks, mut progress, (mode, field, look, transform)) in &mut fractals {
        let pose = Pose::new(transform.affine().as_daffine3());
        // Mistakes in the mode, the surface and the transform are reported where they are first met.
        let (&RenderMode::Chunks(settings), false) = (mode, pose.is_flattened()) else { continue };
        let Ok(solid) =
            settings.validate().and_then(|()| Solid::new(field.0.clone(), &look.0.as_it_shapes_a_mesh()))
        else {
            continue;
        };
        let collision_range = settings.collision_range.map(|range| range / pose.least_scale);
        let survey = Survey {
            solid: solid.without_detail(),
            settings: ChunkSettings { collision_range, ..settings },
            viewpoints: eyes
                .iter()
                .map(|&eye| pose.to_local.transform_point3(eye))
                .filter(|eye| eye.is_finite())
                .collect(),
        };
        chunks.follow(survey, time.delta(), &scheduler);
        let is_settled = chunks.job.is_none() && chunks.staged.is_none();
        chunks.has_caught_up |= is_settled;
        progress.reborrow().map_unchanged(|it| &mut it.is_settled).set_if_neq(is_settled);
    }
}

impl Chunks {
    fn follow(&mut self, survey: Survey, frame: Duration, scheduler: &Scheduler) {
        let changes = self.asked.as_ref().and_then(|asked| survey.changes_since(asked));
        let (is_new, is_edited) = (changes.is_none(), changes.is_some_and(|changes| !changes.is_empty()));
        // An edit does not wait for a round that only refines.
        if (is_new || is_edited) && !self.is_catching_up {
            (self.job, self.staged) = (None, None);
        }
        let has_moved = (self.asked.as_ref()).is_some_and(|asked| {
            (&asked.viewpoints, asked.settings) != (&survey.viewpoints, survey.settings)
        });
        let is_due = is_new || is_edited || has_moved || self.wants_a_round;
        if !is_due || self.job.is_some() || self.staged.is_some() {
            return;
        }
        // What never rests is as good as it will get.
        let never_rests =
            |terrain: &Arc<Terrain>| has_moved && terrain.sharpness > 0.75 || is_new && self.is_catching_up;
        self.has_caught_up |= self.terrain.as_ref().is_some_and(never_rests);
        let most = MOST_EFFORT * (60.0 * frame.as_secs_f64()).max(1.0);
        let effort = match is_edited {
            true => usize::from(self.is_catching_up) * EFFORT_BESIDE_AN_EDIT,
            false => (self.pace * ROUND.max(frame).as_secs_f64()).clamp(LEAST_EFFORT, most) as usize,
        };
        (self.is_catching_up, self.wants_a_round) = (is_new || is_edited, false);
        let (earlier, survey) = (self.terrain.clone(), self.asked.insert(survey).clone());
        let retired = self.retired.take();
        self.job = Some(scheduler.run(move |progress| {
            drop(retired);
            let started = Instant::now();
            let Revision { terrain, removed, added } =
                survey.advance(earlier.as_deref(), effort, progress)?;
            let pace = (!is_edited && terrain.sharpness < 1.0)
                .then(|| effort as f64 / started.elapsed().as_secs_f64());
            Ok(Round {
                terrain: terrain.into(),
                removed,
                added: added.into_iter().map(Made::from).collect(),
                pace,
            })
        }));
    }
}
