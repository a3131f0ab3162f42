//! From the step in which a ray met the solid, to the point, its normal and its look.

use glam::DVec3;

use super::batch::Marched;
use super::marcher::{Bracket, Marcher};
use super::stepping::facing;
use crate::algebra::{Packet, Row};
use crate::solid::{Hit, Method, Ray};
use crate::surface::Spot;

impl<T: Packet> Marcher<'_, T> {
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
                let (inside, Marched { ahead, behind, .. }) =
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
    pub(super) fn describe(&mut self, rays: &[Ray], brackets: &[Bracket], hits: &mut [Option<Hit>]) {
        let (zero, surface, mut loosest) = (self.evaluator.zero, &self.evaluator.solid.surface, 0.0f64);
        self.evaluator.count = brackets.len();
        for (place, bracket) in brackets.iter().enumerate() {
            let (ray, distance) = (&rays[bracket.ray], bracket.span.from + bracket.inside);
            // The march rounds differently, and a normal needs a point that is outside by its own rounding.
            let outside = (bracket.outside - 4.0 * self.scale.least_step).max(0.0);
            self.rays.set(place, &self.aimed(ray, &Bracket { outside, ..*bracket }));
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
