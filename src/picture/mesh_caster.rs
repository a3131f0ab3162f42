//! Rays against a mesh.

use glam::{DVec3, Vec3};

use super::Object;
use crate::algebra::Vector;
use crate::mesh::{Bvh, Crossing, Side};
use crate::solid::{Caster, Hit, Ray};
use crate::surface::{Packed, Spot};

pub(super) struct MeshCaster<'a> {
    hierarchy: &'a Bvh<'a>,
    surface: Packed<f64>,
    /// How far off the surface further rays start.
    lift: f64,
}

impl<'a> MeshCaster<'a> {
    pub(super) fn new(hierarchy: &'a Bvh<'a>, object: &Object) -> Self {
        Self { hierarchy, surface: Packed::new(&object.surface), lift: 1e-5 * object.bounds.reach() }
    }

    /// Backs are seen only from within glass.
    fn cast(&self, ray: &Ray, side: Side) -> Option<Crossing> {
        self.hierarchy.cast(ray.origin, ray.direction, ray.length, side)
    }

    fn describe(&self, ray: &Ray, Crossing { distance, triangle, weights }: Crossing) -> Hit {
        let (mesh, surface) = (self.hierarchy.mesh, &self.surface);
        let [a, b, c] = mesh.corners(triangle).map(DVec3::from);
        let (position, flat) = (ray.at(distance), (b - a).cross(c - a).normalize_or(-ray.direction));
        let normals = glam::Mat3::from_cols_array_2d(&triangle.map(|vertex| mesh.normals[vertex as usize]));
        let normal = (normals * weights).as_dvec3().normalize_or(flat);
        let trap = weights
            .dot(triangle.map(|vertex| mesh.traps.get(vertex as usize).copied().unwrap_or(0.0)).into());
        let spot =
            Spot { position: Vector(position.into()), normal: Vector(normal.into()), trap: trap.into() };
        let look = surface.look(spot, surface.look_octaves as u32);
        let narrow = |vector: Vector<f64>| Vec3::from(vector.0.map(|part| part as f32));
        Hit {
            object: 0,
            distance,
            lifted: position + self.lift * flat,
            normal: flat.as_vec3(),
            shading_normal: narrow(look.normal),
            color: narrow(look.color),
            roughness: look.roughness as f32,
        }
    }
}

impl Caster for MeshCaster<'_> {
    fn hits(&mut self, rays: &[Ray]) -> Vec<Option<Hit>> {
        rays.iter()
            .map(|ray| self.cast(ray, Side::Outer).map(|crossing| self.describe(ray, crossing)))
            .collect()
    }

    fn are_blocked(&mut self, rays: &[Ray]) -> Vec<bool> {
        rays.iter().map(|ray| self.cast(ray, Side::Outer).is_some()).collect()
    }

    fn exits(&mut self, rays: &[Ray]) -> Vec<Option<Hit>> {
        rays.iter()
            .map(|ray| self.cast(ray, Side::Inner).map(|crossing| self.describe(ray, crossing)))
            .collect()
    }
}
