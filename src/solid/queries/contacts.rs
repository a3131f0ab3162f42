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
const MOST_STEPS: usize = 32;
const SLIDES: usize = 2;
const STEPS_AFTER_A_SLIDE: usize = 3;
/// The sine of the slant at which a way is square enough to the surface.
const SQUARE: f64 = 0.05;
/// What is left to go counts this much more, so that later steps count for more.
const DOUBT: f64 = 0.6;
/// A way out is first sought this many times as far as the last, and then shortened in so many rounds.
const GROWTH: f64 = 1.6;
const SHORTENINGS: usize = 20;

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
    /// The best point so far, the normal just off it, and how far off that was.
    foot: DVec3,
    normal: DVec3,
    left: f64,
    /// The length of the way to the foot, with the doubt in it.
    promise: f64,
}

impl Seeker {
    /// Takes the estimate at its place, and moves on. Returns whether it has farther to go.
    fn step(&mut self, Estimate { distance, normal, .. }: Estimate, grain: f64) -> bool {
        if distance < 0.0 {
            self.at = self.at.midpoint(self.outside);
            return true;
        }
        (self.outside, self.at) = (self.at, self.at - distance * normal);
        let length = self.start.distance(self.at);
        if length + DOUBT * distance < self.promise {
            (self.foot, self.normal, self.left) = (self.at, normal, distance);
            self.promise = length + DOUBT * distance;
        }
        distance > ARRIVED * length + grain
    }

    /// Aims just off the surface, towards the foot of the perpendicular. Returns whether that is worth it.
    fn slide(&mut self, share: f64) -> bool {
        let way = self.start - self.foot;
        let along = way.reject_from_normalized(self.normal);
        self.at = self.foot + share * (along + 0.2 * along.length() * self.normal);
        self.outside = if self.is_inside { self.at + way.length() * self.normal } else { self.start };
        along.length_squared() > SQUARE * SQUARE * way.length_squared()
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
            let (is_inside, left, promise) = (first.distance < 0.0, f64::INFINITY, f64::INFINITY);
            let mut seeker = Seeker {
                start,
                is_inside,
                at: start,
                outside: start,
                foot: start,
                normal: first.normal,
                left,
                promise,
            };
            if is_inside {
                buried.push((
                    n,
                    first.distance.min(-100.0 * self.grain) * -first.normal.normalize_or(DVec3::Y),
                ));
            } else if seeker.step(first, self.grain) {
                going.push(n);
            }
            seekers.push(seeker);
        }
        self.find_ways_out(&seekers, &mut buried);
        for (n, way) in buried {
            let seeker = &mut seekers[n];
            (seeker.at, seeker.foot) = (seeker.start + way, seeker.start + way);
            (seeker.outside, seeker.left, seeker.promise) = (seeker.at, 0.0, way.length());
        }
        self.descend(&mut seekers, going, MOST_STEPS);
        let all = 0..seekers.len();
        let emerged = all.clone().filter(|&n| seekers[n].is_inside).collect();
        self.descend(&mut seekers, emerged, 1);
        for round in 0..SLIDES {
            let sliding = all.clone().filter(|&n| seekers[n].slide(0.6f64.powi(round as i32 + 1))).collect();
            self.descend(&mut seekers, sliding, STEPS_AFTER_A_SLIDE);
        }
        let mut touches = seekers.iter().map(|seeker| self.touch(seeker));
        points.iter().map(|point| point.is_finite().then(|| touches.next()).flatten().flatten()).collect()
    }

    fn descend(&mut self, seekers: &mut [Seeker], mut going: Vec<usize>, most_steps: usize) {
        for _ in 0..most_steps {
            let mut found = self.estimates(going.iter().map(|&n| seekers[n].at)).into_iter();
            going.retain(|&n| found.next().is_some_and(|found| seekers[n].step(found, self.grain)));
        }
    }

    /// Turns the first guess of each way into a short one that ends outside.
    fn find_ways_out(&mut self, seekers: &[Seeker], ways: &mut [(usize, DVec3)]) {
        let turned = |way: DVec3, round: usize, by: f64| {
            way.length()
                * (way.normalize_or_zero() + by * BALLS[0].get(round % BATCH).normalize()).normalize_or_zero()
        };
        let mut going: Vec<_> = (0..ways.len()).collect();
        // The bounds end every way, unless its numbers are not finite.
        for round in 0..BATCH {
            going.iter().for_each(|&k| ways[k].1 *= GROWTH);
            for by in [0.0, 1.2] {
                let tried: Vec<_> = going.iter().map(|&k| turned(ways[k].1, round, by)).collect();
                let ends =
                    self.localised(going.iter().zip(&tried).map(|(&k, &way)| seekers[ways[k].0].start + way));
                let mut outcomes = self.probe.are_inside(&ends).into_iter().zip(tried);
                going.retain(|&k| match outcomes.next() {
                    Some((false, way)) => (ways[k].1 = way, false).1,
                    _ => true,
                });
            }
        }
        for round in 0..SHORTENINGS {
            let by = 0.9 * 0.9f64.powi(round as i32);
            let shorter = |way: DVec3| match round % 4 {
                0 => way * (1.0 - 0.3 * by * by),
                _ => turned(way, BATCH - round, by) * (1.0 - 0.15 * by),
            };
            let tried: Vec<_> = ways.iter().map(|&(_, way)| shorter(way)).collect();
            let ends = self.localised(ways.iter().zip(&tried).map(|(&(n, _), &way)| seekers[n].start + way));
            for (((_, way), tried), is_inside) in ways.iter_mut().zip(tried).zip(self.probe.are_inside(&ends))
            {
                *way = if is_inside { *way } else { tried };
            }
        }
    }

    /// Where estimates led nowhere, the slow search has the last word.
    fn touch(&self, &Seeker { start, is_inside, foot, normal, left, .. }: &Seeker) -> Option<Touch> {
        let (side, length) = (if is_inside { -1.0 } else { 1.0 }, start.distance(foot));
        if left <= 4.0 * (ARRIVED * length + self.grain) {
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
