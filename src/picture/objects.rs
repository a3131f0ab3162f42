//! The objects of a picture, and casting rays at all of them together.

use std::sync::Arc;

use glam::DAffine3;

use super::mesh_caster::MeshCaster;
use crate::mesh::Bvh;
use crate::settings::Value;
use crate::solid::{Caster, Hit, Marching, Pose, Ray, Solid};
use crate::{Bounds, FractalMesh, Progress, Result, Surface};

pub(crate) enum Body {
    Solid(Box<Solid>),
    Mesh(Arc<FractalMesh>),
}

/// Something in the world.
pub(crate) struct Object {
    pub(crate) body: Body,
    pub(crate) surface: Surface,
    pub(crate) pose: Pose,
    /// In its own space.
    pub(super) bounds: Bounds,
}

impl Object {
    pub(crate) fn new(body: Body, surface: &Surface, to_world: DAffine3) -> Result<Self> {
        surface.validate()?;
        let bounds = match &body {
            Body::Solid(solid) => solid.clip.bounds,
            Body::Mesh(mesh) => mesh.bounds().unwrap_or(Bounds::UNFITTED),
        };
        Ok(Self { body, surface: surface.clone(), pose: Pose::new(to_world), bounds })
    }

    pub(crate) fn hierarchy(&self) -> Option<Bvh<'_>> {
        match &self.body {
            Body::Solid(_) => None,
            Body::Mesh(mesh) => Some(Bvh::new(mesh)),
        }
    }
}

/// One thread's casters, each with the number and the pose of its object.
pub(crate) struct Casters<'a>(Vec<(usize, &'a Pose, Box<dyn Caster + 'a>)>);

impl<'a> Casters<'a> {
    pub(crate) fn new(
        objects: &'a [Object],
        hierarchies: &'a [Option<Bvh<'a>>],
        marching: Marching,
        in_f64: bool,
        progress: &'a Progress,
    ) -> Self {
        let seen = objects.iter().enumerate().filter(|(_, object)| !object.pose.is_flattened());
        let casters = seen.filter_map(|(index, object)| {
            let caster = match &object.body {
                Body::Solid(solid) => solid.caster(marching, in_f64, progress),
                Body::Mesh(_) => Box::new(MeshCaster::new(hierarchies[index].as_ref()?, object)),
            };
            Some((index, &object.pose, caster))
        });
        Self(casters.collect())
    }
}

impl Casters<'_> {
    pub(crate) fn hits(&mut self, rays: &[Ray]) -> Vec<Option<Hit>> {
        self.nearest(rays, |_, pose, caster| pose.hits(rays, |rays| caster.hits(rays)))
    }

    /// Each ray is inside the object that its medium numbers, if any.
    pub(super) fn hits_within(&mut self, rays: &[Ray], media: &[Option<usize>]) -> Vec<Option<Hit>> {
        self.nearest(rays, |index, pose, caster| {
            if !media.contains(&Some(index)) {
                return pose.hits(rays, |rays| caster.hits(rays));
            }
            let [mut hits, mut exits] = [false, true].map(|is_inside| {
                let own = rays.iter().zip(media).filter(|&(_, &medium)| (medium == Some(index)) == is_inside);
                let rays: Vec<_> = own.map(|(&ray, _)| Ray { is_secondary: !is_inside, ..ray }).collect();
                pose.hits(&rays, |rays| if is_inside { caster.exits(rays) } else { caster.hits(rays) })
                    .into_iter()
            });
            media
                .iter()
                .map(|&it| if it == Some(index) { exits.next() } else { hits.next() }.flatten())
                .collect()
        })
    }

    fn nearest(
        &mut self,
        rays: &[Ray],
        mut cast: impl FnMut(usize, &Pose, &mut dyn Caster) -> Vec<Option<Hit>>,
    ) -> Vec<Option<Hit>> {
        let mut nearest: Vec<Option<Hit>> = Vec::new();
        for (index, pose, caster) in &mut self.0 {
            let mut hits = cast(*index, pose, &mut **caster);
            if *index > 0 {
                hits.iter_mut().flatten().for_each(|hit| hit.object = *index);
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

    pub(crate) fn are_blocked(&mut self, rays: &[Ray]) -> Vec<bool> {
        let mut blocked = vec![false; rays.len()];
        for (_, pose, caster) in &mut self.0 {
            blocked
                .iter_mut()
                .zip(caster.are_blocked(&pose.localise_all(rays)))
                .for_each(|(any, this)| *any |= this);
        }
        blocked
    }
}
