//! Finding where rays meet the solid, in vectors.

use super::clip::Span;
use super::stepping::{Precision, Scale, Stride};
use super::{Caster, Evaluator, Hit, Marching, Method, Ray, Solid};
use crate::Progress;
use crate::algebra::{Packet, Vector};
use crate::field::{BATCH, GROUP, Group, with_lanes};
use crate::surface::Spot;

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

struct Marcher<'a, T> {
    zero: T,
    evaluator: Evaluator<'a, T>,
    marching: Marching,
    progress: &'a Progress,
    scale: Scale<f64>,
    longest_step: f64,
}

/// Two distances from the start of a ray's span, on either side of the surface.
#[derive(Clone, Copy)]
struct Bracket {
    ray: usize,
    span: Span<f64>,
    outside: f64,
    inside: f64,
}

/// A ray in each lane. Distances are from where it enters the bounds, which keeps them precise.
struct RayGroup<T> {
    start: Group<T>,
    direction: Group<T>,
    /// The last distance known to be outside, and the next to try.
    behind: [T; GROUP],
    ahead: [T; GROUP],
    end: [T; GROUP],
    strides: [Stride<T>; GROUP],
}

impl<T: Packet> RayGroup<T> {
    #[inline(always)]
    fn new(zero: T) -> Self {
        let (points, numbers) = ([Vector([zero; 3]); GROUP], [zero; GROUP]);
        Self {
            start: points,
            direction: points,
            behind: numbers,
            ahead: numbers,
            end: numbers,
            strides: [Stride { length: zero, shortest: zero, growth: zero }; GROUP],
        }
    }

    #[inline(always)]
    fn aim(&mut self, place: usize, ray: &Ray, span: &Span<f64>, behind: f64, ahead: f64) {
        let (slot, lane) = (place / T::LANES, place % T::LANES);
        self.start[slot].set_lane(lane, ray.at(span.from));
        self.direction[slot].set_lane(lane, ray.direction);
        self.behind[slot].set_lane(lane, behind);
        self.ahead[slot].set_lane(lane, ahead);
    }

    #[inline(always)]
    fn points(&self, distances: &[T; GROUP]) -> Group<T> {
        let mut points = self.start;
        for slot in 0..GROUP {
            points[slot] = self.direction[slot].scale_add(distances[slot], self.start[slot]);
        }
        points
    }
}

impl<'a, T: Packet> Marcher<'a, T> {
    const PLACES: usize = GROUP * T::LANES;

    fn new(zero: T, solid: &'a Solid, marching: Marching, progress: &'a Progress) -> Self {
        let scale = Scale::new(
            solid.clip.cuboid(0.0),
            if T::LANES == 1 { f64::EPSILON } else { f32::EPSILON.into() },
        );
        let evaluator = Evaluator::new(zero, solid, progress);
        Self { zero, longest_step: evaluator.longest_step(), evaluator, marching, progress, scale }
    }

    fn shortest_step(&self, ray: &Ray, distance: f64) -> f64 {
        precision_of(ray).shortest_step(ray.footprint_at(distance), self.scale)
    }

    /// Steps each ray until it is inside. A lane whose ray has ended takes the next at once.
    fn march(&mut self, rays: &[Ray]) -> Vec<Bracket> {
        self.zero.vectorize(
            #[inline(always)]
            || {
                let clip = &self.evaluator.solid.clip;
                let mut waiting =
                    rays.iter().enumerate().filter_map(|(index, ray)| Some((index, clip.span(ray)?)));
                let mut group = RayGroup::new(self.zero);
                let mut occupants = [(0, Span { from: 0.0, to: 0.0, cap: Vector([0.0; 3]) }); BATCH];
                let (mut busy, mut brackets) = (0u64, Vec::new());
                loop {
                    for (place, (index, span)) in places(!busy & Evaluator::<T>::ALL).zip(&mut waiting) {
                        occupants[place] = (index, span);
                        self.begin(&mut group, place, &rays[index], &span);
                        busy |= 1 << place;
                    }
                    if busy == 0 || self.progress.is_cancelled() {
                        return brackets;
                    }
                    let (inside, has_ended) = self.advance(&mut group);
                    for place in places(inside & busy) {
                        let ((ray, span), slot, lane) =
                            (occupants[place], place / T::LANES, place % T::LANES);
                        brackets.push(Bracket {
                            ray,
                            span,
                            outside: group.behind[slot].lane(lane),
                            inside: group.ahead[slot].lane(lane),
                        });
                    }
                    busy &= !(inside | has_ended);
                }
            },
        )
    }

    #[inline(always)]
    fn begin(&self, group: &mut RayGroup<T>, place: usize, ray: &Ray, span: &Span<f64>) {
        let (slot, lane, length) = (place / T::LANES, place % T::LANES, span.to - span.from);
        let shortest = self.shortest_step(ray, span.from);
        let step = match self.marching.method {
            // A ray that leaves a surface starts gently, and one that enters the bounds need not.
            Method::Distance if span.from > 0.0 => length,
            Method::Distance => shortest * if ray.is_secondary { 1.0 } else { 4.0 },
            Method::Step | Method::Refined => {
                (length / f64::from(self.marching.steps)).max(self.scale.least_step)
            }
        };
        group.aim(place, ray, span, 0.0, 0.0);
        group.end[slot].set_lane(lane, length);
        let stride = &mut group.strides[slot];
        stride.length.set_lane(lane, step);
        stride.shortest.set_lane(lane, shortest);
        stride.growth.set_lane(lane, precision_of(ray).growth);
    }

