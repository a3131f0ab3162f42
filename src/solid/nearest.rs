//! The search for the closest point of a solid's surface.
//!
//! Each round tries a batch of points around the most promising one so far. A point promises its distance from
//! the start plus the estimate of what is left, which leads to specks that samples alone would miss. Only a
//! point that is really on the other side is an answer, so the result is never too short.

use std::sync::LazyLock;

use glam::{DVec3, Vec3};

use super::sculpting::Accuracy;
use super::{Evaluator, Pose};
use crate::algebra::{BATCH, Packet, Row, Rows, Vector};
use crate::support::random::Rng;

const PATTERNS: usize = 32;
/// A search that has found nothing by then gives up.
const MOST_ROUNDS: usize = 256;
/// What is left to go is taken to be this many times its estimate.
const DOUBT: f64 = 1.5;

/// Batches of points in the unit ball.
static BALLS: LazyLock<[[Vec3; BATCH]; PATTERNS]> = LazyLock::new(|| {
    let mut rng = Rng::new(0, 0);
    [(); PATTERNS].map(|()| [(); BATCH].map(|()| rng.in_ball(3).truncate().as_vec3()))
});

/// Places are in the world, and from the start.
pub(super) struct Search<'e, 'a, T: Packet> {
    evaluator: &'e mut Evaluator<'a, T>,
    pose: &'e Pose,
    /// In the solid's space.
    start: DVec3,
    is_inside: bool,
    /// The closest point on the other side, and the most promising point, each with its distance.
    found: (f64, DVec3),
    promising: (f64, DVec3),
    rounds: usize,
}

impl<'e, 'a, T: Packet> Search<'e, 'a, T> {
    /// From `point` of the world, the way to the closest point on the other side of the surface.
    pub(super) fn run(
        evaluator: &'e mut Evaluator<'a, T>,
        pose: &'e Pose,
        point: DVec3,
        is_inside: bool,
    ) -> Option<DVec3> {
        let solid = evaluator.solid;
        evaluator.accuracy = Accuracy::of(&solid.field, true);
        let (start, nothing) = (pose.to_local.transform_point3(point), (f64::INFINITY, DVec3::ZERO));
        let mut search =
            Self { evaluator, pose, start, is_inside, found: nothing, promising: nothing, rounds: 0 };
        let bounds = solid.clip.bounds.placed(pose.to_world);
        let whole = (bounds.center() - point, bounds.size().length() / 2.0);
        // An estimate says little of what lies beyond a jump, and little of the depth inside.
        let is_blind =
            is_inside || solid.field.behaviour().jumps > 0.0 || solid.field.program.step.settles.is_some();
        let (surveys, rounds, shrink) = if is_blind { (24, 16, 0.75) } else { (3, 8, 0.6) };
        while search.rounds < MOST_ROUNDS {
            for _ in 0..surveys {
                let within = search.promising.0;
                search.try_around(if within < whole.1 { (DVec3::ZERO, within) } else { whole });
            }
            let mut radius = 0.6 * search.promising.0.min(whole.1);
            for _ in 0..rounds {
                search.try_around((search.promising.1, radius));
                radius *= shrink;
            }
            // A speck is smaller than the balls so far, and what promised one in vain is forgotten.
            while search.found.0 > 1.02 * search.promising.0 && radius > 1e-6 * whole.1 {
                search.try_around((search.promising.1, radius));
                radius *= shrink;
            }
            if search.found.0.is_finite() {
                break;
            }
            search.promising = nothing;
        }
        search.found.0.is_finite().then_some(())?;
        for nearest in [0.0, 1.0 - 1.0 / BATCH as f64] {
            search.try_the_way(nearest);
        }
        Some(search.found.1)
    }

    fn try_around(&mut self, (center, radius): (DVec3, f64)) {
        let mut ways = Vector::default();
        for (n, point) in BALLS[self.rounds % PATTERNS].iter().enumerate() {
            // Later rounds are not to try the same points again.
            let point = if (self.rounds / PATTERNS).is_multiple_of(2) { *point } else { -*point };
            ways.set(n, center + radius * point.as_dvec3());
        }
        self.try_all(ways);
    }

    /// Points on the straight way to what was found, from this share of it on.
    fn try_the_way(&mut self, from: f64) {
        let mut ways = Vector::default();
        for n in 0..BATCH {
            ways.set(n, self.found.1 * (from + (1.0 - from) * n as f64 / BATCH as f64));
        }
        self.try_all(ways);
    }

    fn try_all(&mut self, mut ways: Rows<T>) {
        let (zero, clip) = (self.evaluator.zero, &self.evaluator.solid.clip);
        zero.vectorize(
            #[inline(always)]
            || {
                self.rounds += 1;
                let (start, mut points) = (Vector::constant(zero, self.start), ways);
                for at in Row::places::<T>(BATCH) {
                    let mut point = ways.read(zero, at).transformed(self.pose.to_local.matrix3) + start;
                    if !self.is_inside {
                        point = clip.pulled_in(point);
                        ways.write(at, (point - start).transformed(self.pose.to_world.matrix3));
                    }
                    points.write(at, point);
                }
                let mut sources = points;
                self.evaluator.undisplace(&mut sources);
                // The rough estimate has no depth, and a solid's inside is searched by samples alone.
                let estimates = self.evaluator.rough_distances(&sources, None).estimate;
                let (mut found, mut promises, far) =
                    (Row::default(), Row::default(), zero.constant(f32::MAX.into()));
                for at in Row::places::<T>(BATCH) {
                    let (length, clearance) =
                        (ways.read(zero, at).length(), clip.clearance(points.read(zero, at)));
                    let estimate = T::select(
                        clearance.is_negative(),
                        zero.read(&estimates, at).greater(-clearance),
                        zero.read(&estimates, at),
                    );
                    let (has_crossed, left) = match self.is_inside {
                        true => (!estimate.is_negative(), far),
                        false => (estimate.is_negative(), estimate.times(DOUBT * self.pose.least_scale)),
                    };
                    T::select(has_crossed, length, far).write(&mut found, at);
                    T::select(has_crossed, length, length + left).write(&mut promises, at);
                }
                for (best, lengths) in [(&mut self.found, found), (&mut self.promising, promises)] {
                    for (n, length) in lengths.into_iter().map(Into::into).enumerate() {
                        if length < best.0.min(1e38) {
                            *best = (length, ways.get(n));
                        }
                    }
                }
            },
        );
    }
}
