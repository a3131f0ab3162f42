//! The light from all around: a sky, one colour or a panorama.

use std::sync::Arc;

use glam::{Mat3, Vec2, Vec3};

use super::Stage;
use super::panorama::{Panorama, Texels};
use crate::settings::settings;
use crate::{Result, Srgb};

settings! {
    /// Light from all around, which takes the place of both the sky and the background.
    #[derive(Clone, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct Environment: Plain {
        /// Its colour, which multiplies any picture.
        pub color: Srgb = Srgb([255; 3]) => label("colour");
        /// Multiplies the light of the environment.
        pub intensity: f64 = 1.0, in 0.0..=1e6
            => called("the environment's intensity"), flag("environment-intensity X"), slider(0.0..=4.0);
        /// Turns the environment about y, to the left as seen from inside.
        pub turn: f64 = 0.0, in -1e6..=1e6
            => called("the environment's turn"), flag("environment-turn DEGREES"), slider(-180.0..=180.0);
        pub(crate) panorama: Option<Panorama> = None => stored_as("rgbe"), unlisted();
    }
}

impl Environment {
    /// The same light from every direction.
    pub fn uniform(color: Srgb) -> Self {
        Self { color, ..Self::default() }
    }

    /// From an equirectangular picture in linear light, row by row from the top. Its middle is towards −z.
    ///
    /// # Errors
    /// If a side is 0 or past 4096, the pixels do not fill it, or one of them is not finite.
    pub fn from_pixels(width: u32, height: u32, pixels: &[[f32; 3]]) -> Result<Self> {
        Ok(Self { panorama: Some(Panorama::new([width, height], pixels)?), ..Self::default() })
    }
}

/// A stage's environment or else its sky, ready to be asked.
#[derive(Clone)]
pub(crate) enum Surroundings {
    Sky { zenith: Vec3, horizon: Vec3, ground: Vec3 },
    Panorama { texels: Arc<Texels>, tint: Vec3, to_world: Mat3 },
}

impl Stage {
    pub(crate) fn surroundings(&self) -> Surroundings {
        let Some(environment) = &self.environment else {
            let [zenith, horizon, ground] = [self.sky.zenith, self.sky.horizon, self.sky.ground]
                .map(|color| color.to_linear() * self.sky.intensity as f32);
            return Surroundings::Sky { zenith, horizon, ground };
        };
        let tint = environment.color.to_linear() * environment.intensity as f32;
        let to_world = Mat3::from_rotation_y((environment.turn % 360.0).to_radians() as f32);
        match &environment.panorama {
            Some(panorama) => Surroundings::Panorama { texels: panorama.0.clone(), tint, to_world },
            None => Surroundings::Sky { zenith: tint, horizon: tint, ground: tint },
        }
    }
}

impl Surroundings {
    /// The light from the unit `direction`, as a surface of this `roughness` mirrors it. At 1, it is the light
    /// on a matt surface that faces that way.
    #[inline]
    pub(crate) fn light(&self, direction: Vec3, roughness: f32) -> Vec3 {
        match self {
            Self::Sky { zenith, horizon, ground } => {
                let height = direction.y;
                let above =
                    horizon.lerp(*zenith, height.max(0.0).sqrt() * (1.0 - roughness) + 0.7 * roughness);
                ground.lerp(above, (0.5 + 0.5 * height / (0.05 + 0.95 * roughness)).clamp(0.0, 1.0))
            }
            Self::Panorama { texels, tint, to_world } => {
                tint * texels.light(to_world.mul_transpose_vec3(direction), roughness)
            }
        }
    }

    /// A direction as likely as it is bright, and its density. A sky is too even to need that.
    pub(crate) fn sample(&self, square: Vec2) -> Option<(Vec3, f32)> {
        let Self::Panorama { texels, to_world, .. } = self else { return None };
        texels.sample(square).map(|(direction, density)| (*to_world * direction, density))
    }

    /// How likely [`sample`](Self::sample) is to give `direction`, for each unit of solid angle.
    pub(crate) fn density(&self, direction: Vec3) -> f32 {
        let Self::Panorama { texels, to_world, .. } = self else { return 0.0 };
        texels.density(to_world.mul_transpose_vec3(direction))
    }
}
