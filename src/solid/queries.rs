//! Questions about one point or one ray, answered with the tracer's own marching.

use glam::{DVec3, Vec3};

use super::ray::{Caster, Hit, Ray};
use crate::{
    Progress,
    algebra::Vector,
    picture::{Body, PictureSettings, Solid, objects::Casters, sampling::PixelSample},
    surface::Warp,
};

/// Rays in each round of the search for the nearest point.
const RAYS: u32 = 128;
const ROUNDS: u32 = 4;

impl Solid {
    pub(crate) fn contains(&self, point: DVec3) -> bool {
        let (Body::Field(field), point) = (&self.body, self.to_local.transform_point3(point)) else {
            return false;
        };
        field.contains(
            Warp::new(0.0, field, &self.packed)
                .map_or(point, |warp| warp.source(Vector(point.into())).0.into()),
        )
    }

    fn cast(&self, origin: DVec3, directions: impl Iterator<Item = DVec3>, length: f64) -> Vec<Option<Hit>> {
        let rays: Vec<_> = directions
            .map(|direction| Ray {
                origin,
                direction,
                length,
                footprint: f64::MAX,
                spread: 0.0,
                is_secondary: false,
            })
            .collect();
        let (settings, progress, mut casters) =
            (PictureSettings::default(), Progress::new(), Casters::default());
        casters.add(0, self, None, &settings, false, &progress);
        casters.hits(&rays)
    }

    /// The distance along the unit `direction` to the surface, and its normal. From inside, that is 0.
    pub(crate) fn raycast(&self, origin: DVec3, direction: DVec3, length: f64) -> Option<(f64, Vec3)> {
        self.cast(origin, [direction].into_iter(), length)[0].map(|hit| (hit.distance, hit.normal))
    }

    /// The length of the shortest of many rays that hit, in cones that close in on the best so far.
    /// It is never too short, and is too long only where a speck is missed.
    pub(crate) fn distance(&self, point: DVec3) -> Option<f64> {
        let bounds = self.bounds.placed(self.placement);
        let (mut axis, to_middle) = (bounds.center() - point).normalize_and_length();
        let mut spread = (bounds.size().length() / 2.0 / to_middle).min(1.0) as f32;
        let mut nearest = None;
        for round in 0..ROUNDS {
            let is_all_round = spread >= 1.0;
            let way = |sample| {
                let side = if is_all_round && sample % 2 == 1 { -1.0 } else { 1.0 };
                PixelSample { pixel: round, sample }
                    .around(0, side * axis.as_vec3(), spread)
                    .as_dvec3()
                    .normalize()
            };
            let directions: Vec<_> = (0..RAYS).map(way).collect();
            let hits = self.cast(point, directions.iter().copied(), nearest.unwrap_or(f64::INFINITY));
            let found = hits.into_iter().zip(directions).filter_map(|(hit, way)| Some((hit?.distance, way)));
            if let Some((distance, way)) = found.min_by(|one, other| one.0.total_cmp(&other.0)) {
                (nearest, axis) = (Some(distance), way);
            }
            spread *= if nearest.is_some() { 0.35 } else { 1.0 };
        }
        nearest
    }
}
