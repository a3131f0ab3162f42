//! A solid in the world, and the questions that have one answer each.

use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3};

use super::bound::checked_distances;
use super::nearest::Search;
use crate::algebra::{Vector, with_lanes};
use crate::field::Distance;
use crate::solid::{Evaluator, Marching, Pose, Ray, Solid};
use crate::{Bounds, Field, Progress, Surface};

/// Bounds that are a smaller share of their distance from the origin are measured in `f64`.
const LEAST_SIDE_IN_F32: f64 = 1e-2;

/// How far a point is from the surface of a solid, and which way is out.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SignedDistance {
    /// It is negative inside the solid, and only there.
    pub distance: f64,
    /// Outwards, of length 1.
    pub normal: DVec3,
}

/// A solid in the world.
pub(crate) struct PlacedSolid {
    pub(super) solid: Solid,
    pub(super) pose: Pose,
}

impl PlacedSolid {
    /// `None` if the surface is not valid, or the solid is scaled to nothing.
    pub(crate) fn new(field: Arc<Field>, surface: &Surface, to_world: DAffine3) -> Option<Self> {
        let (solid, pose) = (Solid::new(field, surface).ok()?.without_detail(), Pose::new(to_world));
        (!pose.is_flattened()).then_some(Self { solid, pose })
    }

    pub(crate) fn contains(&self, point: DVec3) -> bool {
        self.solid.contains(self.pose.to_local.transform_point3(point))
    }

    /// The distance along the unit `direction` to the surface, and its normal. From inside, that is 0.
    pub(crate) fn raycast(&self, origin: DVec3, direction: DVec3, length: f64) -> Option<(f64, Vec3)> {
        let ray = Ray { origin, direction, length, footprint: 1e30, spread: 0.0, is_secondary: false };
        let hits = self
            .pose
            .hits(&[ray], |rays| self.solid.caster(Marching::default(), false, &Progress::new()).hits(rays));
        hits[0].map(|hit| (hit.distance, hit.normal))
    }

    pub(super) fn needs_f64(&self) -> bool {
        let bounds = self.solid.clip.bounds;
        bounds.size().max_element() < LEAST_SIDE_IN_F32 * bounds.reach()
    }

    /// A bound on each point's distance, which is safe to step by.
    pub(crate) fn bounds(&self, points: &[DVec3]) -> Vec<SignedDistance> {
        let (Self { solid, pose }, Bounds { min, max }) = (self, self.solid.clip.bounds);
        let points: Vec<_> = points.iter().map(|&point| pose.to_local.transform_point3(point)).collect();
        let within: Vec<_> = points.iter().map(|point| point.clamp(min, max)).collect();
        let distances = match self.needs_f64() {
            true => checked_distances(0.0, solid, &within),
            false => with_lanes!(solid.field.level, zero => checked_distances(zero, solid, &within)),
        };
        let in_world = |(point, distance)| {
            let Distance { bound, normal, .. } =
                solid.clip.applied(Vector(DVec3::to_array(&point)), distance);
            SignedDistance {
                distance: bound * pose.least_scale,
                normal: pose.normal_in_world(normal.0.into()),
            }
        };
        points.into_iter().zip(distances).map(in_world).collect()
    }

    /// The distance to the closest point of the surface, from a point that `is_inside` or not. `None` if no
    /// part of the solid is found.
    pub(crate) fn closest(&self, point: DVec3, is_inside: bool) -> Option<SignedDistance> {
        let (progress, Self { solid, pose }) = (Progress::new(), self);
        let way = if self.needs_f64() {
            Search::run(&mut Evaluator::new(0.0, solid, &progress), pose, point, is_inside)
        } else {
            with_lanes!(solid.field.level, zero => Search::run(&mut Evaluator::new(zero, solid, &progress), pose, point, is_inside))
        }?;
        let side = if is_inside { -1.0 } else { 1.0 };
        let normal = (-side * way).try_normalize().unwrap_or_else(|| self.bounds(&[point])[0].normal);
        Some(SignedDistance { distance: side * way.length().max(f64::MIN_POSITIVE), normal })
    }
}
