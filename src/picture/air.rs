//! What fog and glow add along the camera's rays, in either tracer.

use glam::{DVec3, Vec3, Vec4};

use super::path::PathTracer;
use super::{Body, Object, Shot};
use crate::mesh::Bvh;
use crate::solid::{Hit, PixelSample, Probe, Ray};
use crate::{Glow, Progress};

/// What the random number for a point in the fog is drawn for.
const PLACE_IN_FOG: u32 = u32::MAX;

/// A halo is left out beyond this many of its widths.
const GLOW_REACH: f64 = 6.0;
const MOST_GLOW_STEPS: usize = 160;

/// How far `ray` goes through air. A faint floor ends it only in part.
fn length_in_air(shot: &Shot, ray: &Ray, hit: &Option<Hit>) -> f64 {
    let end = if ray.length.is_finite() { ray.length } else { shot.view.reach };
    let whole = hit.map_or(end, |hit| hit.distance.min(end));
    (shot.floor_before(ray, hit))
        .map_or(whole, |(floor, opacity)| whole - f64::from(opacity) * (whole - floor.distance).max(0.0))
}

/// Dims `colors`, and adds the light that the fog scatters at one random point of each ray.
pub(super) fn add_fog(
    mut tracer: PathTracer<'_, '_>,
    rays: &[Ray],
    hits: &[Option<Hit>],
    samples: &[PixelSample],
    colors: &mut [Vec4],
) {
    let (shot, fog) = (tracer.shot, tracer.shot.stage.fog);
    let (tint, shafts) = (fog.color.to_linear(), fog.shafts as f32);
    let hidden: Vec<_> = rays
        .iter()
        .zip(hits)
        .map(|(ray, hit)| -(-fog.density * length_in_air(shot, ray, hit)).exp_m1())
        .collect();
    let distance = |(hidden, sample): (&f64, &PixelSample)| {
        -(-hidden * f64::from(sample.sobol(PLACE_IN_FOG).x)).ln_1p() / fog.density
    };
    let lit = match shafts > 0.0 {
        true => {
            tracer.shade_fog(rays, &hidden.iter().zip(samples).map(distance).collect::<Vec<_>>(), samples)
        }
        false => vec![Vec3::ZERO; rays.len()],
    };
    for ((color, hidden), lit) in colors.iter_mut().zip(hidden).zip(lit) {
        *color = color.lerp((tint * Vec3::ONE.lerp(lit, shafts)).extend(1.0), hidden as f32);
    }
}

enum Gauge<'a> {
    Solid(Box<dyn Probe + 'a>),
    Mesh(&'a Bvh<'a>),
}

/// One thread's way of asking how near points are to any object.
pub(super) struct Nearness<'a> {
    shot: &'a Shot,
    gauges: Vec<(&'a Object, Gauge<'a>)>,
}

impl<'a> Nearness<'a> {
    pub(super) fn new(
        shot: &'a Shot,
        hierarchies: &'a [Option<Bvh<'a>>],
        in_f64: bool,
        progress: &'a Progress,
    ) -> Self {
        let seen = shot.objects.iter().zip(hierarchies).filter(|(object, _)| !object.pose.is_flattened());
        let gauges = seen.filter_map(|(object, hierarchy)| match &object.body {
            Body::Solid(solid) => Some((object, Gauge::Solid(solid.probe(in_f64, progress)))),
            Body::Mesh(_) => Some((object, Gauge::Mesh(hierarchy.as_ref()?))),
        });
        Self { shot, gauges: gauges.collect() }
    }

    /// Far from a mesh, it gives no more than twice the reach of a halo of each point's width.
    fn distances(&mut self, points: &[DVec3], widths: &[f64]) -> Vec<f64> {
        let mut least = vec![f64::INFINITY; points.len()];
        for (Object { pose, .. }, gauge) in &mut self.gauges {
            let own: Vec<_> = points.iter().map(|&point| pose.to_local.transform_point3(point)).collect();
            let distances: Vec<f64> = match gauge {
                Gauge::Solid(probe) => {
                    probe.distances(&own).iter().map(|distance| distance.estimate).collect()
                }
                Gauge::Mesh(mesh) => (own.iter().zip(widths))
                    .map(|(point, width)| {
                        let width = width / pose.least_scale;
                        let (within, grain) = (2.0 * GLOW_REACH * width, width);
                        mesh.rough_distance(point.as_vec3(), within as f32, grain as f32).into()
                    })
                    .collect(),
            };
            least
                .iter_mut()
                .zip(distances)
                .for_each(|(least, own)| *least = least.min(own.max(0.0) * pose.least_scale));
        }
        least
    }

    /// The halo is a thin fog that shines, and whose density falls off exponentially from every surface.
    pub(super) fn add_glow(&mut self, rays: &[Ray], hits: &[Option<Hit>], colors: &mut [Vec4]) {
        let (shot, glow) = (self.shot, self.shot.stage.glow);
        let ends: Vec<_> = rays.iter().zip(hits).map(|(ray, hit)| length_in_air(shot, ray, hit)).collect();
        // Not thinner close to the camera, where steps would then be endless.
        let width = |ray: usize, at: f64| {
            glow.width
                * f64::from(shot.settings.height)
                * rays[ray].footprint_at(at.max(0.2 * ends[ray].min(shot.view.focus)))
        };
        let mut going: Vec<_> = (0..rays.len()).map(|ray| (ray, 0.0)).collect();
        let mut depths = vec![0.0; rays.len()];
        for _ in 0..MOST_GLOW_STEPS {
            going.retain(|&(ray, at)| at < ends[ray]);
            let (points, widths): (Vec<_>, Vec<_>) =
                going.iter().map(|&(ray, at)| (rays[ray].at(at), width(ray, at))).unzip();
            for ((ray, at), distance) in going.iter_mut().zip(self.distances(&points, &widths)) {
                let width = width(*ray, *at);
                let step = (0.5 * distance).max(0.7 * width).min(ends[*ray] - *at);
                let density = ((-distance / width).exp() - (-GLOW_REACH).exp()).max(0.0) / width;
                let through_fog = (-shot.stage.fog.density * *at).exp();
                depths[*ray] += density * step * through_fog;
                *at += step;
            }
        }
        let light = glow.color.to_linear().extend(1.0);
        for (color, depth) in colors.iter_mut().zip(depths) {
            *color = color.lerp(light, -(-Glow::DENSITY * glow.amount * depth).exp_m1() as f32);
        }
    }
}
