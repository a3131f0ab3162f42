//! Light that comes straight from the lamps and the surroundings.
//!
//! A distant lamp or a panorama is found both by a ray aimed at it and by a path that bounces into it. Each counts
//! by Veach's power heuristic.

use std::f32::consts::PI;

use glam::{Vec3, Vec4Swizzles};

use super::walking::{PathTracer, Vertex};
use crate::solid::{Ray, around};
use crate::{LightSource, StageLight};

/// A shadow ray that would bring less than this is cast only now and then, and counts for more.
const FAINT: f32 = 0.02;

/// The share that counts of a direction that was this likely, if another way to it was `other` likely.
fn weight(density: f32, other: f32) -> f32 {
    if other == 0.0 { 1.0 } else { 1.0 / (1.0 + (other / density).powi(2)) }
}

/// A lamp, with what every ray needs of it.
pub(super) struct Lamp<'a> {
    source: &'a StageLight,
    light: Vec3,
    spread: f32,
    /// The way to it, if it is a disc in the sky that a path can meet.
    disc: Option<Vec3>,
}

impl<'a> Lamp<'a> {
    pub(super) fn new(source: &'a StageLight) -> Self {
        let (spread, casts_true_shadows) = (source.spread(), source.shadows && !source.penetrates);
        let disc = match source.source {
            LightSource::Direction(way) if spread > 1e-3 && casts_true_shadows => Some(way.as_vec3()),
            _ => None,
        };
        Self { source, light: source.light(), spread, disc }
    }

    /// Its light along `direction` and the density of the rays aimed at it, if its disc is there.
    fn met(&self, direction: Vec3) -> Option<(Vec3, f32)> {
        let (axis, area) = (self.disc?, self.spread * self.spread);
        let cosine = axis.dot(direction);
        (cosine > 0.0 && axis.cross(direction).length_squared() <= area)
            .then(|| (self.light / area, cosine / (PI * area)))
    }
}

impl PathTracer<'_, '_> {
    /// What a path finds when it leaves the scene along `direction`, which it took with this `density`.
    pub(super) fn light_from_afar(&self, lamps: &[Lamp<'_>], direction: Vec3, density: f32) -> Vec3 {
        let sky = &self.shot.surroundings;
        let of_lamps = lamps.iter().filter_map(|lamp| lamp.met(direction));
        let all = of_lamps.chain([(sky.light(direction, 0.0), sky.density(direction))]);
        all.map(|(light, aimed)| light * weight(density, aimed)).sum()
    }

    /// Aims a ray from each vertex at each lamp, and at a panorama. `purposes` is the first that is free.
    pub(super) fn add_direct_light(
        &mut self,
        lamps: &[Lamp<'_>],
        vertices: &[Vertex],
        purposes: u32,
        light: &mut [Vec3],
    ) {
        let (shot, gain) = (self.shot, self.shot.stage.exposure.exp2() as f32);
        let has_a_panorama = shot.stage.environment.as_ref().is_some_and(|it| it.panorama.is_some());
        let sources = lamps.iter().map(Some).chain(has_a_panorama.then_some(None));
        let (mut rays, mut brought) = (Vec::new(), Vec::new());
        for (lamp, purpose) in sources.zip(purposes..) {
            for vertex in vertices {
                let numbers = vertex.path.numbers.sobol(purpose);
                let aimed = match lamp {
                    Some(lamp) => Some(self.aim(lamp, vertex, numbers.xy(), purpose)),
                    None => shot.surroundings.sample(numbers.xy()).map(|(way, aimed)| {
                        let (share, density) = vertex.evaluate(way);
                        (
                            way,
                            f64::INFINITY,
                            shot.surroundings.light(way, 0.0) * share * weight(aimed, density) / aimed,
                        )
                    }),
                };
                let Some((way, length, found)) = aimed else { continue };
                let (found, ray) = (
                    found * vertex.path.throughput,
                    Ray { direction: way.as_dvec3(), length, ..vertex.path.ray },
                );
                if lamp.is_some_and(|lamp| !lamp.source.shadows) {
                    light[vertex.path.slot] += found;
                    continue;
                }
                let floor = shot.floor.and_then(|floor| floor.crossing(ray.origin, ray.direction, length));
                let found = found * floor.map_or(1.0, |(_, opacity)| 1.0 - opacity);
                let chance = (gain * found.max_element() / FAINT).min(1.0);
                if numbers.z < chance {
                    rays.push(ray);
                    brought.push((vertex.path.slot, found / chance));
                }
            }
            // Many lamps would otherwise fill the memory.
            if rays.len() > 1 << 12 {
                self.add_unblocked(&mut rays, &mut brought, light);
            }
        }
        self.add_unblocked(&mut rays, &mut brought, light);
    }

    fn add_unblocked(&mut self, rays: &mut Vec<Ray>, brought: &mut Vec<(usize, Vec3)>, light: &mut [Vec3]) {
        let blocked = self.casters.are_blocked(rays);
        brought.drain(..).zip(blocked).filter(|it| !it.1).for_each(|((slot, found), _)| light[slot] += found);
        rays.clear();
    }

    /// The way and the length of a shadow ray to `lamp`, and the light that it brings if it is clear.
    fn aim(&self, lamp: &Lamp<'_>, vertex: &Vertex, square: glam::Vec2, purpose: u32) -> (Vec3, f64, Vec3) {
        let (axis, mut length, strength) = lamp.source.seen_from(vertex.path.ray.origin);
        if lamp.source.penetrates {
            length =
                length.min(self.shot.fading_reach(vertex.path.numbers, vertex.path.ray.footprint, purpose));
        }
        let way = around(square, axis, lamp.spread);
        let (share, density) = vertex.evaluate(way);
        let counted = lamp
            .met(way)
            .map_or(PI * strength * lamp.light, |(light, aimed)| light * weight(aimed, density) / aimed);
        (way, length, share * counted)
    }
}
