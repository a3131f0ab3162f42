//! A picture as amounts of light, and as colours for a screen.

use std::sync::LazyLock;

use glam::{Vec3, Vec4};
use rayon::prelude::*;

use super::PictureSettings;
use super::passes::{PackedLayers, Pass};
use crate::support::memory::zeroed;
use crate::{Result, Srgb};

/// The steps of the table that turns light into sRGB levels. They are even in the square root.
const TABLE_STEPS: usize = 4096;

static LEVELS: LazyLock<Vec<f32>> = LazyLock::new(|| {
    (0..=TABLE_STEPS).map(|step| Srgb::encode((step as f32 / TABLE_STEPS as f32).powi(2))).collect()
});

/// The light from a fractal and its floor, row by row from the top.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    pub(crate) width: u32,
    pub(crate) height: u32,
    pub(crate) pixels: Vec<[f32; 4]>,
    pub(crate) depth: Vec<f32>,
    /// What an EXR file holds beside the light.
    pub(crate) passes: Vec<Pass>,
    /// Empty unless a pass other than depth is wanted.
    pub(crate) layers: Vec<PackedLayers>,
    /// The colours behind the top and the bottom row, or `None` if that is transparent.
    pub background: Option<[Srgb; 2]>,
    /// Whether the view was so close that it was traced in `f64`.
    pub(crate) is_f64: bool,
    /// Whether the pixels are light, whose highlights need compressing, and not plain colours.
    pub(crate) is_lit: bool,
}

impl Picture {
    pub(crate) fn blank(settings: &PictureSettings, background: [Srgb; 2]) -> Result<Self> {
        Ok(Self {
            width: settings.width,
            height: settings.height,
            pixels: zeroed(settings.pixels())?,
            depth: Vec::new(),
            passes: Vec::new(),
            layers: Vec::new(),
            background: Some(background).filter(|_| !settings.transparent),
            is_f64: false,
            is_lit: true,
        })
    }

    /// In pixels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// In pixels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// Linear red, green and blue, already multiplied by the share of the pixel that is covered, and
    /// then that share. The background is not in them.
    pub fn pixels(&self) -> &[[f32; 4]] {
        &self.pixels
    }

    /// The distance along each pixel's ray, infinite at a miss. Empty for a plane.
    pub fn depth(&self) -> &[f32] {
        &self.depth
    }

    /// Linear light over the background, multiplied by alpha, as EXR files hold it.
    pub fn to_linear(&self) -> Vec<[f32; 4]> {
        self.over_background(|pixel, behind, _| (pixel + (1.0 - pixel.w) * behind).into())
    }

    /// sRGB and alpha for a screen. Highlights are compressed by Khronos's PBR Neutral curve,
    /// which Bevy has as `Tonemapping::KhronosPbrNeutral`; the background is left as it is.
    pub fn to_srgb(&self) -> Vec<[u8; 4]> {
        let levels = &*LEVELS;
        self.over_background(|pixel, behind, [x, y]| {
            if pixel.w <= 0.0 && behind.w <= 0.0 {
                return [0; 4];
            }
            let shown = if self.is_lit && pixel.w > 0.0 {
                compress(pixel.truncate() / pixel.w) * pixel.w
            } else {
                pixel.truncate()
            };
            let whole = shown.extend(pixel.w) + (1.0 - pixel.w) * behind;
            // An ordered dither hides the bands in dark gradients, and never moves a whole level.
            let dither = [[0.2, 0.6], [0.8, 0.4]][y][x];
            let steps = (whole / whole.w).clamp(Vec4::ZERO, Vec4::ONE).sqrt() * TABLE_STEPS as f32 + 0.5;
            let level = |step: f32| (levels[step as usize] + dither) as u8;
            [level(steps.x), level(steps.y), level(steps.z), (255.0 * whole.w + 0.5) as u8]
        })
    }

    /// Calls `develop` with each pixel, the background behind it, and the parities of its column and row.
    fn over_background<T: Copy + Default + Send>(
        &self,
        develop: impl Fn(Vec4, Vec4, [usize; 2]) -> T + Sync,
    ) -> Vec<T> {
        let (width, mut developed) = (self.width as usize, vec![T::default(); self.pixels.len()]);
        developed.par_chunks_mut(width).zip(self.pixels.par_chunks(width)).enumerate().for_each(
            |(y, (out, row))| {
                let behind = behind(self.background, y, self.height);
                let empty = [0, 1].map(|x| develop(Vec4::ZERO, behind, [x, y % 2]));
                for (x, (out, &pixel)) in out.iter_mut().zip(row).enumerate() {
                    let pixel = Vec4::from(pixel);
                    *out = if pixel == Vec4::ZERO {
                        empty[x % 2]
                    } else {
                        develop(pixel, behind, [x % 2, y % 2])
                    };
                }
            },
        );
        developed
    }
}

/// The background in one of the `rows`.
pub(crate) fn behind(ends: Option<[Srgb; 2]>, row: usize, rows: u32) -> Vec4 {
    let [top, bottom] = ends.map_or([Vec4::ZERO; 2], |ends| ends.map(|color| color.to_linear().extend(1.0)));
    top.lerp(bottom, ((row as f32 + 0.5) / rows as f32).powi(2))
}

/// Khronos's PBR Neutral tone curve: it removes the 4% that all surfaces mirror, keeps colours as
/// they are up to a knee, and bends what is brighter towards white.
fn compress(light: Vec3) -> Vec3 {
    const KNEE: f32 = 0.76;
    let darkest = light.min_element().clamp(0.0, 0.08);
    let light = light - (darkest - darkest * darkest / 0.16);
    let peak = light.max_element();
    if peak < KNEE {
        return light;
    }
    let bent = 1.0 - (1.0 - KNEE).powi(2) / (peak + 1.0 - 2.0 * KNEE);
    Vec3::splat(bent).lerp(light * bent / peak, 1.0 / (1.0 + 0.15 * (peak - bent)))
}
