//! Finding where rays meet the solid, a batch at a time.

use super::batch::Marched;
use super::exits;
use super::stepping::{Precision, SECONDARY_DETAIL, Scale, Stride};
use crate::Progress;
use crate::algebra::{BATCH, Packet, Row, Rows, Scalar, Vector, set_bits, with_lanes};
use crate::solid::clip::Span;
use crate::solid::sculpting::Accuracy;
use crate::solid::{Caster, Evaluator, Hit, Marching, Method, Ray, Solid};

/// The share of a batch that must still be on its way for the batch to go on.
const LEAST_BUSY: f64 = 0.6;

impl Solid {
    pub(crate) fn caster<'a>(
        &'a self,
        marching: Marching,
        in_f64: bool,
        progress: &'a Progress,
    ) -> Box<dyn Caster + 'a> {
        if in_f64 {
            return Box::new(Marcher::new(0.0, self, marching, progress));
        }
        with_lanes!(self.field.level, zero => {
            Box::new(Marcher::new(zero, self, marching, progress)) as Box<dyn Caster>
        })
    }
}

pub(super) struct Marcher<'a, T: Packet> {
    pub(super) evaluator: Evaluator<'a, T>,
    pub(super) marching: Marching,
    progress: &'a Progress,
    pub(super) scale: Scale<f64>,
    /// Then each ray stands for all that lies within its footprint.
    pub(super) has_beams: bool,
    /// Then rays start inside, and stop at the first point outside.
    pub(super) is_leaving: bool,
    pub(super) rays: Marched<Row<T::Scalar>>,
}

/// Two distances from the start of a ray's span, on either side of the surface.
#[derive(Clone, Copy)]
pub(super) struct Bracket {
    pub(super) ray: usize,
    pub(super) span: Span<f64>,
    pub(super) outside: f64,
    pub(super) inside: f64,
}

impl Bracket {
    #[inline(always)]
    pub(super) fn new(ray: usize, span: Span<f64>) -> Self {
        Self { ray, span, outside: 0.0, inside: 0.0 }
    }
}

impl<'a, T: Packet> Marcher<'a, T> {
    fn new(zero: T, solid: &'a Solid, marching: Marching, progress: &'a Progress) -> Self {
        let scale = Scale::new(solid.clip.cuboid(0.0), T::Scalar::EPSILON);
        let mut evaluator = Evaluator::new(zero, solid, progress);
        evaluator.accuracy = Accuracy::of(&solid.field, solid.detail > 0.0);
        Self {
            evaluator,
            marching,
            progress,
            scale,
            has_beams: false,
            is_leaving: false,
            rays: Marched::new(),
        }
    }

    fn is_along_the_ray(&self) -> bool {
        self.evaluator
            .accuracy
            .is_along_the_ray(&self.evaluator.solid.field.program, self.evaluator.zero.is_f64())
    }

    #[inline(always)]
    pub(super) fn shortest_step(&self, ray: &Ray, distance: f64) -> f64 {
        precision_of(ray).shortest_step(ray.footprint_at(distance), self.scale)
    }

    /// In the ray's own pixels.
    #[inline(always)]
    pub(super) fn detail(&self, ray: &Ray) -> f64 {
        let detail = self.evaluator.solid.detail * if ray.is_secondary { SECONDARY_DETAIL } else { 1.0 };
        if self.has_beams { 1.0 } else { detail }
    }

    /// `ray` with `bracket` as its latest step.
    #[inline(always)]
    pub(super) fn aimed(
        &self,
        ray: &Ray,
        &Bracket { span, outside, inside, .. }: &Bracket,
    ) -> Marched<T::Scalar> {
        let (end, footprint, detail) = (span.to - span.from, ray.footprint_at(span.from), self.detail(ray));
        let shortest = if self.has_beams {
            footprint.max(self.scale.least_step)
        } else {
            self.shortest_step(ray, span.from)
        };
        let length = match self.marching.method {
            // A ray that leaves a surface starts gently, and one that enters the bounds need not.
            Method::Distance if span.from + inside > 0.0 => end,
            Method::Distance => shortest * if ray.is_secondary { 1.0 } else { 4.0 },
            Method::Step | Method::Refined => {
                (end / f64::from(self.marching.steps)).max(self.scale.least_step)
            }
        };
        let cast = T::Scalar::from_f64;
        Marched {
            start: Vector::constant(cast(0.0), ray.at(span.from)),
            direction: Vector::constant(cast(0.0), ray.direction),
            behind: cast(outside),
            ahead: cast(inside),
            end: cast(end),
            length: cast(length),
            shortest: cast(shortest),
            detail: cast(detail * footprint),
            widening: cast(detail * ray.spread),
        }
    }

    /// The points at `distances` along the rays. The evaluator is told their details.
    #[inline(always)]
    pub(super) fn points(&mut self, distances: Row<T::Scalar>) -> Rows<T> {
        let (zero, rays, mut points) = (self.evaluator.zero, &self.rays, self.rays.start);
        for at in Row::places::<T>(self.evaluator.count) {
            let distance = zero.read(&distances, at);
            points.write(at, rays.direction.read(zero, at).scale_add(distance, rays.start.read(zero, at)));
            let detail = zero.read(&rays.widening, at).mul_add(distance, zero.read(&rays.detail, at));
            detail.write(&mut self.evaluator.details, at);
        }
        points
    }

    #[inline(always)]
    pub(super) fn sources(&mut self, distances: Row<T::Scalar>) -> Rows<T> {
        let mut points = self.points(distances);
        self.evaluator.undisplace(&mut points);
        points
    }

