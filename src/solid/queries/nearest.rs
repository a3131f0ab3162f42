//! The search for the closest point of a solid's surface.
//!
//! Each round tries a batch of points: all over the ball that is left to search, or around the best point so
//! far. Plain samples are cheap, and find whatever has some volume. Estimates then lead to the specks and
//! sheets that those miss. An answer is a point on the other side, or for dust, one where the estimate all but
//! vanishes.

use std::sync::LazyLock;

use glam::DVec3;

use crate::Bounds;
use crate::algebra::{BATCH, Packet, Points, Row, Vector, set_bits};
use crate::solid::sculpting::Accuracy;
use crate::solid::{Evaluator, Pose};
use crate::support::random::Rng;

const PATTERNS: usize = 127;
/// A search that has found nothing by then gives up.
const MOST_ATTEMPTS: usize = 32;
/// Any formula but z² + c is likely to have specks that no estimate leads to, and gets this many at the least.
const ATTEMPTS_FOR_SPECKS: usize = 4;
/// Where nothing has any volume, a point this near to the set will do, as a share of the bounds.
const SPECK: f64 = 1e-5;
/// It stands for no distance, and is finite in `f32`.
const NOWHERE: f64 = 1e30;

/// Batches of points in the unit ball.
pub(super) static BALLS: LazyLock<Vec<Vector<Row>>> = LazyLock::new(|| {
    let (mut rng, mut balls) = (Rng::new(0, 0), vec![Vector::default(); PATTERNS]);
    for ball in &mut balls {
        (0..BATCH).for_each(|n| ball.set(n, rng.in_ball(3).truncate()));
    }
    balls
});

/// A point, by the `way` to it from the start, in the world.
#[derive(Clone, Copy)]
struct Lead {
    way: DVec3,
    length: f64,
    /// The estimate of its distance from the other side.
    left: f64,
}

impl Lead {
    const NONE: Self = Self { way: DVec3::ZERO, length: NOWHERE, left: 0.0 };

    fn promise(&self, doubt: f64) -> f64 {
        self.length + doubt * self.left
    }
}

