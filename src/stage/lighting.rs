//! Lamps and the sky.

use glam::{DVec3, Vec3};

use crate::support::error::require_within;
use crate::support::limits::MAX_COORDINATE;
use crate::support::limits::stage::{DIRECTION_LENGTH, LIGHT_INTENSITY, SOFTNESS};
use crate::{FractalError, Srgb};

/// A coloured light.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct StageLight {
    /// Where it shines from.
    pub source: LightSource,
    /// Its colour.
    pub color: Srgb,
    /// At 1, it shows a matt surface that faces it at its full colour; for a point, from 1 unit away.
    pub intensity: f64,
    /// Its apparent radius in degrees. 0 gives hard shadows.
    pub softness: f64,
    /// Whether it casts shadows.
    pub shadows: bool,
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

impl StageLight {
    /// A slightly soft light that casts shadows.
    pub const fn new(source: LightSource, color: Srgb, intensity: f64) -> Self {
        Self { source, color, intensity, softness: 5.0, shadows: true }
    }

    pub(crate) fn validate(&self) -> Result<(), FractalError> {
        match self.source {
            LightSource::Direction(direction) | LightSource::BesideCamera(direction) => {
                require_within("the length of a light's direction", direction.length(), DIRECTION_LENGTH)?;
            }
            LightSource::Point(point) => {
                require_within("a light's distance from the origin", point.length(), 0.0..=MAX_COORDINATE)?
            }
        }
        require_within("a light's intensity", self.intensity, LIGHT_INTENSITY)?;
        require_within("a light's softness", self.softness, SOFTNESS)
    }
}

/// Light from all around. It fills shadows and shows in reflections, but is not the background.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sky {
    /// From above.
    pub zenith: Srgb,
    /// From just above the horizon.
    pub horizon: Srgb,
    /// From below.
    pub ground: Srgb,
    /// Multiplies all three.
    pub intensity: f64,
}

impl Default for Sky {
    fn default() -> Self {
        Self {
            zenith: Srgb::hex(0xb4c8f0),
            horizon: Srgb::hex(0xf4ece4),
            ground: Srgb::hex(0x484040),
            intensity: 0.6,
        }
    }
}

impl Sky {
    /// A function from a direction's y, and a blur from 0 to 1, to the light from there.
    pub(crate) fn light(&self) -> impl Fn(f32, f32) -> Vec3 + Sync + use<> {
        let [zenith, horizon, ground] =
            [self.zenith, self.horizon, self.ground].map(|color| color.to_linear() * self.intensity as f32);
        move |height, blur| {
            let above = horizon.lerp(zenith, height.max(0.0).sqrt() * (1.0 - blur) + 0.7 * blur);
            let share = (0.5 + 0.5 * height / (0.05 + 0.95 * blur)).clamp(0.0, 1.0);
            ground.lerp(above, share)
        }
    }
}
