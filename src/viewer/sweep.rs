//! The play button's sweep of w.

use std::f64::consts::TAU;

use bevy::prelude::*;

use super::app::Subject;
use crate::Slice;

const SECONDS_PER_CYCLE: f64 = 10.0;
/// Most sets are still sizeable this far along w.
const REACH: f64 = 0.7;

#[derive(Resource, Default)]
pub(super) struct Sweep {
    /// While playing, w is `reach · sin(phase)`.
    motion: Option<Motion>,
}

struct Motion {
    phase: f64,
    reach: f64,
}

impl Sweep {
    pub(super) fn is_playing(&self) -> bool {
        self.motion.is_some()
    }

    /// Starts from `w`, so that the shape does not jump.
    pub(super) fn play(&mut self, w: f64) {
        let reach = w.abs().max(REACH);
        self.motion = Some(Motion { phase: (w / reach).asin(), reach });
    }

    pub(super) fn pause(&mut self) {
        self.motion = None;
    }
}

pub(super) fn advance(
    time: Res<Time>,
    mut sweep: ResMut<Sweep>,
    mut slice: Single<&mut Slice, With<Subject>>,
) {
    if let Some(Motion { phase, reach }) = &mut sweep.motion {
        *phase += TAU * time.delta_secs_f64() / SECONDS_PER_CYCLE;
        slice.w = *reach * phase.sin();
    }
}
