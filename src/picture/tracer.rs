//! One sample of many pixels at once, by whichever tracer the shot asks for.

use glam::{DVec2, Vec3, Vec4};

use super::air::{Nearness, add_fog};
use super::fast::Shader;
use super::passes::Layers;
use super::path::PathTracer;
use super::{Casters, Shot};
use crate::mesh::Bvh;
use crate::solid::{Hit, PixelSample, Ray, place_in_pixel};
use crate::{Progress, Stereo};

/// One thread's means of tracing a shot.
pub(super) struct Tracer<'a> {
    pub(super) shot: &'a Shot,
    casters: Casters<'a>,
    nearness: Option<Nearness<'a>>,
}

/// What some rays from the camera have met.
pub(super) struct Seen {
    rays: Vec<Ray>,
    /// How far each ray starts from the camera.
    skipped: Vec<f64>,
    hits: Vec<Option<Hit>>,
    /// Light, already multiplied by the opacity that follows it.
    pub(super) colors: Vec<Vec4>,
}

impl<'a> Tracer<'a> {
    pub(super) fn new(
        shot: &'a Shot,
        hierarchies: &'a [Option<Bvh<'a>>],
        in_f64: bool,
        progress: &'a Progress,
    ) -> Self {
        Self {
            shot,
            casters: Casters::new(&shot.objects, hierarchies, shot.settings.marching(), in_f64, progress),
            nearness: (shot.stage.glow.amount > 0.0)
                .then(|| Nearness::new(shot, hierarchies, in_f64, progress)),
        }
    }

    /// `places` are the column and row of each of the `samples`.
    pub(super) fn trace(&mut self, places: &[[usize; 2]], samples: &[PixelSample]) -> Seen {
        if self.shot.stage.camera.stereo != Stereo::Anaglyph {
            return self.trace_with(0.0, places, samples);
        }
        let [mut left, right] = [-1.0, 1.0].map(|eye| self.trace_with(eye, places, samples));
        for ((left, &right), &[_, row]) in left.colors.iter_mut().zip(&right.colors).zip(places) {
            // One opacity serves both, so an eye that sees less is given the background for the rest.
            let (behind, opacity) = (self.shot.light_behind(row), left.w.max(right.w));
            let filled = |color: Vec4| color.truncate() + (opacity - color.w) * behind;
            *left = filled(right).with_x(filled(*left).x).extend(opacity);
        }
        left
    }

    fn trace_with(&mut self, eye: f64, places: &[[usize; 2]], samples: &[PixelSample]) -> Seen {
        let (shot, casters) = (self.shot, &mut self.casters);
        let ray = |(&[column, row], sample): (&[usize; 2], &PixelSample)| {
            let on_lens = if shot.view.aperture > 0.0 { sample.disc(0).as_dvec2() } else { DVec2::ZERO };
            shot.ray(DVec2::new(column as f64, row as f64) + place_in_pixel(sample.sample), on_lens, eye)
        };
        let (rays, skipped): (Vec<_>, Vec<_>) = places.iter().zip(samples).map(ray).unzip();
        let hits = casters.hits(&rays);
        let mut colors = match shot.is_path_traced {
            true => PathTracer { shot, casters }.shade(&rays, &hits, samples),
            false => Shader { shot, caster: casters }.shade(&rays, &hits, samples, 0),
        };
        if shot.stage.environment.is_some() && !shot.settings.transparent {
            for (color, ray) in colors.iter_mut().zip(&rays).filter(|(color, _)| color.w < 1.0) {
                *color += (1.0 - color.w) * shot.surroundings.light(ray.direction.as_vec3(), 0.0).extend(1.0);
            }
        }
        if shot.stage.fog.density > 0.0 {
            add_fog(PathTracer { shot, casters }, &rays, &hits, samples, &mut colors);
        }
        if let Some(nearness) = &mut self.nearness {
            nearness.add_glow(&rays, &hits, &mut colors);
        }
        Seen { rays, skipped, hits, colors }
    }
}

impl Seen {
    /// The nearest surface on a ray, however faint it is.
    #[inline]
    fn surface(&self, shot: &Shot, ray: usize) -> Option<Hit> {
        shot.floor_before(&self.rays[ray], &self.hits[ray]).map(|(hit, _)| hit).or(self.hits[ray])
    }

    #[inline]
    pub(super) fn depth(&self, shot: &Shot, ray: usize) -> f32 {
        self.surface(shot, ray).map_or(f32::INFINITY, |hit| (self.skipped[ray] + hit.distance) as f32)
    }

    pub(super) fn layers(&self, shot: &Shot, index: usize) -> Layers {
        let (ray, hit) = (&self.rays[index], &self.hits[index]);
        let behind = match shot.stage.environment.is_some() && !shot.settings.transparent {
            true => shot.surroundings.light(ray.direction.as_vec3(), 0.0).min(Vec3::ONE),
            false => Vec3::ZERO,
        };
        let (mut normal, mut albedo) =
            hit.map_or((Vec3::ZERO, behind), |hit| (hit.shading_normal, hit.color));
        if let Some((floor, opacity)) = shot.floor_before(ray, hit) {
            (normal, albedo) = (normal.lerp(floor.normal, opacity), albedo.lerp(floor.color, opacity));
        }
        let (position, id) = (self.surface(shot, index))
            .map_or((Vec3::ZERO, 0.0), |hit| (ray.at(hit.distance).as_vec3(), (hit.object + 1) as f32));
        Layers { normal, albedo, position, id }
    }
}

impl Shot {
    /// The background of a row, before the exposure.
    fn light_behind(&self, row: usize) -> Vec3 {
        let ends = Some(self.stage.background).filter(|_| !self.settings.transparent);
        super::develop::behind(ends, row, self.settings.height).truncate() / self.stage.exposure.exp2() as f32
    }
}
