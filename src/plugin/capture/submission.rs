//! How much of a picture the GPU is given at once. Systems reset one that is busy for a couple of seconds.

use crate::picture::{Body, Shot};
use crate::{Field, FractalError, LightSource, Result};

/// Instructions of the formulas, times pixels, in one tile.
pub(crate) const WORK_PER_TILE: f64 = 1e8;
/// The shadow maps, which are marched again for each tile, may take this many times as much.
const SHADOW_SHARE: f64 = 4.0;
/// A pixel is seldom behind more fractals than this.
const DEEPEST_OVERLAP: usize = 8;
const LEAST_SIDE: u32 = 8;
const LARGEST_SIDE: u32 = 2048;

/// Largest sides, in pixels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Submission {
    pub(crate) tile: u32,
    pub(crate) shadow_map: u32,
}

/// Of marching all of `fields`.
pub(crate) fn work_per_pixel<'a>(fields: impl Iterator<Item = &'a Field>) -> f64 {
    let mut work: Vec<_> =
        fields.map(|field| f64::from(field.iterations + 1) * field.program.step.len() as f64).collect();
    work.sort_by(|one, other| other.total_cmp(one));
    work.iter().take(DEEPEST_OVERLAP).sum()
}

impl Submission {
    pub(crate) fn of(shot: &Shot) -> Result<Self> {
        let fields = shot.objects.iter().filter_map(|object| match &object.body {
            Body::Solid(solid) => Some(&*solid.field),
            Body::Mesh(_) => None,
        });
        let faces = |source| if matches!(source, LightSource::Point(_)) { 6.0 } else { 1.0 };
        let maps = shot.lights.iter().filter(|light| light.shadows).map(|light| faces(light.source)).sum();
        Self::within_budget(work_per_pixel(fields), maps)
    }

    fn within_budget(work_per_pixel: f64, shadow_maps: f64) -> Result<Self> {
        let side =
            |share: f64| ((share * WORK_PER_TILE / work_per_pixel.max(1.0)).sqrt() as u32).min(LARGEST_SIDE);
        let (tile, shadow_map) = (side(1.0), side(SHADOW_SHARE / shadow_maps.max(1.0)));
        if tile.min(shadow_map) < LEAST_SIDE {
            return Err(FractalError::Setting(
                "this is more work for each pixel than a GPU is given time for; use the CPU, or fewer iterations".to_owned(),
            ));
        }
        Ok(Self { tile, shadow_map: 1 << shadow_map.ilog2() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heavy_picture_has_short_submissions_shadows_included() {
        let usual = Submission::within_budget(13.0, 3.0).unwrap();
        assert_eq!((usual.tile, usual.shadow_map), (2048, 2048));
        for (work, maps) in [(1e3, 0.0), (1e4, 3.0), (1e5, 12.0)] {
            let Submission { tile, shadow_map } = Submission::within_budget(work, maps).unwrap();
            let pixels = f64::from(tile).powi(2) + maps * f64::from(shadow_map).powi(2);
            assert!((5e7..=5e8).contains(&(work * pixels)), "{work}, {maps}: {tile}, {shadow_map}");
        }
        assert!(Submission::within_budget(1e7, 1.0).unwrap_err().to_string().contains("use the CPU"));
    }
}
