//! Asking fractals about points and rays in the world.

use bevy::ecs::system::SystemParam;
use bevy::math::bounding::{Aabb3d, RayCast3d};
use bevy::prelude::*;

use super::ComputedField;
use super::posing::Look;
use crate::SignedDistance;
use crate::solid::{PlacedSolid, Sweep, Touch};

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

/// Where a ray or a moving ball meets a fractal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FractalHit {
    /// The fractal.
    pub entity: Entity,
    /// Along the ray. It is 0 if the ray starts inside, or the ball starts by touching.
    pub distance: f32,
    /// On the surface, in the world.
    pub point: Vec3,
    /// Outwards, of length 1.
    pub normal: Vec3,
}

/// The point of a fractal's surface that is closest to another point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contact {
    /// In the world.
    pub point: Vec3,
    /// Outwards, of length 1, along the line between the two points.
    pub normal: Vec3,
    /// Between the two. It is negative inside, so a ball has sunk in by its radius less this.
    pub distance: f32,
}

/// A ball that moves along a ray.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SphereCast {
    /// The way of its middle.
    pub ray: Ray3d,
    /// In the world.
    pub radius: f32,
    /// How far it goes if it meets nothing.
    pub max_distance: f32,
}

impl SphereCast {
    /// A ball of `radius` that goes at most `max_distance`.
    pub const fn new(ray: Ray3d, radius: f32, max_distance: f32) -> Self {
        Self { ray, radius, max_distance }
    }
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

    /// The closest point of `entity` to `point`, as [`contacts`](Self::contacts) finds it.
    pub fn contact(&self, entity: Entity, point: Vec3) -> Option<Contact> {
        self.contacts(entity, &[point])[0]
    }

    /// The closest point of `entity` to each of `points`, from either side, quickly enough for physics. It is
    /// `None` for a point that is not finite, and where no part of the fractal is found.
    ///
    /// Each point goes the way that the surface draws it, so a thin part to one side may be nearer still.
    /// [`closest`](Self::closest) searches all round, in many times as long.
    pub fn contacts(&self, entity: Entity, points: &[Vec3]) -> Vec<Option<Contact>> {
        let Some(solid) = self.solid(entity) else { return vec![None; points.len()] };
        let contact = |Touch { point, normal, distance }| Contact {
            point: point.as_vec3(),
            normal: normal.as_vec3(),
            distance: distance as f32,
        };
        let touches = solid.contacts(&points.iter().map(|point| point.as_dvec3()).collect::<Vec<_>>());
        touches.into_iter().map(|touch| touch.map(contact)).collect()
    }

    /// The first fractal that a ball touches. At the hit's distance, the ball is just clear of it.
    pub fn sphere_cast(&self, cast: SphereCast) -> Option<FractalHit> {
        self.sphere_casts(&[cast], |_| true)[0]
    }

    /// For each ball, the first that it touches of the fractals that `is_wanted`. This is much quicker than to cast
    /// each alone. A ball whose radius is negative, or whose numbers are not finite, touches nothing.
    pub fn sphere_casts(
        &self,
        casts: &[SphereCast],
        is_wanted: impl Fn(Entity) -> bool,
    ) -> Vec<Option<FractalHit>> {
        let sweep = |&SphereCast { ray, radius, max_distance }: &SphereCast| Sweep {
            origin: ray.origin.into(),
            direction: ray.direction.as_dvec3(),
            radius: radius.into(),
            length: max_distance.into(),
        };
        let (mut sweeps, mut hits) = (Vec::from_iter(casts.iter().map(sweep)), vec![None; casts.len()]);
        for (entity, field, _, transform) in self.fractals.iter().filter(|&(entity, ..)| is_wanted(entity)) {
            let bounds = field.bounds.placed(transform.affine().as_daffine3());
            let is_near = sweeps.iter().any(|sweep| sweep.span_near(bounds).is_some());
            let found = is_near.then(|| self.solid(entity)).flatten().map(|solid| solid.sweep(&sweeps));
            for ((found, sweep), hit) in found.into_iter().flatten().zip(&mut sweeps).zip(&mut hits) {
                let Some((distance, Touch { point, normal, .. })) = found else { continue };
                let (point, normal) = (point.as_vec3(), normal.as_vec3());
                (*hit, sweep.length) =
                    (Some(FractalHit { entity, distance: distance as f32, point, normal }), distance);
            }
        }
        hits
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
