//! Gathering a picture's samples.

use glam::Vec4;
use rayon::prelude::*;

use super::{Picture, Shot};
use crate::Result;

/// A picture whose pixels are still the sums of their samples.
#[derive(Clone)]
pub(crate) struct Film {
    pub(crate) sums: Picture,
    /// How many of the shot's samples every pixel has.
    pub(crate) samples: u32,
}

impl Film {
    pub(crate) fn new(shot: &Shot) -> Result<Self> {
        Ok(Self { sums: Picture::blank(&shot.settings, shot.stage.background)?, samples: 0 })
    }

    /// The picture of the samples so far.
    pub(crate) fn develop(self, shot: &Shot) -> Picture {
        let (mut picture, samples) = (self.sums, self.samples as f32);
        let gain = Vec4::splat(shot.stage.exposure.exp2() as f32).with_w(1.0);
        if gain != Vec4::splat(samples) {
            // Memory that is never written to costs nothing, and much of a picture is empty.
            let covered = picture.pixels.par_iter_mut().with_min_len(1 << 14).filter(|sum| sum[3] != 0.0);
            covered.for_each(|sum| *sum = (Vec4::from(*sum) * gain / samples).into());
        }
        picture
    }
}