pub(super) struct Search<'e, 'a, T: Packet> {
    evaluator: &'e mut Evaluator<'a, T>,
    pose: &'e Pose,
    /// In the solid's space.
    start: DVec3,
    is_inside: bool,
    /// The box of the ways that are worth trying.
    room: Bounds,
    /// The closest point on the other side, and the most promising one.
    found: Lead,
    lead: Lead,
    /// What is left counts this many times. That grows, which draws the lead to the surface.
    doubt: f64,
    /// The length of the last find whose surroundings were searched.
    refined: f64,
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
        let (solid, start) = (evaluator.solid, pose.to_local.transform_point3(point));
        let bounds = solid.clip.bounds.placed(pose.to_world);
        // From inside, the way out may be through a face.
        let room = Bounds::new(bounds.min - point, bounds.max - point)
            .grown(bounds.size() * if is_inside { 0.1 } else { 0.0 });
        let mut search = Self {
            evaluator,
            pose,
            start,
            is_inside,
            room,
            found: Lead::NONE,
            lead: Lead::NONE,
            doubt: 1.0,
            refined: NOWHERE,
            rounds: 0,
        };
        // An estimate says nothing of what lies beyond a jump, and little of the depth inside.
        let is_blind =
            is_inside || solid.field.behaviour().jumps > 0.0 || solid.field.program.step.settles.is_some();
        let effort = match (is_blind, solid.field.program.has_classical_estimate()) {
            (true, _) => MOST_ATTEMPTS,
            (_, false) => ATTEMPTS_FOR_SPECKS,
            (_, true) => 1,
        };
        let mut speck = Lead::NONE;
        for attempt in 0..MOST_ATTEMPTS {
            search.sample(4);
            if !is_inside && (attempt == 0 || search.found.length == NOWHERE) {
                search.follow_estimates();
                if !is_blind
                    && search.lead.left < SPECK * bounds.size().length()
                    && search.lead.length < speck.length
                {
                    speck = search.lead;
                }
                search.sample(2);
            }
            if attempt + 1 >= effort && search.found.length < NOWHERE {
                search.try_the_way();
                return Some(search.found.way);
            }
        }
        (speck.length < NOWHERE).then_some(speck.way)
    }

    fn sample(&mut self, surveys: usize) {
        (self.evaluator.accuracy, self.lead) = (Accuracy::of(&self.evaluator.solid.field, false), self.found);
        (0..surveys).for_each(|_| self.survey(self.found.length));
        let (size, mut share) = (self.room.size().length(), 0.6);
        while self.found.length < self.refined && share > 0.1 {
            let last = self.found.length;
            self.try_around(self.found.way, share * last.min(size));
            // While the point moves far, it has not yet reached the closest part.
            share *= if self.found.length < (1.0 - 0.4 * share) * last { 1.0 } else { 0.55 };
        }
        self.refined = self.found.length;
    }

    fn follow_estimates(&mut self) {
        self.evaluator.accuracy = Accuracy::of(&self.evaluator.solid.field, true);
        (self.lead, self.doubt) = (self.found, 1.5);
        self.survey(self.found.length);
        let most = if self.found.length < NOWHERE { 6 } else { 32 };
        for _ in 0..most {
            if self.lead.left == 0.0 {
                break;
            }
            self.try_around(self.lead.way, 2.0 * self.lead.left);
            self.doubt *= 1.2;
        }
    }

    /// Tries all of the room that lies `within` this of the start.
    fn survey(&mut self, within: f64) {
        let nearest = DVec3::ZERO.clamp(self.room.min, self.room.max);
        let reach =
            (within * within - nearest.length_squared() + nearest * nearest).max(DVec3::ZERO).map(f64::sqrt);
        let part = self.room.within(Bounds::new(-reach, reach));
        // A ball must be larger to fill the corners of a box.
        let growth = if part.min == -reach && part.max == reach { 1.0 } else { 1.3 };
        self.try_all(&BALLS[self.rounds % PATTERNS], part.center(), growth * part.size() / 2.0);
    }

    fn try_around(&mut self, center: DVec3, radius: f64) {
        self.try_all(&BALLS[self.rounds % PATTERNS], center, DVec3::splat(radius));
    }

    /// The last tenth of the straight way to what was found.
    fn try_the_way(&mut self) {
        let shares = Row::from_fn(|n| 1.0 - 0.1 * (n as f32 / BATCH as f32).powi(2));
        self.try_all(&Vector([shares; 3]), DVec3::ZERO, self.found.way);
    }

    fn try_all(&mut self, Vector(pattern): &Vector<Row>, center: DVec3, scale: DVec3) {
        let (zero, clip) = (self.evaluator.zero, &self.evaluator.solid.clip);
        zero.vectorize(
            #[inline(always)]
            || {
                self.rounds += 1;
                let (start, center, scale) = (
                    Vector::constant(zero, self.start),
                    Vector::constant(zero, center),
                    Vector::constant(zero, scale),
                );
                let (mut ways, mut points) = (Vector::default(), Vector::default());
                for at in Row::places::<T>(BATCH) {
                    let mut way = Vector(Points(pattern.each_ref()).load(zero, at)) * scale + center;
                    let mut point = way.transformed(self.pose.to_local.matrix3) + start;
                    if !self.is_inside {
                        point = clip.pulled_in(point);
                        way = (point - start).transformed(self.pose.to_world.matrix3);
                    }
                    ways.write(at, way);
                    points.write(at, point);
                }
                let mut sources = points;
                self.evaluator.undisplace(&mut sources);
                let estimates = self.evaluator.rough_distances(&sources, None).estimate;
                let (mut lengths, mut lefts, mut closer, mut better) = (Row::default(), Row::default(), 0, 0);
                for at in Row::places::<T>(BATCH) {
                    let (length, clearance) =
                        (ways.read(zero, at).length(), clip.clearance(points.read(zero, at)));
                    let estimate = zero.read(&estimates, at);
                    let estimate = T::select(clearance.is_negative(), estimate.greater(-clearance), estimate);
                    let has_crossed =
                        if self.is_inside { !estimate.is_negative() } else { estimate.is_negative() };
                    let left = T::select(has_crossed, zero, estimate.abs().times(self.pose.least_scale));
                    closer |= T::bits(has_crossed & length.less(zero.constant(self.found.length))) << at;
                    better |= T::bits(
                        (length + left.times(self.doubt)).less(zero.constant(self.lead.promise(self.doubt))),
                    ) << at;
                    length.write(&mut lengths, at);
                    left.write(&mut lefts, at);
                }
                if self.evaluator.accuracy == Accuracy::Side {
                    better = 0;
                }
                for (best, places) in [(&mut self.found, closer), (&mut self.lead, better)] {
                    let leads = set_bits(places).map(|n| Lead {
                        way: ways.get(n),
                        length: lengths[n].into(),
                        left: lefts[n].into(),
                    });
                    *best = leads
                        .min_by(|one, other| one.promise(self.doubt).total_cmp(&other.promise(self.doubt)))
                        .unwrap_or(*best);
                }
            },
        );
    }
}
