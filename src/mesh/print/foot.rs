//! A flat foot under a body.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::body::Body;
use crate::algebra::{BATCH, Points};
use crate::solid::Edit;

/// As a share of the body's size, and in cells at the least.
const HEIGHT: (f64, f32) = (0.04, 3.0);
/// As shares of half the body's width: the least radius, and how far it reaches past what it must hold.
const RADIUS: f32 = 0.7;
const OVERHANG: f32 = 0.2;

/// An elliptical disc, within the body's own box. Nothing is left below it, so its sole is flat.
pub(super) struct Foot {
    center: Vec2,
    half: Vec2,
    /// As a share of `half`.
    radius: f32,
    bottom: f32,
    top: f32,
}

impl Foot {
    /// It lies under the centre of mass, and takes in one of the lowest parts.
    pub(super) fn under(body: &Body) -> Self {
        let (center, half) = (body.extent.center().as_vec3().xz(), body.extent.size().as_vec3().xz() / 2.0);
        let (bottom, cell) = (body.extent.min.y as f32, body.lattice.spacing);
        let top = bottom + ((HEIGHT.0 * body.size()) as f32).max(HEIGHT.1 * cell);
        let reach = |point: Vec3| (((point.xz() - center).abs() + cell) / half).length();
        let lowest = body.mesh.positions.iter().map(|&it| Vec3::from(it)).filter(|it| it.y < top);
        let held =
            lowest.map(reach).fold(f32::MAX, f32::min).max(reach(body.mesh.center_of_mass().as_vec3()));
        Self { center, half, radius: (held + OVERHANG).max(RADIUS), bottom, top }
    }
}

impl Edit for Foot {
    fn apply(&self, Points([x, y, z]): Points<'_>, before: &mut dyn FnMut() -> u64) -> u64 {
        let (mut foot, mut above) = (0, 0);
        for n in 0..BATCH {
            above |= u64::from(y[n] >= self.bottom) << n;
            if y[n] <= self.top {
                let across = (Vec2::new(x[n], z[n]) - self.center) / self.half;
                foot |= u64::from(across.length() <= self.radius && across.abs().max_element() <= 1.0) << n;
            }
        }
        above & (foot | before())
    }
}
