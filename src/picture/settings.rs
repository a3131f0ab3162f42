//! How a picture is traced.

use crate::{
    FractalError,
    support::{
        error::require_within,
        limits::{MAX_PICTURE_SIDE, MAX_PIXELS, MAX_REFLECTIONS, MAX_SAMPLES, MAX_STEPS},
        names::named_choices,
    },
};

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

/// Raba's three ways to find where a ray enters the solid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Steps by an estimate of the distance, then bisects. The quickest and the most exact.
    #[default]
    Distance,
    /// Equal steps, then twice more ten steps within the last.
    Refined,
    /// Equal steps through the bounds.
    Step,
}

named_choices!(Method, "method", { Distance => "distance", Refined => "refined", Step => "step" });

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

    pub(crate) fn steps(&self) -> u32 {
        self.steps.unwrap_or(if self.method == Method::Step { 1024 } else { 512 })
    }

    pub(crate) fn pixels(&self) -> usize {
        self.width as usize * self.height as usize
    }

    pub(crate) fn validate(&self) -> Result<(), FractalError> {
        require_within("the picture's width", self.width, 1..=MAX_PICTURE_SIDE)?;
        require_within("the picture's height", self.height, 1..=MAX_PICTURE_SIDE)?;
        require_within("the number of pixels", self.pixels() as u64, 1..=MAX_PIXELS)?;
        require_within("samples", self.samples, 1..=MAX_SAMPLES)?;
        require_within("steps", self.steps(), 1..=MAX_STEPS)?;
        require_within("reflections", self.reflections, 0..=MAX_REFLECTIONS)
    }
}
