//! How fog scatters light: the phase function of Henyey and Greenstein.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3};

use super::bsdf::Bounce;

pub(super) struct Phase {
    /// That of the ray from the eye.
    pub(super) direction: Vec3,
    pub(super) anisotropy: f32,
}

impl Phase {
    /// It is also the share of that direction's light that reaches the eye.
    pub(super) fn density(&self, to_light: Vec3) -> f32 {
        let g = self.anisotropy;
        let spread = 1.0 + g * g - 2.0 * g * self.direction.dot(to_light);
        (1.0 - g * g) / (4.0 * PI * spread * spread.sqrt())
    }

    pub(super) fn sample(&self, square: Vec2) -> Bounce {
        // The inverse of the distribution, in a form that holds at g = 0.
        let (g, even) = (self.anisotropy, 2.0 * square.x - 1.0);
        let tilted = (even + g) / (1.0 + g * even);
        let cosine = (tilted + 0.5 * g * (1.0 - tilted * tilted)).clamp(-1.0, 1.0);
        let (across, along) = self.direction.any_orthonormal_pair();
        let aside = (1.0 - cosine * cosine).sqrt() * Vec2::from_angle(TAU * square.y);
        let direction = cosine * self.direction + aside.x * across + aside.y * along;
        Bounce { direction, weight: Vec3::ONE, density: self.density(direction), crosses: false }
    }
}
