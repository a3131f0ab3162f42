//! Uploading a round's chunks within the budget, and then swapping all of them in within one frame.

use bevy::camera::visibility::NoAutoAabb;
use bevy::prelude::*;
use bevy::render::renderer::RenderDevice;

use super::jobs::{Made, Round};
use super::{ChunkProgress, Chunks};
use crate::plugin::faults::Faults;
use crate::plugin::meshing::appearance::{Appearance, AppearanceQuery};
use crate::plugin::status::QUIET_FRAMES;
use crate::plugin::{FractalStatus, ShaderPool};
use crate::support::background::Background;
use crate::{MeshStatistics, RenderMode};

/// A round whose meshes are on their way to Bevy.
pub(crate) struct Staged {
    round: Round,
    uploaded: Vec<Made<Handle<Mesh>>>,
}

/// The old chunks stay until another mode has something to show.
pub(crate) fn follow_modes(
    mut commands: Commands,
    asking: Query<(Entity, &RenderMode), (Changed<RenderMode>, With<crate::Fractal>, Without<Chunks>)>,
    mut leaving: Query<(Entity, &RenderMode, &FractalStatus, Has<Mesh3d>, &mut Faults, &mut Chunks)>,
) {
    for (entity, _) in asking.iter().filter(|(_, mode)| matches!(mode, RenderMode::Chunks(_))) {
        commands.entity(entity).try_insert(Chunks::default());
    }
    for (entity, mode, status, has_a_mesh, mut faults, mut chunks) in &mut leaving {
        if !matches!(mode, RenderMode::Chunks(_)) {
            Faults::set(&mut faults, |it| &mut it.chunks, None);
            chunks.quiet_frames = 0;
            (has_a_mesh || *status == FractalStatus::Ready)
                .then(|| _ = commands.entity(entity).try_remove::<Chunks>());
        }
    }
}

pub(crate) fn update(
    mut commands: Commands,
    mut fractals: Query<(Entity, &RenderMode, &mut Chunks, &mut ChunkProgress, &mut Faults, AppearanceQuery)>,
    mut meshes: ResMut<Assets<Mesh>>,
    (pool, device): (Option<Res<ShaderPool>>, Option<Res<RenderDevice>>),
) {
    let pool = pool.as_deref().filter(|_| device.is_some());
    for (entity, mode, mut chunks, mut progress, mut faults, appearance) in &mut fractals {
        let &RenderMode::Chunks(settings) = mode else { continue };
        let (chunks, appearance) = (&mut *chunks, Appearance::of(&appearance));
        if appearance != chunks.appearance {
            chunks
                .children
                .values()
                .for_each(|&(child, _)| appearance.replace_on(&mut commands.entity(child)));
            chunks.appearance = appearance;
        }
        if let Some(outcome) = chunks.job.as_ref().and_then(Background::take) {
            Faults::set(&mut faults, |it| &mut it.chunks, outcome.as_ref().err().cloned());
            (chunks.job, chunks.staged) =
                (None, outcome.ok().map(|round| Staged { round, uploaded: Vec::new() }));
        }
        let budget = (settings.upload_mb * 1e6) as usize;
        if let Some(staged) = chunks.staged.take_if(|staged| staged.upload(budget, &mut meshes)) {
            progress.meshed += staged.uploaded.len() as u64;
            progress.bytes = staged.round.terrain.bytes;
            chunks.swap(entity, staged, &mut commands);
            progress.chunks = chunks.children.len();
        }
        // Chunks need a pipeline of their own, so a whole mesh that was there stays until they can be drawn.
        if chunks.terrain.is_some() && chunks.quiet_frames <= QUIET_FRAMES {
            chunks.quiet_frames = match pool.filter(|_| chunks.appearance.has_our_material()) {
                Some(pool) if pool.is_bevy_busy => 0,
                Some(_) => chunks.quiet_frames + 1,
                None => u32::MAX,
            };
            (chunks.quiet_frames > QUIET_FRAMES).then(|| _ = commands.entity(entity).try_remove::<Mesh3d>());
        }
    }
}

impl Staged {
    /// Returns whether all are uploaded.
    fn upload(&mut self, budget: usize, meshes: &mut Assets<Mesh>) -> bool {
        let mut spent = 0;
        while let Some(made) = self.round.added.pop_if(|next| spent == 0 || spent + next.bytes <= budget) {
            let Made { node, mesh, parts, collision, statistics, bytes } = made;
            self.uploaded.push(Made { node, mesh: meshes.add(mesh), parts, collision, statistics, bytes });
            spent += bytes;
        }
        self.round.added.is_empty()
    }
}

impl Chunks {
    fn swap(&mut self, parent: Entity, Staged { round, uploaded }: Staged, commands: &mut Commands) {
        let has_changed = self.terrain.is_none() || !(round.removed.is_empty() && uploaded.is_empty());
        let removed = round.removed.iter().filter_map(|node| self.children.remove(node));
        removed.for_each(|(child, _)| commands.entity(child).try_despawn());
        for Made { node, mesh, parts, collision, statistics, .. } in uploaded {
            let mut child = commands.spawn((ChildOf(parent), parts, Mesh3d(mesh), NoAutoAabb));
            self.appearance.put_on(&mut child);
            collision.into_iter().for_each(|collision| _ = child.insert(collision));
            self.children.insert(node, (child.id(), statistics));
        }
        if has_changed {
            let statistics =
                self.children.values().map(|&(_, own)| own).fold(default(), MeshStatistics::plus);
            commands.entity(parent).try_insert(statistics);
        }
        self.pace = round.pace.map_or(self.pace, |pace| pace.midpoint(self.pace));
        self.wants_a_round = !round.terrain.is_settled;
        self.retired = self.terrain.replace(round.terrain);
    }
}
