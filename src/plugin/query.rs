//! Asking fractals about points and rays in the world.

use bevy::ecs::system::SystemParam;
use bevy::math::bounding::{Aabb3d, RayCast3d};
use bevy::prelude::*;

use super::ComputedField;
use super::posing::Look;
use crate::SignedDistance;
use crate::solid::PlacedSolid;

/// Asks the exact solids that are drawn, with their sculpting, cuts and displacement, in any render mode.
///
/// An entity can be asked once it has a [`ComputedField`]. Until then, nothing is inside it or hits it.
///
/// ```
/// use bevy::prelude::*;
/// use bevy_hyperfractal::prelude::*;
///
/// fn aim(fractals: FractalQuery, gun: Single<&GlobalTransform, With<Camera3d>>) {
///     if let Some(hit) = fractals.raycast(Ray3d::new(gun.translation(), gun.forward()), 100.0) {
///         info!("{} is {} away", hit.entity, hit.distance);
///     }
/// }
/// ```
#[derive(SystemParam)]
pub struct FractalQuery<'w, 's> {
    fractals: Query<'w, 's, (Entity, &'static ComputedField, &'static Look, &'static GlobalTransform)>,
}

/// Where a ray meets a fractal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FractalHit {
    /// The fractal.
    pub entity: Entity,
    /// Along the ray. It is 0 if the ray starts inside.
    pub distance: f32,
    /// In the world.
    pub point: Vec3,
    /// Outwards, of length 1.
    pub normal: Vec3,
}

impl FractalQuery<'_, '_> {
    fn solid(&self, entity: Entity) -> Option<PlacedSolid> {
        let (_, field, look, transform) = self.fractals.get(entity).ok()?;
        PlacedSolid::new(field.0.clone(), &look.0, transform.affine().as_daffine3())
    }

    /// Whether `point` is inside `entity`.
    pub fn contains(&self, entity: Entity, point: Vec3) -> bool {
        self.solid(entity).is_some_and(|solid| solid.contains(point.into()))
    }

    /// How far `point` is from the closest point of `entity`: 0 inside it, and `None` if no part of it is found.
    ///
    /// A search finds that point, so the distance is too long where the search misses a speck. It takes many
    /// times as long as [`signed_distance`](Self::signed_distance).
    pub fn distance(&self, entity: Entity, point: Vec3) -> Option<f32> {
        let solid = self.solid(entity).filter(|_| point.is_finite())?;
        if solid.contains(point.into()) {
            return Some(0.0);
        }
        solid.closest(point.into(), false).map(|closest| closest.distance as f32)
    }

    /// A bound on the distance from `point` to the surface of `entity`, which is negative inside it.
    ///
    /// A ball of that radius is clear of the surface. Outside, it is usually about half of the true distance.
    pub fn signed_distance(&self, entity: Entity, point: Vec3) -> Option<f32> {
        self.probe(entity, &[point]).map(|found| found[0].distance as f32)
    }

    /// The [signed distance](Self::signed_distance) and the normal at each of `points`, which is much quicker
    /// than to ask for each. It is `None` if a point is not finite.
    pub fn probe(&self, entity: Entity, points: &[Vec3]) -> Option<Vec<SignedDistance>> {
        let points: Option<Vec<_>> =
            points.iter().map(|point| point.is_finite().then(|| point.as_dvec3())).collect();
        Some(self.solid(entity)?.bounds(&points?))
    }

    /// The signed distance from `point` to the closest point of the surface of `entity`, from either side.
    /// The normal lies along the line between them.
    pub fn closest(&self, entity: Entity, point: Vec3) -> Option<SignedDistance> {
        let solid = self.solid(entity).filter(|_| point.is_finite())?;
        solid.closest(point.into(), solid.contains(point.into()))
    }

    /// The first fractal that `ray` meets within `max_distance`, whether or not it is visible.
    pub fn raycast(&self, ray: Ray3d, max_distance: f32) -> Option<FractalHit> {
        self.hits(ray, max_distance, |_| true).min_by(|one, other| one.distance.total_cmp(&other.distance))
    }

    /// Where `ray` first meets each of the fractals that `is_wanted`, in no order.
    pub fn hits(
        &self,
        ray: Ray3d,
        max_distance: f32,
        is_wanted: impl Fn(Entity) -> bool,
    ) -> impl Iterator<Item = FractalHit> {
        // Most are missed, and their boxes tell that far more cheaply than a marcher would.
        let crosses_the_box = move |field: &ComputedField, transform: &GlobalTransform| {
            let (local, bounds) = (transform.affine().inverse(), field.bounds);
            Dir3A::new(local.transform_vector3a(ray.direction.as_vec3().into())).is_ok_and(|direction| {
                let cast = RayCast3d::new(local.transform_point3(ray.origin), direction, f32::MAX);
                ray.origin.is_finite()
                    && cast
                        .aabb_intersection_at(&Aabb3d {
                            min: bounds.min.as_vec3a(),
                            max: bounds.max.as_vec3a(),
                        })
                        .is_some()
            })
        };
        let near = self.fractals.iter().filter(move |&(entity, field, _, transform)| {
            is_wanted(entity) && crosses_the_box(field, transform)
        });
        near.filter_map(move |(entity, ..)| {
            let (origin, direction) = (ray.origin.into(), ray.direction.as_dvec3());
            let (distance, normal) = self.solid(entity)?.raycast(origin, direction, max_distance.into())?;
            Some(FractalHit {
                entity,
                distance: distance as f32,
                point: ray.get_point(distance as f32),
                normal,
            })
        })
    }
}
