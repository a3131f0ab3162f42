//! Lamps and the sky.

use glam::{DVec3, Vec3};

use crate::settings::{Kind, settings, variants};
use crate::support::error::require_within;
use crate::support::limits::MAX_COORDINATE;
use crate::{Result, Srgb};

settings! {
    /// A coloured light.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct StageLight: Plain + const {
        /// Where it shines from.
        pub source: LightSource = LightSource::Direction(DVec3::Y) => required(), unlisted();
        /// Its colour.
        pub color: Srgb = Srgb([255; 3]) => label("colour");
        /// At 1, it shows a matt surface that faces it at its full colour; for a point, from 1 unit away.
        pub intensity: f64 = 1.0, in 0.0..=1e9 => called("a light's intensity"), slider(0.0..=4.0);
        /// The apparent radius of a light in degrees. Above 0, traced pictures have soft shadows.
        pub softness: f64 = 5.0, in 0.0..=60.0 => called("a light's softness"), flag("softness DEGREES");
        /// Whether it casts shadows.
        pub shadows: bool = true;
        /// Its shadows fade out within the height of the picture, so that it reaches into a view from inside.
        pub penetrates: bool = false;
        /// It stays in the list, but gives no light.
        pub hidden: bool = false => unlisted();
    }
}

/// Where a light shines from.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum LightSource {
    /// From far away in this direction.
    Direction(DVec3),
    /// From far away, turning with the camera: x is to its right, y above it and z behind it.
    BesideCamera(DVec3),
    /// From this point, weakening with the square of the distance.
    Point(DVec3),
}

variants! { LightSource = Self::Direction(DVec3::Y), Kind::Numbers(3),
    "Direction, BesideCamera or Point(x, y, z)", [Direction, BesideCamera, Point]

    fn check_together(&self) -> Result<()> {
        match self {
            Self::Direction(way) | Self::BesideCamera(way) => {
                require_within("the length of a light's direction", way.length(), 1e-9..=1e9)
            }
            Self::Point(point) => {
                require_within("a light's distance from the origin", point.length(), 0.0..=MAX_COORDINATE)
            }
        }
    }
}

impl StageLight {
    /// A slightly soft light that casts shadows.
    pub const fn new(source: LightSource, color: Srgb, intensity: f64) -> Self {
        Self { source, color, intensity, ..Self::defaults() }
    }

    pub(crate) fn light(&self) -> Vec3 {
        self.color.to_linear() * self.intensity as f32
    }

    /// The sine of its apparent radius.
    pub(crate) fn spread(&self) -> f32 {
        self.softness.to_radians().sin() as f32
    }

    /// Of a light that has been placed: the way to it, its distance, and the share of its light that is left.
    #[inline]
    pub(crate) fn seen_from(&self, point: DVec3) -> (Vec3, f64, f32) {
        match self.source {
            LightSource::Direction(way) | LightSource::BesideCamera(way) => {
                (way.as_vec3(), f64::INFINITY, 1.0)
            }
            LightSource::Point(place) => {
                let (way, distance) = (place - point).normalize_and_length();
                (way.as_vec3(), distance, distance.powi(2).max(1e-4).recip() as f32)
            }
        }
    }
}

settings! {
    /// Light from all around. It fills shadows and shows in reflections, but is not the background.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct Sky: Plain {
        /// The light from above.
        pub zenith: Srgb = Srgb::hex(0xb4c8f0) => label("sky above");
        /// The light from just above the horizon.
        pub horizon: Srgb = Srgb::hex(0xf4ece4);
        /// The light from below.
        pub ground: Srgb = Srgb::hex(0x484040);
        /// The strength of the light from all around.
        pub intensity: f64 = 0.6, in 0.0..=1e3
            => called("the sky's intensity"), flag("sky X"), label("sky light"), slider(0.0..=3.0);
    }
}
