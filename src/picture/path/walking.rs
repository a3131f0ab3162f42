//! Following paths from one vertex to the next.

use glam::{DVec3, Vec3, Vec4, Vec4Swizzles};

use super::bsdf::{Bounce, Bsdf, leave_glass};
use super::lighting::Lamp;
use super::phase::Phase;
use crate::picture::{Casters, Shot};
use crate::solid::{Hit, PixelSample, Ray};

/// What random numbers are drawn for. Each bounce has its own run of these, and lights follow the last.
const SCATTERING: u32 = 1;
const FLOOR: u32 = 2;
const FIRST_LIGHT: u32 = 3;
const PURPOSES_PER_BOUNCE: u32 = 1 << 10;

/// A path that carries less than this goes on only now and then, and counts for more.
const WEAK: f32 = 0.3;
/// Once light has been spread widely, no surface is smoother than this. It blurs caustics that would show as lone
/// bright pixels, and keeps their light.
const BLURRED_ROUGHNESS: f32 = 0.6;
/// A bounce has spread light widely if its direction was less likely than this, for each unit of solid angle.
const WIDE: f32 = 4.0;

#[derive(Clone, Copy)]
pub(super) struct Path {
    /// Which of the camera's rays it brings light to.
    pub(super) slot: usize,
    pub(super) numbers: PixelSample,
    /// The share of any light that reaches the camera.
    pub(super) throughput: Vec3,
    /// At a vertex, it starts just outside the surface.
    pub(super) ray: Ray,
    /// As in [`Bounce`].
    density: f32,
    /// The object that it is inside.
    medium: Option<usize>,
    is_spread: bool,
}

/// A path where it scatters.
pub(super) struct Vertex {
    pub(super) path: Path,
    scatterer: Scatterer,
    /// The object there, and a point just inside it.
    within: (usize, DVec3),
}

enum Scatterer {
    Surface(Bsdf),
    /// With its index of refraction.
    InsideOfGlass(Hit, f32),
    Fog(Phase),
}

impl Vertex {
    /// As for [`Bsdf::evaluate`].
    pub(super) fn evaluate(&self, to_light: Vec3) -> (Vec3, f32) {
        match &self.scatterer {
            Scatterer::Surface(bsdf) => bsdf.evaluate(to_light),
            Scatterer::InsideOfGlass(..) => (Vec3::ZERO, 0.0),
            Scatterer::Fog(phase) => (Vec3::splat(phase.density(to_light)), phase.density(to_light)),
        }
    }

    fn scatter(&self, purpose: u32, may_end: bool) -> Option<Path> {
        let (mut path, numbers) = (self.path, self.path.numbers.sobol(purpose));
        let (Bounce { direction, weight, density, crosses }, is_inside) = match &self.scatterer {
            Scatterer::Surface(bsdf) => (bsdf.sample(numbers.xy(), numbers.z)?, false),
            Scatterer::InsideOfGlass(hit, ior) => {
                (leave_glass(hit, *ior, path.ray.direction.as_vec3(), numbers.xy(), numbers.z), true)
            }
            Scatterer::Fog(phase) => (phase.sample(numbers.xy()), false),
        };
        if crosses != is_inside {
            (path.medium, path.ray.origin) = (Some(self.within.0), self.within.1);
        } else if is_inside {
            path.medium = None;
        }
        let throughput = path.throughput * weight;
        let chance = if may_end { (throughput.max_element() / WEAK).min(1.0) } else { 1.0 };
        (path.ray.direction, path.is_spread) =
            (direction.as_dvec3().try_normalize()?, path.is_spread || density < WIDE);
        (numbers.w < chance).then(|| Path { throughput: throughput / chance, density, ..path })
    }
}

pub(in crate::picture) struct PathTracer<'a, 'b> {
    pub(in crate::picture) shot: &'a Shot,
    pub(in crate::picture) casters: &'a mut Casters<'b>,
}

fn start(slot: usize, ray: Ray, numbers: PixelSample) -> Path {
    Path { slot, numbers, throughput: Vec3::ONE, ray, density: f32::INFINITY, medium: None, is_spread: false }
}

/// Further rays see the detail that `ray` sees at `distance`.
fn onwards(ray: &Ray, distance: f64, origin: DVec3) -> Ray {
    Ray {
        origin,
        length: f64::INFINITY,
        footprint: ray.footprint_at(distance),
        spread: 0.0,
        is_secondary: true,
        ..*ray
    }
}

