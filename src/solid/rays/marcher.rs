//! Finding where rays meet the solid, a batch at a time.

use glam::DVec3;

use super::ray::beam;
use super::stepping::{Precision, SECONDARY_DETAIL, Scale, Stride, facing};
use crate::Progress;
use crate::algebra::{BATCH, Packet, Row, Rows, Scalar, Vector, set_bits, with_lanes};
use crate::solid::clip::Span;
use crate::solid::sculpting::Accuracy;
use crate::solid::{Caster, Evaluator, Hit, Marching, Method, Ray, Solid};
use crate::surface::Spot;

const RAYS_PER_BEAM: usize = 8;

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

struct Marcher<'a, T: Packet> {
    evaluator: Evaluator<'a, T>,
    marching: Marching,
    progress: &'a Progress,
    scale: Scale<f64>,
    longest_step: f64,
    /// Then each ray stands for all that lies within its footprint.
    has_beams: bool,
    rays: RayBatch<T::Scalar>,
}

/// Two distances from the start of a ray's span, on either side of the surface.
#[derive(Clone, Copy)]
struct Bracket {
    ray: usize,
    span: Span<f64>,
    outside: f64,
    inside: f64,
}

/// Distances are from where a ray enters the bounds, which keeps them precise.
#[derive(Default)]
struct RayBatch<F: Scalar> {
    start: Vector<Row<F>>,
    direction: Vector<Row<F>>,
    /// The last distance known to be outside, and the next to try.
    behind: Row<F>,
    ahead: Row<F>,
    end: Row<F>,
    /// The parts of each [`Stride`].
    length: Row<F>,
    shortest: Row<F>,
    growth: Row<F>,
    /// How far off the set the surface lies at the start, and how much more with each unit of length.
    detail: Row<F>,
    widening: Row<F>,
}

impl<'a, T: Packet> Marcher<'a, T> {
    fn new(zero: T, solid: &'a Solid, marching: Marching, progress: &'a Progress) -> Self {
        let scale = Scale::new(solid.clip.cuboid(0.0), T::Scalar::EPSILON);
        let mut evaluator = Evaluator::new(zero, solid, progress);
        evaluator.accuracy = Accuracy::of(&solid.field, solid.detail > 0.0);
        let longest_step = scale.longest_step(evaluator.accuracy.is_along_the_ray(&solid.field.program));
        Self {
            evaluator,
            marching,
            progress,
            scale,
            longest_step,
            has_beams: false,
            rays: RayBatch::default(),
        }
    }

    #[inline(always)]
    fn shortest_step(&self, ray: &Ray, distance: f64) -> f64 {
        precision_of(ray).shortest_step(ray.footprint_at(distance), self.scale)
    }

    /// In the ray's own pixels.
    #[inline(always)]
    fn detail(&self, ray: &Ray) -> f64 {
        let detail = self.evaluator.solid.detail * if ray.is_secondary { SECONDARY_DETAIL } else { 1.0 };
        if self.has_beams { 1.0 } else { detail }
    }

    #[inline(always)]
    fn aim(&mut self, place: usize, ray: &Ray, span: &Span<f64>, [behind, ahead]: [f64; 2]) {
        let (detail, rays) = (self.detail(ray), &mut self.rays);
        rays.start.set(place, ray.at(span.from));
        rays.direction.set(place, ray.direction);
        rays.behind.set(place, behind);
        rays.ahead.set(place, ahead);
        rays.detail.set(place, detail * ray.footprint_at(span.from));
        rays.widening.set(place, detail * ray.spread);
    }

