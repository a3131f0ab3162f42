//! The closest points of the surface to many points at once, quickly enough for physics.
//!
//! From outside, a point descends along its estimate's normal until it is on the surface. From inside, where
//! estimates say little, it first looks for a short way out. Either then slides along the surface towards the
//! foot of its perpendicular. Each round asks one question for all of the points that are still on their way.

use glam::{DMat3, DVec3};

use super::PlacedSolid;
use super::nearest::BALLS;
use crate::Progress;
use crate::algebra::BATCH;
use crate::solid::{Pose, Probe};

/// A descent ends when its estimate is this share of the way that it has come.
const ARRIVED: f64 = 0.04;
const MOST_STEPS: usize = 48;
const SLIDES: usize = 2;
const STEPS_AFTER_A_SLIDE: usize = 4;
/// A slide is given up when it is this many times as far away as the closest point so far.
const FARTHEST: f64 = 1.05;
/// The sine of the slant at which a way is square enough to the surface.
const SQUARE: f64 = 0.05;
/// A way out is first sought this many times as far as the last, and then shortened in so many rounds.
const GROWTH: f64 = 1.6;
const SHORTENINGS: usize = 14;
/// A way out to another side is tried at this share of the length.
const ELSEWHERE: f64 = 0.6;

/// The point of the surface that is closest to another, in the world.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Touch {
    pub(crate) point: DVec3,
    pub(crate) normal: DVec3,
    /// It is negative inside.
    pub(crate) distance: f64,
}

/// A solid's answers, in the world's units.
pub(super) struct WorldProbe<'a> {
    placed: &'a PlacedSolid,
    probe: Box<dyn Probe + 'a>,
    for_normals: DMat3,
    /// The least length that the numbers can tell from none.
    pub(super) grain: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Estimate {
    distance: f64,
    pub(super) bound: f64,
    normal: DVec3,
}

struct Seeker {
    start: DVec3,
    is_inside: bool,
    /// Where the next estimate is wanted, and the last place that was outside.
    at: DVec3,
    outside: DVec3,
    /// The closest point of the surface so far, how far off that is, and the normal just outside it.
    foot: DVec3,
    length: f64,
    normal: DVec3,
}

impl Seeker {
    /// Takes the estimate at its place, and moves on. Returns whether it has farther to go.
    #[inline]
    fn step(&mut self, Estimate { distance, normal, .. }: Estimate, grain: f64) -> bool {
        if distance < 0.0 {
            self.at = self.at.midpoint(self.outside);
            return true;
        }
        (self.outside, self.at) = (self.at, self.at - distance * normal);
        let length = self.start.distance(self.at);
        let has_arrived = distance <= ARRIVED * length + grain;
        if has_arrived && length < self.length {
            (self.foot, self.length, self.normal) = (self.at, length, normal);
        }
        !has_arrived && length < FARTHEST * self.length
    }

    /// Aims just off the surface, towards the foot of the perpendicular. Returns whether that is worth it.
    #[inline]
    fn slide(&mut self, share: f64) -> bool {
        let way = self.start - self.foot;
        let along = way.reject_from_normalized(self.normal);
        self.at = self.foot + share * (along + 0.2 * along.length() * self.normal);
        self.outside = if self.is_inside { self.at + way.length() * self.normal } else { self.start };
        along.length_squared() > SQUARE * SQUARE * way.length_squared()
    }
}

/// From a seeker that is inside.
#[derive(Clone, Copy)]
struct WayOut {
    seeker: usize,
    start: DVec3,
    direction: DVec3,
    length: f64,
}

impl WayOut {
    #[inline]
    fn end(&self) -> DVec3 {
        self.start + self.length * self.direction
    }

    #[inline]
    fn changed(self, turn: DVec3, growth: f64) -> Self {
        Self {
            direction: (self.direction + turn).normalize_or(self.direction),
            length: growth * self.length,
            ..self
        }
    }
}

impl PlacedSolid {
    /// `None` for a point that is not finite, and where no part of the solid is found.
    pub(crate) fn contacts(&self, points: &[DVec3]) -> Vec<Option<Touch>> {
        self.world_probe(&Progress::new()).contacts(points)
    }

    pub(super) fn world_probe<'a>(&'a self, progress: &'a Progress) -> WorldProbe<'a> {
        let (in_f64, Pose { to_local, least_scale, .. }) = (self.needs_f64(), self.pose);
        let epsilon = if in_f64 { 1e-12 } else { 8.0 * f64::from(f32::EPSILON) };
        WorldProbe {
            placed: self,
            probe: self.solid.probe(in_f64, progress),
            for_normals: to_local.matrix3.transpose(),
            grain: epsilon * self.solid.clip.bounds.reach() * least_scale,
        }
    }
}

