//! Rays, and what they hit.

use glam::{DVec3, Vec3};

use crate::solid::clip::Span;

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
}

impl Ray {
    pub(crate) fn at(&self, distance: f64) -> DVec3 {
        self.origin + distance * self.direction
    }

    pub(crate) fn footprint_at(&self, distance: f64) -> f64 {
        self.footprint + distance * self.spread
    }
}

/// A ray whose footprint is the radius of a cone around all of `rays` and their `detail`, with the span of them all.
pub(super) fn beam<'a>(
    rays: impl Iterator<Item = (&'a Ray, Span<f64>)> + Clone,
    detail: f64,
) -> (Ray, Span<f64>) {
    let (middle, mut whole) = rays.clone().nth(rays.clone().count() / 2).expect("a beam has a ray");
    let (mut apart, mut turned) = (0.0f64, 0.0f64);
    for (ray, span) in rays {
        apart = apart.max(ray.origin.distance_squared(middle.origin));
        turned = turned.max(ray.direction.distance_squared(middle.direction));
        (whole.from, whole.to) = (whole.from.min(span.from), whole.to.max(span.to));
    }
    let (footprint, spread) =
        (apart.sqrt() + detail * middle.footprint, turned.sqrt() + detail * middle.spread);
    (Ray { footprint, spread, ..*middle }, whole)
}