    /// The points at `distances` along the rays. The evaluator is told their details.
    #[inline(always)]
    fn points(&mut self, distances: Row<T::Scalar>) -> Rows<T> {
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
    fn sources(&mut self, distances: Row<T::Scalar>) -> Rows<T> {
        let mut points = self.points(distances);
        self.evaluator.undisplace(&mut points);
        points
    }

    /// Where each ray that meets the solid does so.
    fn find(&mut self, rays: &[Ray]) -> Vec<Bracket> {
        let clip = &self.evaluator.solid.clip;
        let with_span = |(ray, own): (usize, &Ray)| {
            Some(Bracket { ray, span: clip.span(own)?, outside: 0.0, inside: 0.0 })
        };
        let mut waiting: Vec<_> = rays.iter().enumerate().filter_map(with_span).collect();
        // A beam needs a bound for all directions, which saves nothing unless the rays would use it too.
        let shares_bounds = !self.evaluator.accuracy.is_along_the_ray(&self.evaluator.solid.field.program);
        if self.marching.method == Method::Distance
            && shares_bounds
            && waiting.len() >= BATCH
            && !rays[0].is_secondary
        {
            waiting = self.skip_empty_space(rays, &waiting);
        }
        self.march(rays, &waiting)
    }

    /// Marches one beam around each few rays, as far as all of it is clear. Returns the rays that must go on.
    fn skip_empty_space(&mut self, rays: &[Ray], waiting: &[Bracket]) -> Vec<Bracket> {
        let (solid, bundles) = (self.evaluator.solid, waiting.chunks(RAYS_PER_BEAM));
        let (beams, spans): (Vec<_>, Vec<_>) = bundles
            .clone()
            .enumerate()
            .map(|(ray, bundle)| {
                let (beam, span) = beam(bundle.iter().map(|it| (&rays[it.ray], it.span)), solid.detail);
                (beam, Bracket { ray, span, outside: 0.0, inside: 0.0 })
            })
            .unzip();
        let accuracy = std::mem::replace(&mut self.evaluator.accuracy, Accuracy::of(&solid.field, true));
        self.has_beams = true;
        let mut stopped = self.march(&beams, &spans);
        (self.evaluator.accuracy, self.has_beams) = (accuracy, false);
        stopped.sort_unstable_by_key(|beam| beam.ray);
        let mut left = Vec::with_capacity(RAYS_PER_BEAM * stopped.len());
        for beam in stopped {
            let (bundle, clear) = (
                waiting[RAYS_PER_BEAM * beam.ray..].iter().take(RAYS_PER_BEAM),
                beam.span.from + beam.outside,
            );
            left.extend(
                bundle
                    .filter(|it| clear < it.span.to)
                    .map(|it| Bracket { inside: (clear - it.span.from).max(0.0), ..*it }),
            );
        }
        left
    }

    /// Steps each ray that is `waiting`, from its `inside`, until that is so. A place whose ray has ended takes
    /// the next at once.
    fn march(&mut self, rays: &[Ray], waiting: &[Bracket]) -> Vec<Bracket> {
        self.evaluator.zero.vectorize(
            #[inline(always)]
            || {
                let (mut next, mut occupants, mut busy, mut brackets) =
                    (0..waiting.len(), [0; BATCH], 0u64, Vec::new());
                loop {
                    for (place, index) in set_bits(!busy).zip(&mut next) {
                        occupants[place] = index;
                        self.begin(place, &rays[waiting[index].ray], &waiting[index]);
                        busy |= 1 << place;
                    }
                    if busy == 0 || self.progress.is_cancelled() {
                        return brackets;
                    }
                    self.evaluator.count = busy.ilog2() as usize + 1;
                    let (inside, has_ended) = self.advance(precision_of(&rays[0]).boldness);
                    for place in set_bits(inside & busy) {
                        let (outside, inside) =
                            (self.rays.behind[place].into(), self.rays.ahead[place].into());
                        brackets.push(Bracket { outside, inside, ..waiting[occupants[place]] });
                    }
                    busy &= !(inside | has_ended);
                }
            },
        )
    }

    #[inline(always)]
    fn begin(&mut self, place: usize, ray: &Ray, &Bracket { span, inside: first, .. }: &Bracket) {
        let length = span.to - span.from;
        let shortest = if self.has_beams {
            ray.footprint_at(span.from).max(self.scale.least_step)
        } else {
            self.shortest_step(ray, span.from)
        };
        let step = match self.marching.method {
            // A ray that leaves a surface starts gently, and one that enters the bounds need not.
            Method::Distance if span.from + first > 0.0 => length,
            Method::Distance => shortest * if ray.is_secondary { 1.0 } else { 4.0 },
            Method::Step | Method::Refined => {
                (length / f64::from(self.marching.steps)).max(self.scale.least_step)
            }
        };
        self.aim(place, ray, &span, [0.0, first]);
        self.rays.end.set(place, length);
        self.rays.length.set(place, step);
        self.rays.shortest.set(place, shortest);
        self.rays.growth.set(place, precision_of(ray).growth);
    }

    /// Tries the points ahead, and moves on from those that are outside. Returns which are inside,
    /// and which were their ray's last.
    #[inline(always)]
    fn advance(&mut self, boldness: f64) -> (u64, u64) {
        let (zero, count, sources) =
            (self.evaluator.zero, self.evaluator.count, self.sources(self.rays.ahead));
        let rays = &mut self.rays;
        let inside = if self.marching.method == Method::Distance {
            let (bounds, mut inside) = (self.evaluator.strides(&sources, &rays.direction), 0);
            for at in Row::places::<T>(count) {
                let (length, shortest) = (zero.read(&rays.length, at), zero.read(&rays.shortest, at));
                let mut stride = Stride { length, shortest, growth: zero.read(&rays.growth, at) };
                let bound = zero.read(&bounds, at) * self.evaluator.surface.step_scale;
                let radius = if self.has_beams { zero.read(&self.evaluator.details, at) } else { zero };
                inside |= T::bits(bound.less(radius)) << at;
                stride.adjust(bound.times(boldness), zero.constant(self.longest_step));
                stride.length.write(&mut rays.length, at);
                stride.shortest.write(&mut rays.shortest, at);
            }
            inside
        } else {
            self.evaluator.contains(&sources)
        };
        let mut has_ended = 0;
        for at in Row::places::<T>(count) {
            let (ahead, end, is_inside) =
                (zero.read(&rays.ahead, at), zero.read(&rays.end, at), zero.mask(inside >> at));
            has_ended |= T::bits(!ahead.less(end)) << at;
            T::select(is_inside, zero.read(&rays.behind, at), ahead).write(&mut rays.behind, at);
            T::select(is_inside, ahead, (ahead + zero.read(&rays.length, at)).lesser(end))
                .write(&mut rays.ahead, at);
        }
        (inside, has_ended)
    }

    /// Narrows the brackets as the method says: each round tries `parts` − 1 points in order.
    #[inline(always)]
    fn narrow(&mut self, loosest: f64) {
        let (zero, count) = (self.evaluator.zero, self.evaluator.count);
        let (rounds, parts) = match self.marching.method {
            Method::Distance => (loosest.max(1.0).log2().ceil() as u32, 2),
            Method::Refined => (2, 10),
            Method::Step => (0, 1),
        };
        for _ in 0..rounds {
            for at in Row::places::<T>(count) {
                let width = zero.read(&self.rays.ahead, at) - zero.read(&self.rays.behind, at);
                width.times(1.0 / f64::from(parts)).write(&mut self.rays.length, at);
            }
            let mut found = 0;
            for _ in 1..parts {
                let mut tried = self.rays.behind;
                for at in Row::places::<T>(count) {
                    (zero.read(&tried, at) + zero.read(&self.rays.length, at)).write(&mut tried, at);
                }
                let sources = self.sources(tried);
                let (inside, RayBatch { ahead, behind, .. }) =
                    (self.evaluator.contains(&sources), &mut self.rays);
                for at in Row::places::<T>(count) {
                    let tried = zero.read(&tried, at);
                    T::select(zero.mask((inside & !found) >> at), tried, zero.read(ahead, at))
                        .write(ahead, at);
                    T::select(zero.mask((inside | found) >> at), zero.read(behind, at), tried)
                        .write(behind, at);
                }
                found |= inside;
            }
        }
    }

    /// Fills in the hits of at most one batch of brackets.
    #[inline(always)]
    fn describe(&mut self, rays: &[Ray], brackets: &[Bracket], hits: &mut [Option<Hit>]) {
        let (zero, surface, mut loosest) = (self.evaluator.zero, &self.evaluator.solid.surface, 0.0f64);
        self.evaluator.count = brackets.len();
        for (place, bracket) in brackets.iter().enumerate() {
            let (ray, distance) = (&rays[bracket.ray], bracket.span.from + bracket.inside);
            // The march rounds differently, and a normal needs a point that is outside by its own rounding.
            let outside = (bracket.outside - 4.0 * self.scale.least_step).max(0.0);
            self.aim(place, ray, &bracket.span, [outside, bracket.inside]);
            let detail = self.detail(ray) * ray.footprint_at(distance);
            let wanted = self.scale.tolerance(self.shortest_step(ray, distance), detail);
            loosest = loosest.max((bracket.inside - outside) / wanted);
        }
        self.narrow(loosest);
        let mut traps = Row::default();
        if surface.needs_traps() {
            let sources = self.sources(self.rays.ahead);
            traps = self.evaluator.traps(&sources);
        }
        let points = self.points(self.rays.behind);
        let mut normals = self.evaluator.displaced_distances(&points).normal;
        for (place, bracket) in brackets.iter().enumerate().filter(|(_, bracket)| bracket.inside == 0.0) {
            normals.set(place, DVec3::from(bracket.span.cap.0));
        }

        for (at, brackets) in Row::places::<T>(brackets.len()).zip(brackets.chunks(T::LANES)) {
            let normal = facing(normals.read(zero, at), self.rays.direction.read(zero, at));
            let spot = Spot { position: points.read(zero, at), normal, trap: zero.read(&traps, at) };
            let look = self.evaluator.surface.look(spot, surface.look_octaves as u32);
            for (lane, bracket) in brackets.iter().enumerate() {
                let (ray, from, normal) = (&rays[bracket.ray], bracket.span.from, normal.lane(lane));
                let distance = from + self.rays.ahead[at + lane].into();
                hits[bracket.ray] = Some(Hit {
                    object: 0,
                    distance,
                    lifted: ray.at(from + self.rays.behind[at + lane].into())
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
}

#[inline(always)]
fn precision_of(ray: &Ray) -> Precision {
    if ray.is_secondary { Precision::SECONDARY } else { Precision::PICTURE }
}
