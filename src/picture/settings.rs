//! How a picture is traced.

use crate::settings::settings;
use crate::solid::Marching;
use crate::support::error::require_within;
use crate::support::limits::{MAX_PICTURE_SIDE, MAX_PIXELS, MAX_SAMPLES};
use crate::{Method, Result};

settings! {
    /// The size and quality of a picture.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct PictureSettings: Plain + const {
        /// In pixels.
        pub width: u32 = 1280, in 1..=MAX_PICTURE_SIDE => called("the picture's width"), unlisted();
        /// In pixels.
        pub height: u32 = 720, in 1..=MAX_PICTURE_SIDE => called("the picture's height"), unlisted();
        /// Rays through each pixel. More smooth edges, soft shadows, occlusion and blur.
        pub samples: u32 = 16, in 1..=MAX_SAMPLES => flag("samples N"), slider(1.0..=1024.0);
        /// How a ray finds its hit.
        pub method: Method = Method::Distance => section("More");
        /// The equal steps of the method `step` (1024 unless given) or `refined` (512).
        pub steps: Option<u32> = None, in 1..=1_000_000 => flag("steps N"), section("More"), unset([512.0; 3]), slider(16.0..=4096.0);
        /// Hollows shut out the sky.
        pub occlusion: bool = true => flag("no-occlusion"), section("More");
        /// How many times a ray is reflected.
        pub reflections: u32 = 1, in 0..=8 => flag("reflections N");
        /// Only the first light, with a hard shadow, and no occlusion or reflection.
        pub preview: bool = false => flag("preview"), section("More");
        /// No background: alpha is 0 where nothing is hit.
        pub transparent: bool = false => flag("transparent");
        /// The frames in a second of the timeline. A camera's shutter is open for a share of one.
        pub fps: f64 = 30.0, in 1e-9..=1e12 => called("the frames a second"), unlisted();
    }

    fn check_together(&self) -> Result<()> {
        require_within("the number of pixels", self.pixels() as u64, 1..=MAX_PIXELS)
    }
}

impl PictureSettings {
    /// Sixteen samples a pixel, with occlusion and one reflection.
    pub const fn new(width: u32, height: u32) -> Self {
        Self { width, height, ..Self::defaults() }
    }

    pub(crate) fn marching(&self) -> Marching {
        let steps = self.steps.unwrap_or(if self.method == Method::Step { 1024 } else { 512 });
        Marching { method: self.method, steps }
    }

    /// Its width over its height.
    pub(crate) fn aspect(&self) -> f64 {
        f64::from(self.width) / f64::from(self.height)
    }

    /// That of what one eye sees.
    pub(crate) fn aspect_for(&self, camera: &crate::StageCamera) -> f64 {
        let share = camera.stereo.share();
        self.aspect() * share.x / share.y
    }

    pub(crate) fn pixels(&self) -> usize {
        self.width as usize * self.height as usize
    }
}
