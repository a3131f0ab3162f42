//! Finding where rays meet the solid, in vectors.

use glam::Vec3;

use super::ray::{Caster, Hit, Ray, Stretch};
use crate::{
    Coloring, Field, Progress,
    algebra::{Packet, Vector},
    field::{BATCH, GROUP, Group, Orbits},
    picture::{Method, PictureSettings, Solid},
    surface::{Packed, Spot, Warp},
};

/// The shortest step is the lesser of these shares of the bounds' longest side and of a pixel.
const SHORTEST_STEP: f64 = 2e-4;
const SHORTEST_IN_PIXELS: f64 = 0.25;
/// The shortest step grows by this with each step, so that a crawling ray ends.
const IMPATIENCE: f64 = 1.002;
const SECONDARY_IMPATIENCE: f64 = 1.05;
/// A hit is bracketed to this share of the shortest step, since normals swing quickly near it.
const TIGHTNESS: f64 = 1.0 / 16.0;

pub(crate) struct Marcher<'a, T> {
    zero: T,
    field: &'a Field,
    solid: &'a Solid,
    settings: &'a PictureSettings,
    progress: &'a Progress,
    orbits: Orbits<'a, T>,
    warp: Option<Warp<'a, T>>,
    surface: Packed<T>,
    /// The least step that still moves a point.
    least_step: f64,
}

/// Two distances from the start of a ray's stretch, on either side of the surface.
#[derive(Clone, Copy)]
struct Bracket {
    ray: usize,
    stretch: Stretch,
    outside: f64,
    inside: f64,
}

/// A ray in each lane. Distances are from where it enters the bounds, which keeps them precise.
struct Walk<T> {
    start: Group<T>,
    direction: Group<T>,
    /// The last distance known to be outside, and the next to try.
    behind: [T; GROUP],
    ahead: [T; GROUP],
    end: [T; GROUP],
    step: [T; GROUP],
    shortest: [T; GROUP],
    impatience: [T; GROUP],
}

impl<T: Packet> Walk<T> {
    #[inline(always)]
    fn new(zero: T) -> Self {
        let (points, numbers) = ([Vector([zero; 3]); GROUP], [zero; GROUP]);
        Self {
            start: points,
            direction: points,
            behind: numbers,
            ahead: numbers,
            end: numbers,
            step: numbers,
            shortest: numbers,
            impatience: numbers,
        }
    }

