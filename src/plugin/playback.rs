//! The clock of a timeline, and telling a game what it passes.

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::faults::Faults;
use crate::support::error::require_within;
use crate::support::limits::MAX_MAGNITUDE;
use crate::{FractalError, FractalScene, Repeat, Timeline};

/// Where a [`Timeline`] or a [`FractalScene`](crate::FractalScene) is in its playing. A game may set any of it.
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect, Serialize, Deserialize)]
#[serde(default)]
#[reflect(Component, Default)]
#[non_exhaustive]
pub struct Playback {
    /// The seconds played. A scene counts them from its own `time`.
    pub time: f64,
    /// 1 is as written, and a negative one runs backwards.
    pub speed: f64,
    /// Whether `time` advances. A timeline that plays once clears it at either end.
    pub is_playing: bool,
}

impl Default for Playback {
    fn default() -> Self {
        Self { time: 0.0, speed: 1.0, is_playing: true }
    }
}

impl Playback {
    /// Standing still at `time`.
    pub fn paused_at(time: f64) -> Self {
        Self { time, is_playing: false, ..default() }
    }

    fn validate(&self) -> Result<(), FractalError> {
        require_within("the time of a playback", self.time, -MAX_MAGNITUDE..=MAX_MAGNITUDE)?;
        require_within("the speed of a playback", self.speed, -MAX_MAGNITUDE..=MAX_MAGNITUDE)
    }

    /// Goes on from where it is.
    pub fn play(&mut self) {
        self.is_playing = true;
    }

    /// Stays where it is.
    pub fn pause(&mut self) {
        self.is_playing = false;
    }

    /// Jumps to `time`, and goes on playing or pausing.
    pub fn seek(&mut self, time: f64) {
        self.time = time;
    }
}

/// Written as a [`Playback`] plays past something, in either direction. Seeking passes nothing.
#[derive(Message, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TimelineEvent {
    /// The entity with the [`Timeline`] or the [`FractalScene`].
    pub entity: Entity,
    /// What it passed.
    pub kind: TimelineEventKind,
}

/// What a timeline has passed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum TimelineEventKind {
    /// It is back where it began, and goes on.
    Looped,
    /// It plays once, and has stopped at an end.
    Finished,
    /// The [`Marker`](crate::Marker) of this name.
    Marker(String),
}

pub(super) fn advance(
    time: Res<Time>,
    mut clocks: Query<(Entity, &mut Playback, Option<&Timeline>, Option<&FractalScene>, Option<&mut Faults>)>,
    mut events: MessageWriter<TimelineEvent>,
) {
    for (entity, mut playback, own, scene, faults) in &mut clocks {
        let (timeline, start) = scene.map_or((own, 0.0), |scene| (Some(&scene.timeline), scene.time));
        let checked = timeline.map_or(Ok(()), |_| playback.validate());
        let plays = checked.is_ok() && playback.is_playing;
        faults
            .into_iter()
            .for_each(|mut faults| Faults::set(&mut faults, |it| &mut it.clock, checked.clone().err()));
        let Some(timeline) = timeline.filter(|it| plays && !(it.tracks.is_empty() && it.markers.is_empty()))
        else {
            continue;
        };
        let (mut next, speed) = (*playback, playback.speed);
        next.time += speed * time.delta_secs_f64();
        if timeline.repeat == Repeat::Once {
            let (first, last) = (-start, timeline.duration - start);
            next.time = next.time.min(last).max(first);
            next.is_playing = !(speed > 0.0 && next.time == last || speed < 0.0 && next.time == first);
        }
        let passed = timeline.passed(start + playback.time, start + next.time, !next.is_playing).into_iter();
        let kinds = passed
            .map(|it| it.map_or(TimelineEventKind::Looped, |it| TimelineEventKind::Marker(it.name.clone())));
        let kinds = kinds.chain((!next.is_playing).then_some(TimelineEventKind::Finished));
        events.write_batch(kinds.map(|kind| TimelineEvent { entity, kind }));
        playback.set_if_neq(next);
    }
}
