//! Rays, and the part of one that lies within a field's bounds and cuts.

use glam::{DVec3, Vec3};

use crate::Field;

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
    /// Which of a picture's solids.
    pub(crate) solid: usize,
    pub(crate) distance: f64,
    /// Just outside the surface: where further rays start.
    pub(crate) lifted: DVec3,
    pub(crate) normal: Vec3,
    /// With bumps.
    pub(crate) shading_normal: Vec3,
    pub(crate) color: Vec3,
    pub(crate) roughness: f32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    pub(crate) from: f64,
    pub(crate) to: f64,
    /// The normal of the plane at `from`, which is the solid's if the ray is already inside there.
    pub(crate) cap: Vec3,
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

    #[inline]
    pub(crate) fn within(&self, field: &Field) -> Option<Stretch> {
        let (mut from, mut to, mut cap) = (0.0, self.length, -self.direction);
        // `excess` is how far the origin is on the wrong side of the plane.
        let mut keep_behind = |normal: DVec3, excess: f64, approach: f64| {
            let crossing = -excess / approach;
            if approach < 0.0 && crossing > from {
                (from, cap) = (crossing, normal);
            } else if approach > 0.0 {
                to = crossing.min(to);
            } else if approach == 0.0 && excess > 0.0 {
                to = -1.0;
            }
        };
        for (axis, normal) in DVec3::AXES.into_iter().enumerate() {
            keep_behind(normal, self.origin[axis] - field.bounds.max[axis], self.direction[axis]);
            keep_behind(-normal, field.bounds.min[axis] - self.origin[axis], -self.direction[axis]);
        }
        for cut in &field.cuts {
            keep_behind(cut.normal, cut.excess(self.origin.to_array()), cut.normal.dot(self.direction));
        }
        (from < to).then(|| Stretch { from, to, cap: cap.as_vec3() })
    }
}
