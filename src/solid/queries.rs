//! Questions about points and rays, which a game or `probe` asks of the solid itself.

use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3};

use super::nearest::Search;
use super::{Evaluator, Marching, Pose, Ray, Solid};
use crate::algebra::{BATCH, Row, Vector, with_lanes};
use crate::{Field, Progress, Surface};

/// Bounds that are a smaller share of their distance from the origin are searched in `f64`.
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
    solid: Solid,
    pose: Pose,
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
        let hits =
            self.pose.hits(&mut *self.solid.caster(Marching::default(), false, &Progress::new()), &[ray]);
        hits[0].map(|hit| (hit.distance, hit.normal))
    }

    /// A bound on each point's distance, which is safe to step by.
    pub(crate) fn bounds(&self, points: &[DVec3]) -> Vec<SignedDistance> {
        let (progress, Self { solid, pose }) = (Progress::new(), self);
        let (mut evaluator, mut all) =
            (Evaluator::new(0.0, solid, &progress), Vec::with_capacity(points.len()));
        let clamped = |point: DVec3| point.clamp(solid.clip.bounds.min, solid.clip.bounds.max);
        for points in points.chunks(BATCH) {
            let local = |n: usize| pose.to_local.transform_point3(points[n]);
            // Spare places are worked on too, and take no longer than the first if they equal it.
            let mut rows = Vector(clamped(local(0)).to_array().map(Row::filled));
            (1..points.len()).for_each(|n| rows.set(n, clamped(local(n))));
            evaluator.count = points.len();
            let distances = evaluator.displaced_distances(&rows);
            all.extend((0..points.len()).map(|n| {
                let found = solid.clip.applied(local(n), distances.read(0.0, n));
                SignedDistance {
                    distance: found.bound * pose.least_scale,
                    normal: pose.normal_in_world(found.normal.0.into()),
                }
            }));
        }
        all
    }

    /// The distance to the closest point of the surface, from a point that `is_inside` or not. `None` if no
    /// part of the solid is found.
    pub(crate) fn closest(&self, point: DVec3, is_inside: bool) -> Option<SignedDistance> {
        let (progress, Self { solid, pose }) = (Progress::new(), self);
        let way = if solid.clip.bounds.size().max_element() < LEAST_SIDE_IN_F32 * solid.clip.bounds.reach() {
            Search::run(&mut Evaluator::new(0.0, solid, &progress), pose, point, is_inside)
        } else {
            with_lanes!(solid.field.level, zero => Search::run(&mut Evaluator::new(zero, solid, &progress), pose, point, is_inside))
        }?;
        let side = if is_inside { -1.0 } else { 1.0 };
        let normal = (-side * way).try_normalize().unwrap_or_else(|| self.bounds(&[point])[0].normal);
        Some(SignedDistance { distance: side * way.length().max(f64::MIN_POSITIVE), normal })
    }
}
