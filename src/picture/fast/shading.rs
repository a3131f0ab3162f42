//! The light that comes back along rays in the fast tracer.

use glam::{Vec3, Vec4};

use super::brdf::Brdf;
use crate::picture::{Casters, Shot};
use crate::solid::{Hit, PixelSample, Ray, occlusion};

/// What random numbers are drawn for. Each bounce has its own run of these, and lights follow the last.
const OCCLUSION: u32 = 1;
const GLOSS: u32 = 2;
const FIRST_LIGHT: u32 = 3;
const PURPOSES_PER_BOUNCE: u32 = 1 << 24;

/// Rougher surfaces blur a reflection so much that occlusion stands in for it.
pub(crate) const ROUGHEST_MIRROR: f32 = 0.6;

/// A lit point of the fractal or the floor.
struct Point {
    ray: usize,
    pixel_sample: PixelSample,
    hit: Hit,
    brdf: Brdf,
    opacity: f32,
    /// How much of the lighting shows; a mirrored picture takes the rest.
    lit_share: f32,
    footprint: f64,
    own_light: Vec3,
    light: Vec3,
}

impl Point {
    fn ray_towards(&self, direction: Vec3, length: f64) -> Ray {
        Ray {
            origin: self.hit.lifted,
            direction: direction.as_dvec3(),
            length,
            footprint: self.footprint,
            spread: 0.0,
            is_secondary: true,
        }
    }
}

pub(crate) struct Shader<'a, 'b> {
    pub(crate) shot: &'a Shot,
    pub(crate) caster: &'a mut Casters<'b>,
}

impl Shader<'_, '_> {
    /// Each ray's light, already multiplied by the opacity that follows it. `bounce` is how often the rays have
    /// been reflected already.
    pub(crate) fn shade(
        &mut self,
        rays: &[Ray],
        hits: &[Option<Hit>],
        pixel_sample: &[PixelSample],
        bounce: u32,
    ) -> Vec<Vec4> {
        let mut points = self.find_points(rays, hits, pixel_sample);
        let purposes = bounce * PURPOSES_PER_BOUNCE;
        self.add_lamps(&mut points, purposes);
        self.add_surroundings(&mut points, bounce, purposes);

        let mut colors = vec![Vec4::ZERO; rays.len()];
        // The floor comes last, and lies over any part of the fractal that is below it.
        for point in points {
            let light = point.own_light + point.lit_share * point.light;
            colors[point.ray] = colors[point.ray].lerp(light.extend(1.0), point.opacity);
        }
        colors
    }

    fn find_points(&self, rays: &[Ray], hits: &[Option<Hit>], pixel_sample: &[PixelSample]) -> Vec<Point> {
        let point = |ray: usize, hit: Hit, metallic, opacity| Point {
            ray,
            pixel_sample: pixel_sample[ray],
            hit,
            brdf: Brdf::new(
                hit.color,
                metallic,
                hit.roughness,
                hit.shading_normal,
                -rays[ray].direction.as_vec3(),
            ),
            opacity,
            lit_share: 1.0,
            footprint: rays[ray].footprint_at(hit.distance),
            own_light: Vec3::ZERO,
            light: Vec3::ZERO,
        };
        // A ray may meet both a fractal and the floor.
        let mut points = Vec::with_capacity(2 * rays.len());
        for (ray, hit) in hits.iter().enumerate().filter_map(|(ray, hit)| Some((ray, (*hit)?))) {
            let surface = &self.shot.objects[hit.object].surface;
            let mut point = point(ray, hit, surface.metallic as f32, 1.0);
            (point.own_light, point.lit_share) = surface.own_light(hit.color, point.brdf.mirror_direction());
            points.push(point);
        }
        for (index, (ray, hit)) in rays.iter().zip(hits).enumerate() {
            points.extend(
                self.shot.floor_before(ray, hit).map(|(hit, opacity)| point(index, hit, 0.0, opacity)),
            );
        }
        points
    }