impl PathTracer<'_, '_> {
    /// The light along each of the camera's rays, already multiplied by the opacity that follows it.
    pub(in crate::picture) fn shade(
        &mut self,
        rays: &[Ray],
        hits: &[Option<Hit>],
        samples: &[PixelSample],
    ) -> Vec<Vec4> {
        let (mut light, mut opacities, mut vertices) = (vec![Vec3::ZERO; rays.len()], Vec::new(), Vec::new());
        for (slot, (ray, hit)) in rays.iter().zip(hits).enumerate() {
            // A choice between a faint floor and what is behind it would show as noise, so both are followed.
            let floor = self.shot.floor_before(ray, hit);
            let behind = hit.map(|hit| (hit, 1.0 - floor.map_or(0.0, |(_, opacity)| opacity)));
            opacities.push(floor.iter().chain(&behind).map(|it| it.1).sum());
            for (hit, share) in floor.into_iter().chain(behind) {
                let path = Path { throughput: Vec3::splat(share), ..start(slot, *ray, samples[slot]) };
                vertices.push(self.vertex(path, &hit, &mut light[slot]));
            }
        }
        self.follow(vertices, self.shot.stage.bounces, &mut light);
        light.into_iter().zip(opacities).map(|(light, opacity)| light.extend(opacity)).collect()
    }

    /// The light that fog scatters back along each ray at its distance. The fast tracer has no bounces there.
    pub(in crate::picture) fn shade_fog(
        &mut self,
        rays: &[Ray],
        distances: &[f64],
        samples: &[PixelSample],
    ) -> Vec<Vec3> {
        let (stage, mut light) = (&self.shot.stage, vec![Vec3::ZERO; rays.len()]);
        let vertices = rays.iter().zip(distances).enumerate().map(|(slot, (ray, &distance))| Vertex {
            path: start(slot, onwards(ray, distance, ray.at(distance)), samples[slot]),
            scatterer: Scatterer::Fog(Phase {
                direction: ray.direction.as_vec3(),
                anisotropy: stage.fog.anisotropy as f32,
            }),
            within: (0, DVec3::ZERO),
        });
        self.follow(
            vertices.collect(),
            if self.shot.is_path_traced { stage.bounces.min(1) } else { 0 },
            &mut light,
        );
        light
    }

    fn follow(&mut self, mut vertices: Vec<Vertex>, bounces: u32, light: &mut [Vec3]) {
        let lamps: Vec<_> = self.shot.lights.iter().map(Lamp::new).collect();
        for bounce in 0..=bounces {
            let purposes = bounce * PURPOSES_PER_BOUNCE;
            self.add_direct_light(&lamps, &vertices, purposes + FIRST_LIGHT, light);
            let paths: Vec<_> =
                vertices.drain(..).filter_map(|it| it.scatter(purposes + SCATTERING, bounce > 0)).collect();
            if paths.is_empty() {
                break;
            }
            let (rays, media): (Vec<_>, Vec<_>) = paths.iter().map(|path| (path.ray, path.medium)).unzip();
            for (mut path, hit) in paths.into_iter().zip(self.casters.hits_within(&rays, &media)) {
                let floor = self.shot.floor_before(&path.ray, &hit);
                let floor = floor.filter(|&(_, opacity)| path.numbers.sobol(purposes + FLOOR).x < opacity);
                let (light, direction) = (&mut light[path.slot], path.ray.direction.as_vec3());
                let Some(hit) = floor.map(|(hit, _)| hit).or(hit) else {
                    *light += path.throughput * self.light_from_afar(&lamps, direction, path.density);
                    continue;
                };
                if let Some(glass) = path.medium.map(|object| &self.shot.objects[object].surface) {
                    path.throughput *= glass.absorption.to_linear().powf(hit.distance.max(0.0) as f32);
                }
                vertices.push(self.vertex(path, &hit, light));
            }
        }
        // One such sample would spoil its pixel for good.
        light.iter_mut().filter(|light| !light.is_finite()).for_each(|light| *light = Vec3::ZERO);
    }

    /// Adds what the surface gives off to `light`.
    fn vertex(&self, mut path: Path, hit: &Hit, light: &mut Vec3) -> Vertex {
        let (surface, to_eye) =
            (self.shot.objects.get(hit.object).map(|it| &it.surface), -path.ray.direction.as_vec3());
        let scatterer = match surface {
            Some(glass) if path.medium == Some(hit.object) => {
                Scatterer::InsideOfGlass(*hit, glass.ior as f32)
            }
            _ => {
                let is_blurred = path.is_spread && !surface.is_some_and(crate::Surface::is_glass);
                let bsdf = Bsdf::new(hit, surface, to_eye, if is_blurred { BLURRED_ROUGHNESS } else { 0.0 });
                if let Some((own, lit_share)) =
                    surface.map(|it| it.own_light(hit.color, bsdf.mirror_direction()))
                {
                    *light += path.throughput * own;
                    path.throughput *= lit_share;
                }
                Scatterer::Surface(bsdf)
            }
        };
        let within = (hit.object, 2.0 * path.ray.at(hit.distance) - hit.lifted);
        path.ray = onwards(&path.ray, hit.distance, hit.lifted);
        Vertex { path, scatterer, within }
    }
}
