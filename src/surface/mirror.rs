//! A picture of the user's, wrapped around the scene for a surface to mirror.

use std::f32::consts::{PI, TAU};
use std::fmt;
use std::sync::Arc;

use glam::Vec3;

use super::Srgb;
use crate::FractalError;
use crate::support::error::require_within;
use crate::support::limits::MAX_MIRROR_SIDE;

/// A panorama: left to right is a whole turn, with its middle towards +z, and top to bottom is
/// straight up to straight down. Clones share their pixels.
#[derive(Clone)]
#[non_exhaustive]
pub struct MirroredPicture {
    /// From 0 for none to 1 for a perfect mirror tinted by the surface's colour.
    pub strength: f64,
    pub(crate) size: [u32; 2],
    pub(crate) pixels: Arc<[[u8; 3]]>,
}

impl MirroredPicture {
    /// From sRGB pixels, row by row from the top.
    ///
    /// # Errors
    /// If a side is 0 or past 2048, or the pixels do not fill it.
    pub fn new(width: u32, height: u32, pixels: impl Into<Arc<[[u8; 3]]>>) -> Result<Self, FractalError> {
        let pixels = pixels.into();
        for side in [width, height] {
            require_within("each side of a mirrored picture", side, 1..=MAX_MIRROR_SIDE)?;
        }
        if pixels.len() != (width * height) as usize {
            return Err(FractalError::Setting(format!(
                "{} pixels do not make a picture of {width} by {height}",
                pixels.len()
            )));
        }
        Ok(Self { strength: 0.8, size: [width, height], pixels })
    }

    /// The light that comes from the unit `direction`.
    pub(crate) fn light_from(&self, direction: Vec3) -> Vec3 {
        let [width, height] = self.size.map(|side| side as i32);
        let x = (0.5 + direction.x.atan2(direction.z) / TAU) * width as f32 - 0.5;
        let y = direction.y.clamp(-1.0, 1.0).acos() / PI * height as f32 - 0.5;
        let row = |y: i32| {
            let at = |x: i32| {
                Srgb(self.pixels[(y.clamp(0, height - 1) * width + x.rem_euclid(width)) as usize]).to_linear()
            };
            at(x.floor() as i32).lerp(at(x.floor() as i32 + 1), x - x.floor())
        };
        row(y.floor() as i32).lerp(row(y.floor() as i32 + 1), y - y.floor())
    }
}

impl PartialEq for MirroredPicture {
    fn eq(&self, other: &Self) -> bool {
        self.strength == other.strength
            && self.size == other.size
            && (Arc::ptr_eq(&self.pixels, &other.pixels) || self.pixels == other.pixels)
    }
}

impl fmt::Debug for MirroredPicture {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("MirroredPicture")
            .field("strength", &self.strength)
            .field("size", &self.size)
            .finish_non_exhaustive()
    }
}
