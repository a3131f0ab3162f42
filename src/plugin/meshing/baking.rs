//! Meshing a timeline's frames once, in the background, and playing them back.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::prelude::*;

use super::request::MeshRequest;
use super::scheduler::{Scheduler, Work};
use super::updating::{MeshingState, show};
use crate::plugin::faults::Faults;
use crate::plugin::posing::Motion;
use crate::plugin::{ComputedField, FractalCollider, LevelsOfDetail, MeshReady, MeshingJob, Playback};
use crate::settings::Value;
use crate::support::error::require_within;
use crate::support::limits::MAX_FRAMES;
use crate::{Fractal, FractalError, RenderMode, SceneFractal, Slice, Surface, Timeline};
use serde::{Deserialize, Serialize};

/// Makes a meshed fractal with a [`Timeline`] play meshes that are made once, instead of remeshing.
///
/// Frames are made coarse to fine in time, and the nearest that exists is shown. So it plays at once,
/// and a budget that is too small costs smoothness and nothing else.
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect, Serialize, Deserialize)]
#[reflect(Component)]
#[non_exhaustive]
pub struct BakedSequence {
    /// Evenly spaced over the timeline's duration, with both ends.
    pub frames: u32,
    /// The most bytes of meshes to keep; the GPU holds as many again. The first frame is always kept.
    pub memory_budget: usize,
}

impl BakedSequence {
    /// Up to `frames`, within `memory_budget` bytes.
    pub const fn new(frames: u32, memory_budget: usize) -> Self {
        Self { frames, memory_budget }
    }
}

/// How far a [`BakedSequence`] has got.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BakeProgress {
    /// The frames that are kept.
    pub frames: u32,
    /// What their meshes take.
    pub bytes: usize,
    /// Whether every frame is made, or the budget is full.
    pub is_done: bool,
}

/// Present while a sequence is what the entity shows.
#[derive(Component)]
pub(crate) struct Bake {
    settings: BakeSettings,
    frames: BTreeMap<u32, Arc<Work>>,
    /// How many places of the coarse-to-fine order have been passed.
    passed: u32,
    making: Option<(u32, Arc<Work>)>,
    progress: BakeProgress,
}

#[derive(Clone, PartialEq)]
struct BakeSettings {
    object: SceneFractal,
    timeline: Timeline,
    sequence: BakedSequence,
    collider: Option<FractalCollider>,
    levels: Option<LevelsOfDetail>,
}

/// Starts a sequence afresh when what it is of has changed, and ends one that is no longer asked for.
pub(crate) fn plan(
    mut commands: Commands,
    mut fractals: Query<
        (
            Entity,
            (&Fractal, &Slice, &RenderMode, &Surface),
            Option<(&Timeline, &BakedSequence)>,
            (Option<&FractalCollider>, Option<&LevelsOfDetail>),
            Option<&Bake>,
            &mut MeshingState,
        ),
        Or<(With<BakedSequence>, With<Bake>)>,
    >,
) {
    for (entity, (fractal, slice, &mode, surface), asked, (collider, levels), bake, mut state) in
        &mut fractals
    {
        let settings = asked.filter(|_| mode.is_one_mesh()).map(|(timeline, &sequence)| BakeSettings {
            object: SceneFractal { mode: Some(mode), ..SceneFractal::of(fractal, slice, surface) },
            timeline: timeline.clone(),
            sequence,
            collider: collider.copied(),
            levels: levels.cloned(),
        });
        if settings.as_ref() == bake.map(|bake| &bake.settings) {
            continue;
        }
        state.forget();
        commands.entity(entity).try_remove::<(Bake, BakeProgress, MeshingJob)>();
        if let Some(settings) = settings {
            commands.entity(entity).try_insert((
                Bake { settings, frames: default(), passed: 0, making: None, progress: default() },
                BakeProgress::default(),
            ));
        }
    }
}

pub(crate) fn bake_and_play(
    mut commands: Commands,
    mut fractals: Query<(
        Entity,
        (&Playback, &Motion),
        &mut Bake,
        &mut BakeProgress,
        &mut MeshingState,
        &mut Faults,
    )>,
    mut scheduler: ResMut<Scheduler>,
    mut ready: MessageWriter<MeshReady>,
) {
    for (entity, (playback, motion), mut bake, mut progress, mut state, mut faults) in &mut fractals {
        if !bake.progress.is_done && motion.is_settled() {
            faults.shape = bake.advance(motion, &mut scheduler).err();
            bake.progress.is_done |= faults.shape.is_some();
            progress.set_if_neq(bake.progress);
        }
        let BakeSettings { timeline, sequence, .. } = &bake.settings;
        let wanted = timeline.key_time(playback.time) / timeline.duration
            * f64::from(sequence.frames.saturating_sub(1));
        let around = [
            bake.frames.range(..=wanted as u32).next_back(),
            bake.frames.range(wanted.ceil() as u32..).next(),
        ];
        let gap = |frame: u32| (f64::from(frame) - wanted).abs();
        let nearest = around.into_iter().flatten().min_by(|one, other| gap(*one.0).total_cmp(&gap(*other.0)));
        if let Some((_, work)) =
            nearest.filter(|(_, work)| !state.shown.as_ref().is_some_and(|shown| Arc::ptr_eq(shown, work)))
            && let Some(Ok(output)) = work.outcome()
        {
            (state.shown, state.is_delivered) = (Some(work.clone()), true);
            commands.entity(entity).try_remove::<MeshingJob>();
            show(output, true, commands.entity(entity).try_insert(ComputedField(output.field.clone())));
            ready.write(MeshReady { entity, is_preview: false, time: output.time });
        }
    }
}

impl Bake {
    fn advance(&mut self, motion: &Motion, scheduler: &mut Scheduler) -> Result<(), FractalError> {
        let BakeSettings { object, timeline, sequence, collider, levels } = &self.settings;
        require_within("the number of baked frames", sequence.frames, 1..=MAX_FRAMES)?;
        timeline.validate()?;
        if let Some((frame, work)) = self.making.clone() {
            let Some(outcome) = work.outcome() else { return Ok(()) };
            let bytes = self.progress.bytes + outcome.as_ref().map_err(Clone::clone)?.bytes;
            let fits = bytes <= sequence.memory_budget || self.frames.is_empty();
            if fits {
                self.frames.insert(frame, work);
                (self.progress.frames, self.progress.bytes) = (self.frames.len() as u32, bytes);
            }
            (self.making, self.progress.is_done) = (None, !fits || self.progress.frames == sequence.frames);
        }
        // Numbers with their bits reversed halve the gaps between those before them.
        let shift = sequence.frames.next_power_of_two().leading_zeros() + 1;
        let mut places = (self.passed..).map(|place| (place, place.reverse_bits().unbounded_shr(shift)));
        let Some((place, frame)) =
            (!self.progress.is_done).then(|| places.find(|&(_, frame)| frame < sequence.frames)).flatten()
        else {
            return Ok(());
        };
        let seconds = timeline.duration * (f64::from(frame) / f64::from((sequence.frames - 1).max(1)));
        let posed = motion.pose(object.clone(), timeline, seconds)?;
        let (mode, collider) = (posed.mode.unwrap_or_default(), collider.as_ref());
        let SceneFractal { fractal, slice, surface, .. } = &posed;
        let request = MeshRequest::new(fractal, slice, mode, surface, collider, levels.as_ref());
        if let Some(work) = scheduler.find_or_start(&request, None) {
            (self.making, self.passed) = (Some((frame, work)), place + 1);
        }
        Ok(())
    }
}
