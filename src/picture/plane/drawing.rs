//! Sampling the plane, tile by tile.

use glam::{DVec2, Vec3A};
use rayon::prelude::*;

use super::colorings::Painter;
use super::{Plane, PlaneWindow};
use crate::algebra::{BATCH, Row, TILE};
use crate::field::{OrbitMeasure, OutcomeSampler, Outcomes, Places};
use crate::picture::shot::STEPS_PER_PIXEL;
use crate::settings::Value;
use crate::solid::place_in_pixel;
use crate::{Field, FractalError, Picture, PictureSettings, Progress, Result};

/// What [`Plane::draw`] makes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlaneDrawing {
    /// It has no depth.
    pub picture: Picture,
    /// The share of the pixels' centres that are in the set.
    pub inside_fraction: f64,
}

/// The pixels of a window.
pub(super) struct Grid {
    pub(super) window: PlaneWindow,
    size: DVec2,
    pub(super) needs_f64: bool,
}

impl Grid {
    pub(super) fn new(window: PlaneWindow, width: u32, height: u32) -> Result<Self> {
        let size = DVec2::new(width.into(), height.into());
        let reach =
            [window.x, window.y].as_flattened().iter().fold(1.0, |reach: f64, edge| reach.max(edge.abs()));
        let pixel = (window.size() / size).min_element() / reach;
        if pixel < 2.0 * f64::EPSILON {
            return Err(FractalError::Setting(
                "the window is too small even for 64-bit numbers; widen it".to_owned(),
            ));
        }
        Ok(Self { window, size, needs_f64: pixel < STEPS_PER_PIXEL * f64::from(f32::EPSILON) })
    }

    /// Follows the tile whose first point is `corner`, in pixels from the top left.
    pub(super) fn follow(
        &self,
        corner: DVec2,
        outcome_sampler: &mut dyn OutcomeSampler,
        outcomes: &mut Outcomes,
    ) {
        let along: [_; TILE] = std::array::from_fn(|n| self.window.at((corner + n as f64) / self.size));
        let places: Places = [
            std::array::from_fn(|n| along[n % TILE].x),
            std::array::from_fn(|n| along[n / TILE].y),
            [0.0; BATCH],
        ];
        outcome_sampler.follow(&places, outcomes);
    }
}

impl Plane {
    /// The picture, with the size and samples of `settings`, and the share of its pixels' centres that
    /// are inside the set. It is drawn in `f64` if the window is too small for `f32`.
    ///
    /// ```
    /// use bevy_hyperfractal::{Field, PictureSettings, Plane, PlaneWindow, Progress, prelude::*};
    ///
    /// let disc = Field::new(&Fractal::julia(0.0), &Slice::default())?;
    /// let mut plane = Plane::default();
    /// plane.window = Some(PlaneWindow { x: [-1.0, 1.0], y: [-1.0, 1.0] });
    /// let drawing = plane.draw(&disc, &PictureSettings::new(200, 200), &Progress::new())?;
    /// assert!((4.0 * drawing.inside_fraction - std::f64::consts::PI).abs() < 0.01);
    /// # Ok::<(), FractalError>(())
    /// ```
    ///
    /// # Errors
    /// If a setting is wrong, or `progress` is cancelled.
    pub fn draw(
        &self,
        field: &Field,
        settings: &PictureSettings,
        progress: &Progress,
    ) -> Result<PlaneDrawing> {
        self.validate()?;
        settings.validate()?;
        let window = self.window_on(field.bounds, f64::from(settings.width) / f64::from(settings.height));
        let (grid, painter) =
            (Grid::new(window, settings.width, settings.height)?, Painter::new(self, field.iterations));
        let mut picture = Picture::blank(settings, [self.inside; 2])?;
        (picture.is_f64, picture.is_lit) = (grid.needs_f64, false);
        let (width, samples, orbit_measure) =
            (settings.width as usize, settings.samples, self.coloring.orbit_measure());

        let bands = picture.pixels.par_chunks_mut(TILE * width).enumerate().with_max_len(1);
        let inside = bands.map(|(band, pixels)| {
            let mut outcome_sampler = field.outcome_sampler(orbit_measure, grid.needs_f64, progress);
            let (mut outcomes, mut beside, mut slopes, mut inside) =
                (Outcomes::BLANK, Outcomes::BLANK, [Row::ZERO; 2], 0);
            // An even number of samples has none in the middle, and resting orbits end early.
            let mut counter = (samples % 2 == 0 || orbit_measure == OrbitMeasure::Rest)
                .then(|| field.outcome_sampler(OrbitMeasure::Nothing, grid.needs_f64, progress));
            for left in (0..width).step_by(TILE).take_while(|_| !progress.is_cancelled()) {
                let (corner, mut sums, mut centers) =
                    (DVec2::new(left as f64, (band * TILE) as f64), [Vec3A::ZERO; BATCH], 0);
                for sample in 0..samples {
                    let first = corner + place_in_pixel(sample);
                    grid.follow(first, &mut *outcome_sampler, &mut outcomes);
                    for (slope, way) in slopes
                        .iter_mut()
                        .zip([DVec2::X, DVec2::NEG_Y])
                        .filter(|_| self.coloring.needs_slopes())
                    {
                        grid.follow(first + 0.25 * way, &mut *outcome_sampler, &mut beside);
                        *slope = Row::from_fn(|n| 4.0 * (beside.measure[n] - outcomes.measure[n]));
                    }
                    painter.paint(&outcomes, &slopes, &mut sums);
                    centers = if sample == samples / 2 { outcomes.inside } else { centers };
                }
                if let Some(counter) = &mut counter {
                    grid.follow(corner + 0.5, &mut **counter, &mut outcomes);
                    centers = outcomes.inside;
                }
                let columns = TILE.min(width - left);
                for (y, row) in pixels.chunks_mut(width).enumerate() {
                    inside += u64::from((centers >> (y * TILE) & ((1 << columns) - 1)).count_ones());
                    for (pixel, sum) in row[left..][..columns].iter_mut().zip(&sums[y * TILE..]) {
                        *pixel = (sum * (1.0 / samples as f32)).extend(1.0).into();
                    }
                }
            }
            progress.advance(pixels.len() as f64 / settings.pixels() as f64);
            inside
        });
        let inside_fraction = inside.sum::<u64>() as f64 / settings.pixels() as f64;
        progress.check().map(|()| PlaneDrawing { picture, inside_fraction })
    }
}