    /// Tries the points ahead, and moves on from those that are outside. Returns which are inside,
    /// and which were their ray's last.
    #[inline(always)]
    fn advance(&mut self, group: &mut RayGroup<T>) -> (u64, u64) {
        let (zero, points) = (self.zero, group.points(&group.ahead));
        let inside = if self.marching.method == Method::Distance {
            let (inside, estimates) = self.evaluator.estimate(points, &group.direction);
            for (stride, estimate) in group.strides.iter_mut().zip(estimates) {
                stride.adjust(estimate, zero.constant(self.longest_step));
            }
            inside
        } else {
            self.evaluator.contains(points)
        };
        let mut has_ended = 0;
        for slot in 0..GROUP {
            let (ahead, is_inside) = (group.ahead[slot], zero.mask(inside >> (slot * T::LANES)));
            has_ended |= T::bits(!ahead.less(group.end[slot])) << (slot * T::LANES);
            group.behind[slot] = T::select(is_inside, group.behind[slot], ahead);
            group.ahead[slot] =
                T::select(is_inside, ahead, (ahead + group.strides[slot].length).lesser(group.end[slot]));
        }
        (inside, has_ended)
    }

    /// Narrows the brackets as the method says: each round tries `parts` − 1 points in order.
    #[inline(always)]
    fn narrow(&mut self, group: &mut RayGroup<T>, loosest: f64) {
        let (rounds, parts) = match self.marching.method {
            Method::Distance => (loosest.max(1.0).log2().ceil() as u32, 2),
            Method::Refined => (2, 10),
            Method::Step => (0, 1),
        };
        for _ in 0..rounds {
            for slot in 0..GROUP {
                group.strides[slot].length =
                    (group.ahead[slot] - group.behind[slot]).times(1.0 / f64::from(parts));
            }
            let mut found = 0;
            for _ in 1..parts {
                let mut tried = group.behind;
                for (tried, stride) in tried.iter_mut().zip(&group.strides) {
                    *tried = *tried + stride.length;
                }
                let inside = self.evaluator.contains(group.points(&tried));
                for (slot, tried) in tried.into_iter().enumerate() {
                    let mask = |bits: u64| bits >> (slot * T::LANES);
                    group.ahead[slot] =
                        T::select(self.zero.mask(mask(inside & !found)), tried, group.ahead[slot]);
                    group.behind[slot] =
                        T::select(self.zero.mask(mask(inside | found)), group.behind[slot], tried);
                }
                found |= inside;
            }
        }
    }

    /// Fills in the hits of at most one group of brackets.
    #[inline(always)]
    fn describe(&mut self, rays: &[Ray], brackets: &[Bracket], hits: &mut [Option<Hit>]) {
        let (mut group, mut loosest) = (RayGroup::new(self.zero), 0.0f64);
        for (place, bracket) in brackets.iter().enumerate() {
            let ray = &rays[bracket.ray];
            // The march rounds differently, and a normal needs a point that is outside by its own rounding.
            let outside = (bracket.outside - 4.0 * self.scale.least_step).max(0.0);
            group.aim(place, ray, &bracket.span, outside, bracket.inside);
            let wanted = self.scale.tolerance(self.shortest_step(ray, bracket.span.from + bracket.inside));
            loosest = loosest.max((bracket.inside - outside) / wanted);
        }
        self.narrow(&mut group, loosest);
        let (points, inside, surface) =
            (group.points(&group.behind), group.points(&group.ahead), &self.evaluator.solid.surface);
        let traps = if surface.needs_traps() {
            self.evaluator.traps(&self.evaluator.sources(inside))
        } else {
            [self.zero; GROUP]
        };

        for (slot, brackets) in brackets.chunks(T::LANES).enumerate() {
            let mut normals = self.evaluator.normal(points[slot], inside[slot] - points[slot]);
            for (lane, bracket) in brackets.iter().enumerate() {
                let (cap, facing) = (bracket.span.cap.0.into(), -rays[bracket.ray].direction);
                normals.set_lane(
                    lane,
                    if bracket.inside == 0.0 { cap } else { normals.lane(lane).normalize_or(facing) },
                );
            }
            let spot = Spot { position: points[slot], normal: normals, trap: traps[slot] };
            let look = self.evaluator.surface.look(spot, surface.look_octaves as u32);
            for (lane, bracket) in brackets.iter().enumerate() {
                let (ray, from, normal) = (&rays[bracket.ray], bracket.span.from, normals.lane(lane));
                let distance = from + group.ahead[slot].lane(lane);
                hits[bracket.ray] = Some(Hit {
                    object: 0,
                    distance,
                    lifted: ray.at(from + group.behind[slot].lane(lane))
                        + 2.0 * self.shortest_step(ray, distance) * normal,
                    normal: normal.as_vec3(),
                    shading_normal: look.normal.lane(lane).as_vec3(),
                    color: look.color.lane(lane).as_vec3(),
                    roughness: look.roughness.lane(lane) as f32,
                });
            }
        }
    }
}

impl<T: Packet> Caster for Marcher<'_, T> {
    fn hits(&mut self, rays: &[Ray]) -> Vec<Option<Hit>> {
        let mut hits = vec![None; rays.len()];
        for brackets in self.march(rays).chunks(Self::PLACES) {
            if !self.progress.is_cancelled() {
                self.zero.vectorize(
                    #[inline(always)]
                    || self.describe(rays, brackets, &mut hits),
                );
            }
        }
        hits
    }

    fn are_blocked(&mut self, rays: &[Ray]) -> Vec<bool> {
        let mut blocked = vec![false; rays.len()];
        self.march(rays).iter().for_each(|bracket| blocked[bracket.ray] = true);
        blocked
    }
}

fn precision_of(ray: &Ray) -> Precision {
    if ray.is_secondary { Precision::SECONDARY } else { Precision::PICTURE }
}

/// The numbers of the bits that are set.
#[inline(always)]
fn places(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        place
    })
}
