//! Whether a fractal is loading, ready or failed.

use bevy::prelude::*;
use bevy::render::renderer::RenderDevice;

use super::chunks::Chunks;
use super::faults::Faults;
use super::meshing::updating::MeshingState;
use super::rendering::meshes::SurfaceBinding;
use super::rendering::volumes::Volume;
use super::{FractalSceneHandle, SceneParts, ShaderPool};
use crate::{Fractal, FractalScene, RenderMode};

/// Bevy asks for a pipeline a frame or two after it first sees a mesh.
pub(super) const QUIET_FRAMES: u32 = 3;

/// Whether a fractal or a scene can be shown to the player yet, in any render mode.
///
/// ```
/// use bevy::prelude::*;
/// use bevy_hyperfractal::prelude::*;
///
/// fn is_level_ready(fractals: Query<&FractalStatus>) -> bool {
///     fractals.iter().all(|status| *status == FractalStatus::Ready)
/// }
/// ```
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FractalStatus {
    /// It is new, or has another formula or another kind of mode, and is not yet drawn in full.
    #[default]
    Loading,
    /// It is drawn and answers queries. It stays so while it moves, morphs or is dug.
    Ready,
    /// It has a [`FractalFailure`](crate::FractalFailure), which says why.
    Failed,
}

/// It begins again whenever the fractal counts as new.
#[derive(Component, Default)]
pub(crate) struct Readiness {
    was_delivered: bool,
    quiet_frames: u32,
    is_ready: bool,
}

impl FractalStatus {
    fn of(faults: &Faults, is_ready: bool) -> Self {
        match faults.first() {
            Some(_) => Self::Failed,
            None if is_ready => Self::Ready,
            None => Self::Loading,
        }
    }
}

pub(super) fn of_fractals(
    mut fractals: Query<(
        (&mut FractalStatus, &mut Readiness, &Faults),
        (&RenderMode, &MeshingState, &Volume, &SurfaceBinding, Option<&mut Chunks>),
    )>,
    (pool, device): (Option<Res<ShaderPool>>, Option<Res<RenderDevice>>),
) {
    let pool = pool.as_deref().filter(|_| device.is_some());
    for ((mut status, mut readiness, faults), (mode, state, volume, binding, mut chunks)) in &mut fractals {
        if !readiness.is_ready {
            let is_new = !std::mem::replace(&mut readiness.was_delivered, state.is_delivered);
            chunks.iter_mut().filter(|_| is_new).for_each(|chunks| chunks.has_caught_up = false);
            let is_drawn = match mode {
                RenderMode::RayMarch(_) => pool.is_none() || volume.is_ready(),
                RenderMode::Chunks(_) if !chunks.is_some_and(|chunks| chunks.has_caught_up) => false,
                _ => !pool.is_some_and(|pool| binding.is_building(pool)),
            };
            let is_quiet = state.is_delivered && is_drawn && !pool.is_some_and(|pool| pool.is_bevy_busy);
            readiness.quiet_frames = if is_quiet { readiness.quiet_frames + 1 } else { 0 };
            readiness.is_ready = readiness.quiet_frames > if pool.is_some() { QUIET_FRAMES } else { 0 };
        }
        status.set_if_neq(FractalStatus::of(faults, readiness.is_ready));
    }
}

pub(super) fn of_scenes(
    mut commands: Commands,
    mut scenes: Query<
        (
            Entity,
            &mut FractalStatus,
            &Faults,
            Option<&SceneParts>,
            (Has<FractalScene>, Has<FractalSceneHandle>),
        ),
        Without<Fractal>,
    >,
    fractals: Query<&FractalStatus, With<Fractal>>,
) {
    for (entity, mut status, faults, parts, (has_a_scene, has_a_file)) in &mut scenes {
        let mut own = fractals.iter_many(parts.into_iter().flat_map(|parts| &parts.fractals));
        status
            .set_if_neq(FractalStatus::of(faults, has_a_scene && own.all(|it| *it == FractalStatus::Ready)));
        (!has_a_scene && !has_a_file).then(|| _ = commands.entity(entity).try_remove::<FractalStatus>());
    }
}
