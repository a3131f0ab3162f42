//! Questions about one point or one ray, answered with the tracer's own marching.

use glam::{DVec3, Vec3};

use super::{Hit, Marching, PixelSample, Pose, Ray, Solid};
use crate::{Field, Progress, Surface};
use glam::DAffine3;
use std::sync::Arc;

/// Rays in each round of the search for the nearest point.
const RAYS: u32 = 128;
const ROUNDS: u32 = 4;

/// A solid in the world.
pub(crate) struct PlacedSolid {
    solid: Solid,
    pose: Pose,
}

impl PlacedSolid {
    pub(crate) fn new(field: Arc<Field>, surface: &Surface, to_world: DAffine3) -> Option<Self> {
        Some(Self { solid: Solid::new(field, surface).ok()?, pose: Pose::new(to_world) })
    }

    pub(crate) fn contains(&self, point: DVec3) -> bool {
        self.solid.contains(self.pose.to_local.transform_point3(point))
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
        if self.pose.is_flattened() {
            return vec![None; rays.len()];
        }
        self.pose.hits(&mut *self.solid.caster(Marching::default(), false, &Progress::new()), &rays)
    }

    /// The distance along the unit `direction` to the surface, and its normal. From inside, that is 0.
    pub(crate) fn raycast(&self, origin: DVec3, direction: DVec3, length: f64) -> Option<(f64, Vec3)> {
        self.cast(origin, [direction].into_iter(), length)[0].map(|hit| (hit.distance, hit.normal))
    }

    /// The length of the shortest of many rays that hit, in cones that close in on the best so far.
    /// It is never too short, and is too long only where a speck is missed.
    pub(crate) fn distance(&self, point: DVec3) -> Option<f64> {
        let bounds = self.solid.clip.bounds.placed(self.pose.to_world);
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