    fn add_lamps(&mut self, points: &mut [Point], purposes: u32) {
        for (lamp, purpose) in self.shot.lights.iter().zip(purposes + FIRST_LIGHT..) {
            let (color, spread) = (lamp.light(), lamp.spread());
            let (mut lit, mut rays) = (Vec::with_capacity(points.len()), Vec::with_capacity(points.len()));
            for (index, point) in points.iter().enumerate() {
                let (to_light, distance, strength) = lamp.seen_from(point.hit.lifted);
                let light = color * strength * point.brdf.direct(to_light);
                if light != Vec3::ZERO {
                    let distance = match lamp.penetrates {
                        true => {
                            distance.min(self.shot.fading_reach(point.pixel_sample, point.footprint, purpose))
                        }
                        false => distance,
                    };
                    lit.push((index, light));
                    rays.push(
                        point.ray_towards(point.pixel_sample.around(purpose, to_light, spread), distance),
                    );
                }
            }
            let blocked = if lamp.shadows { self.caster.are_blocked(&rays) } else { vec![false; rays.len()] };
            for ((index, light), _) in lit.into_iter().zip(blocked).filter(|&(_, is_blocked)| !is_blocked) {
                points[index].light += light;
            }
        }
    }

    /// The sky, as far as the fractal lets it through, and what the fractal and the floor reflect.
    fn add_surroundings(&mut self, points: &mut [Point], bounce: u32, purposes: u32) {
        let (settings, sky) = (&self.shot.settings, &self.shot.surroundings);
        let mut openness = vec![1.0; points.len()];
        if settings.occlusion {
            let reach = occlusion::REACH * self.shot.extent.size().max_element();
            let probe = |point: &Point| {
                // In a close view, only what is near enough to be in the picture should darken it.
                let reach = reach.min(point.footprint * f64::from(settings.height));
                point.ray_towards(
                    point.pixel_sample.around(purposes + OCCLUSION, point.hit.normal, 1.0),
                    reach,
                )
            };
            let blocked = self.caster.are_blocked(&points.iter().map(probe).collect::<Vec<_>>());
            openness =
                blocked.into_iter().map(|is_blocked| occlusion::openness(f32::from(is_blocked))).collect();
        }

        let mut reflections = vec![None; points.len()];
        if bounce < settings.reflections {
            let glossy =
                || points.iter().enumerate().filter(|(_, point)| point.hit.roughness < ROUGHEST_MIRROR);
            let reflect = |(_, point): (usize, &Point)| {
                let spread = (2.0 * point.hit.roughness.powi(2)).min(1.0);
                let way = point.pixel_sample.around(purposes + GLOSS, point.brdf.mirror_direction(), spread);
                point.ray_towards(way, f64::INFINITY)
            };
            let (rays, pixel_sample): (Vec<_>, Vec<_>) =
                glossy().map(|glossy| (reflect(glossy), glossy.1.pixel_sample)).unzip();
            let hits = self.caster.hits(&rays);
            for ((index, _), color) in glossy().zip(self.shade(&rays, &hits, &pixel_sample, bounce + 1)) {
                reflections[index] = Some(color);
            }
        }

        for ((point, openness), reflection) in points.iter_mut().zip(openness).zip(reflections) {
            let (mirrored, scattered) = point.brdf.ambient();
            let sky_in_mirror = sky.light(point.brdf.mirror_direction(), point.hit.roughness);
            // A highlight seen in a reflection would be a lone bright pixel.
            let in_mirror = reflection.map_or(openness * sky_in_mirror, |seen| {
                seen.truncate().min(Vec3::splat(2.0)) + (1.0 - seen.w) * sky_in_mirror
            });
            point.light +=
                mirrored * in_mirror + scattered * openness * sky.light(point.hit.shading_normal, 1.0);
        }
    }
}
