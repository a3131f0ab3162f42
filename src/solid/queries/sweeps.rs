//! Moving balls along rays until they touch the solid.

use glam::DVec3;

use super::{PlacedSolid, Touch};
use crate::algebra::Vector;
use crate::solid::clip::{Cuboid, Span};
use crate::{Bounds, Progress};

/// The share of the room round a ball that it moves by. The closest point may have been missed.
const TRUST: f64 = 0.6;
/// A ball stops within this share of its radius of the surface.
const TOLERANCE: f64 = 0.005;
/// The shortest step grows by this, so that a ball that grazes the surface comes to an end.
const GROWTH: f64 = 1.05;

/// A ball's way, in the world.
#[derive(Clone, Copy)]
pub(crate) struct Sweep {
    pub(crate) origin: DVec3,
    /// Of length 1.
    pub(crate) direction: DVec3,
    pub(crate) radius: f64,
    pub(crate) length: f64,
}

impl Sweep {
    /// The part of the way on which the ball may reach `bounds`.
    pub(crate) fn span_near(&self, bounds: Bounds) -> Option<Span<f64>> {
        let (room, direction) =
            (bounds.grown(DVec3::splat(1.01 * self.radius)), Vector(self.direction.into()));
        let mut span = Span { from: 0.0, to: self.length, cap: direction };
        let cuboid = Cuboid { low: Vector(room.min.into()), high: Vector(room.max.into()) };
        span.keep_within(cuboid, Vector(self.origin.into()), direction);
        let is_sound =
            self.origin.is_finite() && self.radius.is_finite() && self.radius >= 0.0 && self.length >= 0.0;
        (is_sound && span.from <= span.to).then_some(span)
    }
}

struct Ball {
    index: usize,
    sweep: Sweep,
    /// The last distance at which it was clear, and the next to try.
    clear: f64,
    ahead: f64,
    shortest: f64,
    /// The nearest distance at which it has touched.
    touching: Option<(f64, Touch)>,
}

impl Ball {
    fn center(&self) -> DVec3 {
        self.sweep.origin + self.ahead * self.sweep.direction
    }

    /// Takes what it touches ahead, or else how far it may go on. Returns whether it does.
    fn advance(&mut self, outcome: Result<f64, Touch>, tolerance: f64) -> bool {
        match outcome {
            Ok(_) => self.clear = self.ahead,
            Err(touch) => self.touching = Some((self.ahead, touch)),
        }
        if let Some((blocked, _)) = self.touching {
            self.ahead = self.clear.midpoint(blocked);
            return blocked - self.clear > tolerance && self.clear < self.ahead && self.ahead < blocked;
        }
        // Up to half of its radius, no step can take it through anything.
        let growth = if self.shortest < self.sweep.radius / 2.0 { GROWTH } else { GROWTH.powf(0.1) };
        self.shortest = tolerance.max(self.shortest * growth);
        self.ahead = (self.clear + outcome.unwrap_or(0.0).max(self.shortest)).min(self.sweep.length);
        self.clear < self.sweep.length
    }
}

impl PlacedSolid {
    /// How far each ball goes before it touches, and where it does. One that starts by touching goes nowhere.
    pub(crate) fn sweep(&self, sweeps: &[Sweep]) -> Vec<Option<(f64, Touch)>> {
        let (progress, bounds) = (Progress::new(), self.solid.clip.bounds.placed(self.pose.to_world));
        let enter = |(index, &sweep): (usize, &Sweep)| {
            let Span { from, to, .. } = sweep.span_near(bounds)?;
            Some(Ball {
                index,
                sweep: Sweep { length: to, ..sweep },
                clear: from,
                ahead: from,
                shortest: 0.0,
                touching: None,
            })
        };
        let mut balls: Vec<_> = sweeps.iter().enumerate().filter_map(enter).collect();
        let (mut probe, mut hits) = (self.world_probe(&progress), vec![None; sweeps.len()]);
        while !balls.is_empty() {
            // Far from the surface, a bound is enough.
            let bounds = probe.estimates(balls.iter().map(Ball::center)).into_iter().zip(&balls);
            let rooms: Vec<_> = bounds
                .map(|(found, ball)| {
                    Some(found.bound - ball.sweep.radius).filter(|&room| room > ball.sweep.radius)
                })
                .collect();
            let near = balls.iter().zip(&rooms).filter(|(_, room)| room.is_none());
            let mut touches =
                probe.contacts(&near.map(|(ball, _)| ball.center()).collect::<Vec<_>>()).into_iter();
            let mut rooms = rooms.into_iter();
            balls.retain_mut(|ball| {
                let radius = ball.sweep.radius;
                let outcome =
                    rooms.next().flatten().map(Ok).unwrap_or_else(|| match touches.next().flatten() {
                        Some(touch) if touch.distance < radius => Err(touch),
                        Some(touch) => Ok(TRUST * (touch.distance - radius)),
                        None => Ok(f64::INFINITY),
                    });
                let goes_on = ball.advance(outcome, (TOLERANCE * radius).max(probe.grain));
                hits[ball.index] = ball.touching.map(|(_, touch)| (ball.clear, touch));
                goes_on
            });
        }
        hits
    }
}
