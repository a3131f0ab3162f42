//! The objects of a picture, and casting rays at all of them together.

use std::{borrow::Cow, sync::Arc};

use glam::{DAffine3, DVec3, Vec3};

use super::{PictureSettings, mesh_caster::MeshCaster};
use crate::{
    Bounds, Field, FractalError, FractalMesh, Progress, Surface,
    field::with_lanes,
    mesh::Bvh,
    solid::{
        marcher::Marcher,
        ray::{Caster, Hit, Ray},
    },
    surface::Packed,
};

#[derive(Clone)]
pub(crate) enum Body {
    Field(Arc<Field>),
    Mesh(Arc<FractalMesh>),
}

/// An object in the world.
pub(crate) struct Solid {
    pub(crate) body: Body,
    pub(crate) surface: Surface,
    pub(crate) placement: DAffine3,
    pub(crate) to_local: DAffine3,
    pub(crate) packed: Packed<f64>,
    /// In its own space.
    pub(crate) bounds: Bounds,
}

impl Solid {
    pub(crate) fn new(body: Body, surface: &Surface, placement: DAffine3) -> Result<Self, FractalError> {
        surface.validate()?;
        let bounds = match &body {
            Body::Field(field) => field.bounds,
            Body::Mesh(mesh) => mesh.bounds().unwrap_or(Bounds::UNFITTED),
        };
        Ok(Self {
            body,
            surface: surface.clone(),
            placement,
            to_local: placement.inverse(),
            packed: Packed::new(surface),
            bounds,
        })
    }

    /// `ray` in the solid's own space, and how much longer distances are there.
    pub(crate) fn localise(&self, ray: &Ray) -> (Ray, f64) {
        let (direction, stretch) = self.to_local.transform_vector3(ray.direction).normalize_and_length();
        let origin = self.to_local.transform_point3(ray.origin);
        (
            Ray {
                origin,
                direction,
                length: ray.length * stretch,
                footprint: ray.footprint * stretch,
                ..*ray
            },
            stretch,
        )
    }

    /// What was scaled to nothing cannot be seen.
    pub(crate) fn is_flattened(&self) -> bool {
        !self.to_local.is_finite()
    }

    pub(crate) fn hierarchy(&self) -> Option<Bvh<'_>> {
        match &self.body {
            Body::Field(_) => None,
            Body::Mesh(mesh) => Some(Bvh::new(mesh)),
        }
    }
}

/// One thread's casters, one for each solid.
#[derive(Default)]
pub(crate) struct Casters<'a>(Vec<(usize, &'a Solid, Box<dyn Caster + 'a>)>);

impl<'a> Casters<'a> {
    /// `index` is what the solid's hits will be known by. A mesh needs its `hierarchy`.
    pub(crate) fn add(
        &mut self,
        index: usize,
        solid: &'a Solid,
        hierarchy: Option<&'a Bvh<'a>>,
        settings: &'a PictureSettings,
        in_f64: bool,
        progress: &'a Progress,
    ) {
        let caster: Box<dyn Caster> = match (&solid.body, hierarchy) {
            _ if solid.is_flattened() => return,
            (Body::Field(field), _) if in_f64 => {
                Box::new(Marcher::new(0.0, field, solid, settings, progress))
            }
            (Body::Field(field), _) => {
                with_lanes!(field.level, zero => Box::new(Marcher::new(zero, field, solid, settings, progress)) as Box<dyn Caster>)
            }
            (Body::Mesh(_), Some(hierarchy)) => Box::new(MeshCaster { hierarchy, solid }),
            (Body::Mesh(_), None) => return,
        };
        self.0.push((index, solid, caster));
    }
}

fn in_space_of<'r>(solid: &Solid, rays: &'r [Ray]) -> Cow<'r, [Ray]> {
    if solid.placement == DAffine3::IDENTITY {
        rays.into()
    } else {
        rays.iter().map(|ray| solid.localise(ray).0).collect()
    }
}

impl Caster for Casters<'_> {
    fn hits(&mut self, rays: &[Ray]) -> Vec<Option<Hit>> {
        let mut nearest: Vec<Option<Hit>> = Vec::new();
        for (index, solid, caster) in &mut self.0 {
            let mut hits = caster.hits(&in_space_of(solid, rays));
            if *index > 0 || solid.placement != DAffine3::IDENTITY {
                let to_world = |normal: Vec3| {
                    (solid.to_local.matrix3.transpose() * normal.as_dvec3()).normalize_or(DVec3::Y).as_vec3()
                };
                for (hit, ray) in
                    hits.iter_mut().zip(rays).filter_map(|(hit, ray)| Some((hit.as_mut()?, ray)))
                {
                    (hit.solid, hit.distance) = (*index, hit.distance / solid.localise(ray).1);
                    hit.lifted = solid.placement.transform_point3(hit.lifted);
                    (hit.normal, hit.shading_normal) = (to_world(hit.normal), to_world(hit.shading_normal));
                }
            }
            for (hit, earlier) in hits.iter_mut().zip(nearest) {
                *hit = earlier
                    .into_iter()
                    .chain(*hit)
                    .min_by(|one, other| one.distance.total_cmp(&other.distance));
            }
            nearest = hits;
        }
        nearest.resize(rays.len(), None);
        nearest
    }

    fn are_blocked(&mut self, rays: &[Ray]) -> Vec<bool> {
        let mut blocked = vec![false; rays.len()];
        for (_, solid, caster) in &mut self.0 {
            blocked
                .iter_mut()
                .zip(caster.are_blocked(&in_space_of(solid, rays)))
                .for_each(|(any, this)| *any |= this);
        }
        blocked
    }
}