impl WorldProbe<'_> {
    fn localised(&self, points: impl Iterator<Item = DVec3>) -> Vec<DVec3> {
        points.map(|point| self.placed.pose.to_local.transform_point3(point)).collect()
    }

    pub(super) fn estimates(&mut self, points: impl Iterator<Item = DVec3>) -> Vec<Estimate> {
        let (found, least_scale) =
            (self.probe.distances(&self.localised(points)), self.placed.pose.least_scale);
        let in_the_world = found.into_iter().map(|found| {
            let gradient = self.for_normals * DVec3::from(found.normal.0);
            let scale =
                Some(gradient.length_recip()).filter(|scale| scale.is_finite()).unwrap_or(least_scale);
            Estimate {
                distance: found.estimate * scale,
                bound: found.bound * least_scale,
                normal: gradient * scale,
            }
        });
        in_the_world.collect()
    }

    pub(super) fn contacts(&mut self, points: &[DVec3]) -> Vec<Option<Touch>> {
        let starts = || points.iter().copied().filter(|point| point.is_finite());
        let (mut seekers, mut going, mut buried) = (Vec::with_capacity(points.len()), Vec::new(), Vec::new());
        for (n, (start, first)) in starts().zip(self.estimates(starts())).enumerate() {
            let (is_inside, normal, length) = (first.distance < 0.0, first.normal, f64::INFINITY);
            let mut seeker =
                Seeker { start, is_inside, at: start, outside: start, foot: start, length, normal };
            if is_inside {
                let length = (-first.distance).max(100.0 * self.grain);
                buried.push(WayOut { seeker: n, start, direction: normal.normalize_or(DVec3::Y), length });
            } else if seeker.step(first, self.grain) {
                going.push(n);
            }
            seekers.push(seeker);
        }
        self.find_ways_out(&mut buried);
        for (way, found) in buried.iter().zip(self.estimates(buried.iter().map(WayOut::end))) {
            let seeker = &mut seekers[way.seeker];
            (seeker.foot, seeker.length, seeker.normal) = (way.end(), way.length, found.normal);
        }
        self.descend(&mut seekers, going, MOST_STEPS);
        for round in 0..SLIDES {
            let sliding =
                (0..seekers.len()).filter(|&n| seekers[n].slide(0.6f64.powi(round as i32 + 1))).collect();
            self.descend(&mut seekers, sliding, STEPS_AFTER_A_SLIDE);
        }
        let mut touches = seekers.iter().map(|seeker| self.touch(seeker));
        points.iter().map(|point| point.is_finite().then(|| touches.next()).flatten().flatten()).collect()
    }

    fn descend(&mut self, seekers: &mut [Seeker], mut going: Vec<usize>, most_steps: usize) {
        for _ in 0..most_steps {
            if going.is_empty() {
                break;
            }
            let mut found = self.estimates(going.iter().map(|&n| seekers[n].at)).into_iter();
            going.retain(|&n| found.next().is_some_and(|found| seekers[n].step(found, self.grain)));
        }
    }

    /// Turns the first guess of each way into a short one that ends outside.
    fn find_ways_out(&mut self, ways: &mut [WayOut]) {
        let turn = |round: usize, by: f64| by * BALLS[0].get(round % BATCH).normalize();
        let mut going: Vec<_> = (0..ways.len()).collect();
        // The bounds end every way, unless its numbers are not finite.
        for round in 0..2 * BATCH {
            if going.is_empty() {
                break;
            }
            let (turn, growth) =
                if round % 2 == 0 { (DVec3::ZERO, GROWTH) } else { (turn(round / 2, 1.2), 1.0) };
            going.iter().for_each(|&n| ways[n].length *= growth);
            let mut outcomes = self.tried(going.iter().map(|&n| ways[n].changed(turn, 1.0))).into_iter();
            going.retain(|&n| outcomes.next().flatten().map(|way| ways[n] = way).is_none());
        }
        if ways.is_empty() {
            return;
        }
        // Shortening only tilts a way, and a much shorter one may lie to another side.
        for direction in DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
            self.shorten(ways, |way| WayOut { direction, length: ELSEWHERE * way.length, ..way });
        }
        for round in 0..SHORTENINGS {
            let by = 0.9 * 0.88f64.powi(round as i32);
            let (turn, share) = if round % 4 == 0 {
                (DVec3::ZERO, 0.3 * by * by)
            } else {
                (turn(BATCH - round, by), 0.15 * by)
            };
            self.shorten(ways, |way| way.changed(turn, 1.0 - share));
        }
    }

    fn shorten(&mut self, ways: &mut [WayOut], shorter: impl Fn(WayOut) -> WayOut) {
        let outcomes = self.tried(ways.iter().copied().map(shorter));
        ways.iter_mut().zip(outcomes).for_each(|(way, shorter)| *way = shorter.unwrap_or(*way));
    }

    /// Those of `ways` that end outside.
    fn tried(&mut self, ways: impl Iterator<Item = WayOut>) -> Vec<Option<WayOut>> {
        let ways: Vec<_> = ways.collect();
        let inside = self.probe.are_inside(&self.localised(ways.iter().map(WayOut::end)));
        ways.into_iter().zip(inside).map(|(way, is_inside)| (!is_inside).then_some(way)).collect()
    }

    /// Where estimates led nowhere, the slow search has the last word.
    fn touch(&self, &Seeker { start, is_inside, foot, length, normal, .. }: &Seeker) -> Option<Touch> {
        let side = if is_inside { -1.0 } else { 1.0 };
        if length.is_finite() {
            let normal = if length > 4.0 * self.grain { side * (start - foot) } else { normal };
            return Some(Touch {
                point: foot,
                normal: normal.normalize_or(DVec3::Y),
                distance: side * length,
            });
        }
        let found = self.placed.closest(start, is_inside)?;
        Some(Touch {
            point: start - found.distance * found.normal,
            normal: found.normal,
            distance: found.distance,
        })
    }
}
