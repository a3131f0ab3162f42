//! Well-spread points for anti-aliasing, soft shadows, occlusion and blur. They depend only on the
//! pixel and the sample's number, so a picture is the same on every run.

use std::f32::consts::TAU;

use crate::algebra::{Real, Vector};
use glam::{DVec2, Vec2, Vec3, Vec4};

/// Multiples of these fill the unit square evenly, however many are taken: 1/ρ and 1/ρ² for the
/// plastic number ρ.
const STRIDE: DVec2 = DVec2::new(0.754_877_666_246_692_7, 0.569_840_290_998_053_2);

/// Where in its pixel sample `index` lies. The first is in the middle, and the rest come in opposite pairs.
pub(crate) fn place_in_pixel(index: u32) -> DVec2 {
    let from_middle = f64::from(index.div_ceil(2)) * if index.is_multiple_of(2) { -1.0 } else { 1.0 };
    (0.5 + from_middle * STRIDE).fract_gl()
}

/// One sample of one pixel.
#[derive(Clone, Copy)]
pub(crate) struct PixelSample {
    pub(crate) pixel: u32,
    pub(crate) sample: u32,
}

impl PixelSample {
    fn hash(self, purpose: u32) -> u64 {
        let hash = (u64::from(self.pixel) << 32 | u64::from(purpose)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (hash ^ hash >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
    }

    /// Four numbers from 0 to 1. They cost more than a [`square`](Self::square), but those of unlike purposes
    /// are independent, which a path of many choices needs.
    pub(crate) fn sobol(self, purpose: u32) -> Vec4 {
        sobol_burley::sample_4d(self.sample, 0, (self.hash(purpose) >> 32) as u32).into()
    }

    /// A point of the unit square. Each `purpose` has a sequence of its own.
    pub(crate) fn square(self, purpose: u32) -> Vec2 {
        let hash = self.hash(purpose);
        // In 32-bit fractions, where sums wrap round by themselves.
        let part = |start: u64, stride: f64| {
            (start as u32).wrapping_add(self.sample.wrapping_mul((stride * 4_294_967_296.0) as u32))
        };
        Vec2::new((part(hash >> 32, STRIDE.x) >> 8) as f32, (part(hash >> 8, STRIDE.y) >> 8) as f32)
            / 16_777_216.0
    }

    /// A point of the unit disc.
    pub(crate) fn disc(self, purpose: u32) -> Vec2 {
        on_disc(self.square(purpose))
    }

    pub(crate) fn around(self, purpose: u32, axis: Vec3, spread: f32) -> Vec3 {
        if spread == 0.0 { axis } else { around(self.square(purpose), axis, spread) }
    }
}

fn on_disc(square: Vec2) -> Vec2 {
    square.x.sqrt() * Vec2::from_angle(TAU * square.y)
}

/// A direction near the unit `axis`, tilted by at most the angle whose sine is `spread`. With a
/// spread of 1 it is any direction on that side, as likely as a matt surface makes it.
pub(crate) fn around(square: Vec2, axis: Vec3, spread: f32) -> Vec3 {
    tilted(Vector(axis.into()), (spread * on_disc(square)).into()).0.into()
}

/// The unit vector over a point of the unit disc, whose middle is under the unit `axis`.
#[inline(always)]
fn tilted<T: Real>(axis: Vector<T>, [across, up]: [T; 2]) -> Vector<T> {
    // The basis of Duff and others (2017), which has no branch.
    let ([x, y, z], one) = (axis.0, across.one());
    let sign = one.negated_where(z.is_negative());
    let a = -one / (sign + z);
    let (u, v) = (
        Vector([one + sign * x * x * a, sign * x * y * a, -sign * x]),
        Vector([x * y * a, sign + y * y * a, -y]),
    );
    u.scale(across) + v.scale(up) + axis.scale((one - across * across - up * up).greater(one.zero()).sqrt())
}
