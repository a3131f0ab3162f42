//! How a picture is traced.

use crate::solid::Marching;
use crate::support::error::require_within;
use crate::support::limits::{MAX_PICTURE_SIDE, MAX_PIXELS, MAX_REFLECTIONS, MAX_SAMPLES, MAX_STEPS};
use crate::{FractalError, Method};

/// The size and quality of a picture.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PictureSettings {
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// Rays through each pixel. More smooth edges, soft shadows, occlusion and blur.
    pub samples: u32,
    /// How a ray finds its hit.
    pub method: Method,
    /// The equal steps of [`Method::Step`] (1024 unless given) and [`Method::Refined`] (512).
    pub steps: Option<u32>,
    /// Whether hollows shut out the sky.
    pub occlusion: bool,
    /// How many times a ray is reflected.
    pub reflections: u32,
    /// Only the first light, with a hard shadow, and no occlusion or reflection.
    pub preview: bool,
    /// No background: alpha is 0 where nothing is hit.
    pub transparent: bool,
}

impl Default for PictureSettings {
    fn default() -> Self {
        Self::new(1280, 720)
    }
}

impl PictureSettings {
    /// Sixteen samples a pixel, with occlusion and one reflection.
    pub const fn new(width: u32, height: u32) -> Self {
        Self {
            width,
            height,
            samples: 16,
            method: Method::Distance,
            steps: None,
            occlusion: true,
            reflections: 1,
            preview: false,
            transparent: false,
        }
    }

    pub(crate) fn marching(&self) -> Marching {
        let steps = self.steps.unwrap_or(if self.method == Method::Step { 1024 } else { 512 });
        Marching { method: self.method, steps }
    }

    pub(crate) fn pixels(&self) -> usize {
        self.width as usize * self.height as usize
    }

    pub(crate) fn validate(&self) -> Result<(), FractalError> {
        require_within("the picture's width", self.width, 1..=MAX_PICTURE_SIDE)?;
        require_within("the picture's height", self.height, 1..=MAX_PICTURE_SIDE)?;
        require_within("the number of pixels", self.pixels() as u64, 1..=MAX_PIXELS)?;
        require_within("samples", self.samples, 1..=MAX_SAMPLES)?;
        require_within("steps", self.marching().steps, 1..=MAX_STEPS)?;
        require_within("reflections", self.reflections, 0..=MAX_REFLECTIONS)
    }
}
