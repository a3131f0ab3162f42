//! Casting the world's rays at something that has a space of its own.

use std::borrow::Cow;

use glam::{DAffine3, DVec3, Vec3};

use super::{Hit, Ray};

#[derive(Clone, Copy)]
pub(crate) struct Pose {
    pub(crate) to_world: DAffine3,
    pub(crate) to_local: DAffine3,
    /// No length is shortened by more than this on its way into the world.
    pub(crate) least_scale: f64,
}

impl Pose {
    pub(crate) fn new(to_world: DAffine3) -> Self {
        // No eigenvalue exceeds the largest sum of a row's sizes. It is exact unless there is shear.
        let to_local = to_world.inverse();
        let squared = (to_local.matrix3 * to_local.matrix3.transpose()).abs() * DVec3::ONE;
        Self { to_world, to_local, least_scale: squared.max_element().sqrt().recip() }
    }

    pub(super) fn normal_in_world(&self, normal: DVec3) -> DVec3 {
        (self.to_local.matrix3.transpose() * normal).normalize_or(DVec3::Y)
    }

    /// What was scaled to nothing cannot be seen.
    pub(crate) fn is_flattened(&self) -> bool {
        !self.to_local.is_finite()
    }

    /// `ray` in the own space, and how much longer distances are there.
    pub(crate) fn localise(&self, ray: &Ray) -> (Ray, f64) {
        let (direction, stretch) = self.to_local.transform_vector3(ray.direction).normalize_and_length();
        let (length, footprint) = (ray.length * stretch, ray.footprint * stretch);
        (
            Ray { origin: self.to_local.transform_point3(ray.origin), direction, length, footprint, ..*ray },
            stretch,
        )
    }

    pub(crate) fn localise_all<'r>(&self, rays: &'r [Ray]) -> Cow<'r, [Ray]> {
        if self.to_world == DAffine3::IDENTITY {
            rays.into()
        } else {
            rays.iter().map(|ray| self.localise(ray).0).collect()
        }
    }

    /// The rays and the hits are the world's.
    pub(crate) fn hits(
        &self,
        rays: &[Ray],
        cast: impl FnOnce(&[Ray]) -> Vec<Option<Hit>>,
    ) -> Vec<Option<Hit>> {
        let mut hits = cast(&self.localise_all(rays));
        if self.to_world != DAffine3::IDENTITY {
            let turn = |normal: Vec3| self.normal_in_world(normal.as_dvec3()).as_vec3();
            for (hit, ray) in hits.iter_mut().zip(rays).filter_map(|(hit, ray)| Some((hit.as_mut()?, ray))) {
                (hit.distance, hit.lifted) =
                    (hit.distance / self.localise(ray).1, self.to_world.transform_point3(hit.lifted));
                (hit.normal, hit.shading_normal) = (turn(hit.normal), turn(hit.shading_normal));
            }
        }
        hits
    }
}