    /// Where each ray that meets the solid does so.
    fn find(&mut self, rays: &[Ray]) -> Vec<Bracket> {
        let clip = &self.evaluator.solid.clip;
        let mut waiting = Vec::with_capacity(rays.len());
        waiting.extend(rays.iter().enumerate().filter_map(|(n, ray)| Some(Bracket::new(n, clip.span(ray)?))));
        // A beam needs a bound for all directions, which saves nothing unless the rays would use it too.
        let shares_bounds = !self.is_along_the_ray();
        if self.marching.method == Method::Distance
            && shares_bounds
            && waiting.len() >= BATCH
            && !rays[0].is_secondary
        {
            waiting = self.skip_empty_space(rays, &waiting);
        }
        self.march(rays, &waiting)
    }

    /// Steps each ray that is `waiting`, from its `inside`, until that is so.
    ///
    /// Neighbours stay together, since a batch takes as long as its longest orbit. Once enough of a batch has
    /// ended, the rest wait to be joined with the rest of the next.
    pub(super) fn march(&mut self, rays: &[Ray], waiting: &[Bracket]) -> Vec<Bracket> {
        let longest_step = self.scale.longest_step(self.is_along_the_ray());
        self.evaluator.zero.vectorize(
            #[inline(always)]
            || {
                let (mut going, mut brackets) =
                    (Vec::with_capacity(waiting.len()), Vec::with_capacity(waiting.len()));
                for bracket in waiting {
                    going.push((bracket, self.aimed(&rays[bracket.ray], bracket)));
                }
                while !going.is_empty() {
                    let mut kept = 0;
                    for first in (0..going.len()).step_by(BATCH) {
                        let count = BATCH.min(going.len() - first);
                        for (place, (_, ray)) in going[first..][..count].iter().enumerate() {
                            self.rays.set(place, ray);
                        }
                        let mut busy = u64::MAX >> (BATCH - count);
                        while f64::from(busy.count_ones()) > LEAST_BUSY * count as f64 {
                            if self.progress.is_cancelled() {
                                return brackets;
                            }
                            self.evaluator.count = busy.ilog2() as usize + 1;
                            let (inside, has_ended) = self.advance(precision_of(&rays[0]), longest_step);
                            for place in set_bits(inside & busy) {
                                let (outside, inside) =
                                    (self.rays.behind[place].into(), self.rays.ahead[place].into());
                                brackets.push(Bracket { outside, inside, ..*going[first + place].0 });
                            }
                            busy &= !(inside | has_ended);
                        }
                        for place in set_bits(busy) {
                            let (bracket, ray) = going[first + place];
                            going[kept] = (bracket, self.rays.advanced(place, ray));
                            kept += 1;
                        }
                    }
                    going.truncate(kept);
                }
                brackets
            },
        )
    }

    /// Tries the points ahead, and moves on from those that are outside. Returns which are inside,
    /// and which were their ray's last.
    #[inline(always)]
    fn advance(&mut self, precision: Precision, longest_step: f64) -> (u64, u64) {
        let (zero, count, sources) =
            (self.evaluator.zero, self.evaluator.count, self.sources(self.rays.ahead));
        let (rays, mut inside, mut has_ended) = (&mut self.rays, 0, 0);
        if self.marching.method != Method::Distance || self.is_leaving {
            inside = self.evaluator.contains(&sources) ^ if self.is_leaving { u64::MAX } else { 0 };
            let longest = zero.constant(exits::LONGEST_STEP * self.scale.side);
            for at in Row::places::<T>(count) {
                if self.is_leaving {
                    zero.read(&rays.length, at)
                        .times(exits::GROWTH)
                        .lesser(longest)
                        .write(&mut rays.length, at);
                }
                has_ended |= rays.move_on(zero, at, zero.mask(inside >> at));
            }
            return (inside, has_ended);
        }
        let bounds = self.evaluator.strides(&sources, &rays.direction);
        for at in Row::places::<T>(count) {
            let (length, shortest) = (zero.read(&rays.length, at), zero.read(&rays.shortest, at));
            let mut stride = Stride { length, shortest, growth: zero.constant(precision.growth) };
            let bound = zero.read(&bounds, at) * self.evaluator.surface.step_scale;
            let is_inside =
                bound.less(if self.has_beams { zero.read(&self.evaluator.details, at) } else { zero });
            stride.adjust(bound.times(precision.boldness), zero.constant(longest_step));
            stride.length.write(&mut rays.length, at);
            stride.shortest.write(&mut rays.shortest, at);
            inside |= T::bits(is_inside) << at;
            has_ended |= rays.move_on(zero, at, is_inside);
        }
        (inside, has_ended)
    }
}

impl<T: Packet> Caster for Marcher<'_, T> {
    fn hits(&mut self, rays: &[Ray]) -> Vec<Option<Hit>> {
        let mut hits = vec![None; rays.len()];
        for brackets in self.find(rays).chunks(BATCH) {
            if !self.progress.is_cancelled() {
                self.evaluator.zero.vectorize(
                    #[inline(always)]
                    || self.describe(rays, brackets, &mut hits),
                );
            }
        }
        hits
    }

    fn are_blocked(&mut self, rays: &[Ray]) -> Vec<bool> {
        let mut blocked = vec![false; rays.len()];
        self.find(rays).iter().for_each(|bracket| blocked[bracket.ray] = true);
        blocked
    }

    fn exits(&mut self, rays: &[Ray]) -> Vec<Option<Hit>> {
        self.find_exits(rays)
    }
}

#[inline(always)]
fn precision_of(ray: &Ray) -> Precision {
    if ray.is_secondary { Precision::SECONDARY } else { Precision::PICTURE }
}
