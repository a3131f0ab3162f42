//! Rays, and what they hit.

use glam::{DVec3, Vec3};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ray {
    pub(crate) origin: DVec3,
    /// Of length 1.
    pub(crate) direction: DVec3,
    pub(crate) length: f64,
    /// The width of a pixel at the origin, and how much that grows with each unit of length.
    pub(crate) footprint: f64,
    pub(crate) spread: f64,
    /// It only brings light or shade to a point, so it may pass through what is thinner than a pixel.
    pub(crate) is_secondary: bool,
}

/// Where a ray meets the solid, and what it sees there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hit {
    /// Which of a picture's objects.
    pub(crate) object: usize,
    pub(crate) distance: f64,
    /// Just outside the surface: where further rays start.
    pub(crate) lifted: DVec3,
    pub(crate) normal: Vec3,
    /// With bumps.
    pub(crate) shading_normal: Vec3,
    pub(crate) color: Vec3,
    pub(crate) roughness: f32,
}

/// One thread's way of casting rays, whatever it casts them at.
pub(crate) trait Caster {
    fn hits(&mut self, rays: &[Ray]) -> Vec<Option<Hit>>;
    fn are_blocked(&mut self, rays: &[Ray]) -> Vec<bool>;
    /// Where rays that start inside come out. The normals point outwards.
    fn exits(&mut self, rays: &[Ray]) -> Vec<Option<Hit>>;
}

impl Ray {
    pub(crate) fn at(&self, distance: f64) -> DVec3 {
        self.origin + distance * self.direction
    }

    pub(crate) fn footprint_at(&self, distance: f64) -> f64 {
        self.footprint + distance * self.spread
    }
}