    #[inline(always)]
    fn aim(&mut self, place: usize, ray: &Ray, stretch: &Stretch, behind: f64, ahead: f64) {
        let (slot, lane) = (place / T::LANES, place % T::LANES);
        self.start[slot].set_lane(lane, ray.at(stretch.from));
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

    pub(crate) fn new(
        zero: T,
        field: &'a Field,
        solid: &'a Solid,
        settings: &'a PictureSettings,
        progress: &'a Progress,
    ) -> Self {
        let epsilon = if T::LANES == 1 { f64::EPSILON } else { f32::EPSILON.into() };
        Self {
            zero,
            field,
            solid,
            settings,
            progress,
            orbits: Orbits::new(zero, field, progress),
            warp: Warp::new(zero, field, &solid.packed),
            surface: solid.packed.cast(zero),
            least_step: 4.0 * epsilon * field.bounds.reach(),
        }
    }

    fn shortest_step(&self, ray: &Ray, distance: f64) -> f64 {
        let by_size = SHORTEST_STEP * self.field.bounds.size().max_element();
        let (pixel, coarsest) = (ray.footprint_at(distance), 20.0 * by_size);
        if ray.is_secondary { pixel.min(coarsest) } else { (SHORTEST_IN_PIXELS * pixel).min(by_size) }
            .max(self.least_step)
    }

    /// The points of the plain solid that are shown at `points`.
    #[inline(always)]
    fn sources(&self, mut points: Group<T>) -> Group<T> {
        if let Some(warp) = &self.warp {
            for point in &mut points {
                *point = warp.source(*point);
            }
        }
        points
    }

    /// Steps each ray until it is inside. A lane whose ray has ended takes the next at once.
    fn march(&mut self, rays: &[Ray]) -> Vec<Bracket> {
        self.zero.vectorize(
            #[inline(always)]
            || {
                let field = self.field;
                let mut waiting =
                    rays.iter().enumerate().filter_map(|(index, ray)| Some((index, ray.within(field)?)));
                let mut walk = Walk::new(self.zero);
                let mut walkers = [(0, Stretch { from: 0.0, to: 0.0, cap: Vec3::ZERO }); BATCH];
                let (mut busy, mut brackets) = (0u64, Vec::new());
                loop {
                    for (place, (index, stretch)) in
                        places(!busy & u64::MAX >> (BATCH - Self::PLACES)).zip(&mut waiting)
                    {
                        walkers[place] = (index, stretch);
                        self.begin(&mut walk, place, &rays[index], &stretch);
                        busy |= 1 << place;
                    }
                    if busy == 0 || self.progress.is_cancelled() {
                        return brackets;
                    }
                    let (inside, has_ended) = self.advance(&mut walk);
                    for place in places(inside & busy) {
                        let ((ray, stretch), slot, lane) =
                            (walkers[place], place / T::LANES, place % T::LANES);
                        brackets.push(Bracket {
                            ray,
                            stretch,
                            outside: walk.behind[slot].lane(lane),
                            inside: walk.ahead[slot].lane(lane),
                        });
                    }
                    busy &= !(inside | has_ended);
                }
            },
        )
    }

    #[inline(always)]
    fn begin(&self, walk: &mut Walk<T>, place: usize, ray: &Ray, stretch: &Stretch) {
        let (slot, lane, length) = (place / T::LANES, place % T::LANES, stretch.to - stretch.from);
        let shortest = self.shortest_step(ray, stretch.from);
        let step = match self.settings.method {
            // A ray that leaves a surface starts gently, and one that enters the bounds need not.
            Method::Distance if stretch.from > 0.0 => length,
            Method::Distance => shortest * if ray.is_secondary { 1.0 } else { 4.0 },
            Method::Step | Method::Refined => {
                (length / f64::from(self.settings.steps())).max(self.least_step)
            }
        };
        walk.aim(place, ray, stretch, 0.0, 0.0);
        walk.end[slot].set_lane(lane, length);
        walk.step[slot].set_lane(lane, step);
        walk.shortest[slot].set_lane(lane, shortest);
        walk.impatience[slot]
            .set_lane(lane, if ray.is_secondary { SECONDARY_IMPATIENCE } else { IMPATIENCE });
    }

    /// Tries the points ahead, and moves on from those that are outside. Returns which are inside,
    /// and which were their ray's last.
    #[inline(always)]
    fn advance(&mut self, walk: &mut Walk<T>) -> (u64, u64) {
        let (zero, points) = (self.zero, self.sources(walk.points(&walk.ahead)));
        let inside = if self.settings.method == Method::Distance {
            let (inside, estimates) = self.orbits.estimate(&points, &walk.direction);
            let longest = zero.constant(self.orbits.longest_step() * self.field.bounds.size().max_element());
            for (slot, estimate) in estimates.into_iter().enumerate() {
                let last = walk.step[slot];
                let safe = T::select(zero.at_most(estimate), estimate * self.surface.step_scale, last);
                walk.step[slot] = safe.lesser(longest).lesser(last + last).greater(walk.shortest[slot]);
                walk.shortest[slot] = (walk.shortest[slot] * walk.impatience[slot]).lesser(longest);
            }
            inside
        } else {
            self.orbits.contains(&points)
        };
        let mut has_ended = 0;
        for slot in 0..GROUP {
            let (ahead, is_inside) = (walk.ahead[slot], zero.mask(inside >> (slot * T::LANES)));
            has_ended |= T::bits(!ahead.less(walk.end[slot])) << (slot * T::LANES);
            walk.behind[slot] = T::select(is_inside, walk.behind[slot], ahead);
            walk.ahead[slot] = T::select(is_inside, ahead, (ahead + walk.step[slot]).lesser(walk.end[slot]));
        }
        (inside, has_ended)
    }

    /// Narrows the brackets as the method says: each round tries `parts` − 1 points in order.
    #[inline(always)]
    fn narrow(&mut self, walk: &mut Walk<T>, loosest: f64) {
        let (rounds, parts) = match self.settings.method {
            Method::Distance => (loosest.max(1.0).log2().ceil() as u32, 2),
            Method::Refined => (2, 10),
            Method::Step => (0, 1),
        };
        for _ in 0..rounds {
            for slot in 0..GROUP {
                walk.step[slot] = (walk.ahead[slot] - walk.behind[slot]).times(1.0 / f64::from(parts));
            }
            let mut found = 0;
            for _ in 1..parts {
                let mut tried = walk.behind;
                for (tried, step) in tried.iter_mut().zip(walk.step) {
                    *tried = *tried + step;
                }
                let inside = self.orbits.contains(&self.sources(walk.points(&tried)));
                for (slot, tried) in tried.into_iter().enumerate() {
                    let mask = |bits: u64| bits >> (slot * T::LANES);
                    walk.ahead[slot] =
                        T::select(self.zero.mask(mask(inside & !found)), tried, walk.ahead[slot]);
                    walk.behind[slot] =
                        T::select(self.zero.mask(mask(inside | found)), walk.behind[slot], tried);
                }
                found |= inside;
            }
        }
    }

    /// Fills in the hits of at most one group of brackets.
    #[inline(always)]
    fn describe(&mut self, rays: &[Ray], brackets: &[Bracket], hits: &mut [Option<Hit>]) {
        let (mut walk, mut loosest) = (Walk::new(self.zero), 0.0f64);
        for (place, bracket) in brackets.iter().enumerate() {
            let ray = &rays[bracket.ray];
            // The march rounds differently, and a normal needs a point that is outside by its own rounding.
            let outside = (bracket.outside - 4.0 * self.least_step).max(0.0);
            walk.aim(place, ray, &bracket.stretch, outside, bracket.inside);
            let wanted = (TIGHTNESS * self.shortest_step(ray, bracket.stretch.from + bracket.inside))
                .max(self.least_step);
            loosest = loosest.max((bracket.inside - outside) / wanted);
        }
        self.narrow(&mut walk, loosest);
        let points = walk.points(&walk.behind);
        let (outside, inside) = (self.sources(points), self.sources(walk.points(&walk.ahead)));
        let has_traps = self.solid.surface.is_colored_by(Coloring::OrbitTrap);
        let traps = if has_traps { self.orbits.traps(&inside) } else { [self.zero; GROUP] };

        for (slot, brackets) in brackets.chunks(T::LANES).enumerate() {
            let mut normals = self.orbits.normal(outside[slot], inside[slot] - outside[slot]);
            if let Some(warp) = &self.warp {
                normals = warp.normal(points[slot], normals);
            }
            for (lane, bracket) in brackets.iter().enumerate() {
                let (cap, facing) = (bracket.stretch.cap.as_dvec3(), -rays[bracket.ray].direction);
                normals.set_lane(
                    lane,
                    if bracket.inside == 0.0 { cap } else { normals.lane(lane).normalize_or(facing) },
                );
            }
            let spot = Spot { position: points[slot], normal: normals, trap: traps[slot] };
            let look = self.surface.look(spot, self.solid.packed.look_octaves as u32);
            for (lane, bracket) in brackets.iter().enumerate() {
                let (ray, from, normal) = (&rays[bracket.ray], bracket.stretch.from, normals.lane(lane));
                let distance = from + walk.ahead[slot].lane(lane);
                hits[bracket.ray] = Some(Hit {
                    solid: 0,
                    distance,
                    lifted: ray.at(from + walk.behind[slot].lane(lane))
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

/// The numbers of the bits that are set.
#[inline(always)]
fn places(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        place
    })
}
