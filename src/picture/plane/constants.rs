//! A map of the constants c for which a formula's Julia set has a body.
//!
//! That is the Mandelbrot set, if its start tells anything. Where that start never escapes, as 0 does not under
//! z³ + c sin z, or always does, the map follows starts from all over the Julia set instead.

use glam::{DVec2, Vec3A};
use rayon::prelude::*;

use super::colorings::Painter;
use super::drawing::Grid;
use super::{Plane, PlaneWindow};
use crate::algebra::{BATCH, Row, TILE};
use crate::field::{OrbitMeasure, Outcomes};
use crate::formula::with_start;
use crate::{
    Bounds, Field, Form, Fractal, Number, Picture, PictureSettings, Progress, Result, RotationPlane, Slice,
};

const STARTS: u32 = 24;
/// The radius of the disc that they fill.
const SPREAD: f64 = 1.25;
const GOLDEN_ANGLE: f64 = 2.399_963;
/// The set is looked for this far from 0, on a grid of this side.
const REACH: f64 = 8.0;
const SCAN: u32 = 96;
/// The colour of a constant whose Julia set holds every start.
const FULL: Vec3A = Vec3A::new(0.03, 0.3, 0.42);

/// The plane through a fractal's own c, so it changes with c's j and k parts.
pub(crate) struct ConstantMap {
    /// One for each start.
    fields: Vec<Field>,
    painter: Painter,
}

impl ConstantMap {
    pub(crate) fn new(julia: &Fractal, progress: &Progress) -> Result<Self> {
        let ([.., j, k], iterations) = (julia.c.0, julia.iterations.clamp(24, 500));
        let slice = Slice::at_w(j.hypot(k)).rotated(RotationPlane::Zw, (-j).atan2(k).to_degrees());
        let fractal = Fractal { form: Form::Mandelbrot, iterations, ..julia.clone() };
        let painter = Painter::new(&Plane::default(), iterations);
        let own = Self { fields: vec![Field::without_fitting(&fractal, &slice)?], painter };
        let kept = own.scan(PlaneWindow::around(DVec2::ZERO, DVec2::splat(REACH)), progress)?.len();
        let given: Vec<_> = fractal.parameters.keys().cloned().collect();
        let text = with_start(fractal.formula_text(), &given, "_start");
        let Some(text) = text.filter(|_| !(1..(SCAN * SCAN * 9 / 10) as usize).contains(&kept)) else {
            return Ok(own);
        };
        let from = |n: u32| {
            let share = (f64::from(n) + 0.5) / f64::from(STARTS);
            let start = SPREAD * share * DVec2::from_angle(GOLDEN_ANGLE * f64::from(n));
            let fractal = fractal.clone().with_formula(&*text);
            Field::without_fitting(
                &fractal.with_parameter("_start", Number::new(start.x, start.y, 0.0, 0.0)),
                &slice,
            )
        };
        Ok(Self { fields: (0..STARTS).map(from).collect::<Result<_>>()?, ..own })
    }

    /// One that holds the set and the point `c`, and whose width is `aspect` times its height.
    pub(crate) fn window(&self, c: DVec2, aspect: f64, progress: &Progress) -> Result<PlaneWindow> {
        let mut window = PlaneWindow::around(DVec2::ZERO, DVec2::splat(REACH));
        for _ in 0..2 {
            let (kept, cell) = (self.scan(window, progress)?, window.size() / f64::from(SCAN));
            let found = Bounds::around(kept.into_iter().map(|point| point.extend(0.0)));
            let bounds =
                found.unwrap_or(Bounds::cube(-2.0, 2.0)).union(Bounds::new(c.extend(0.0), c.extend(0.0)));
            window = Plane::default().window_on(bounds.grown(2.0 * cell.extend(0.0)), aspect);
        }
        Ok(window)
    }

    /// The points of a coarse grid at which some start stays.
    fn scan(&self, window: PlaneWindow, progress: &Progress) -> Result<Vec<DVec2>> {
        let pixels = self.sample(window, [SCAN; 2], progress)?.into_iter().zip(0..);
        let place =
            |n: u32| window.at((DVec2::new((n % SCAN).into(), (n / SCAN).into()) + 0.5) / f64::from(SCAN));
        Ok(pixels.filter(|((stayers, _), _)| *stayers > 0).map(|(_, n)| place(n)).collect())
    }

    pub(crate) fn draw(&self, window: PlaneWindow, size: [u32; 2], progress: &Progress) -> Result<Picture> {
        let (inside, count) = (Plane::default().inside, self.fields.len() as f32);
        let color = |(stayers, sum): (u32, Vec3A)| match stayers {
            0 => sum / count,
            _ => Vec3A::from(inside.to_linear()).lerp(FULL, ((stayers - 1) as f32 / count).powi(2)),
        };
        let pixels = self.sample(window, size, progress)?.into_iter().map(|it| color(it).extend(1.0).into());
        let blank = Picture::blank(&PictureSettings::new(size[0], size[1]), [inside; 2])?;
        Ok(Picture { pixels: pixels.collect(), is_lit: false, ..blank })
    }

    /// For each pixel, the number of starts that stay, and the sum of the colours of all.
    fn sample(
        &self,
        window: PlaneWindow,
        [width, height]: [u32; 2],
        progress: &Progress,
    ) -> Result<Vec<(u32, Vec3A)>> {
        let (grid, width) = (Grid::new(window, width, height)?, width as usize);
        let mut pixels = vec![(0, Vec3A::ZERO); width * height as usize];
        pixels.par_chunks_mut(TILE * width).enumerate().for_each(|(band, pixels)| {
            let mut outcomes = Outcomes::BLANK;
            for field in self.fields.iter().take_while(|_| !progress.is_cancelled()) {
                let mut sampler = field.outcome_sampler(OrbitMeasure::Growth, grid.needs_f64, progress);
                for left in (0..width).step_by(TILE) {
                    let mut colors = [Vec3A::ZERO; BATCH];
                    grid.follow(
                        DVec2::new(left as f64, (band * TILE) as f64) + 0.5,
                        &mut *sampler,
                        &mut outcomes,
                    );
                    self.painter.paint(&outcomes, &[Row::ZERO; 2], &mut colors);
                    for (y, row) in pixels.chunks_mut(width).enumerate() {
                        for ((stayers, sum), n) in row[left..].iter_mut().zip(y * TILE..(y + 1) * TILE) {
                            *stayers += (outcomes.inside >> n & 1) as u32;
                            *sum += colors[n];
                        }
                    }
                }
            }
        });
        progress.check().map(|()| pixels)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_dark_just_where_the_julia_set_has_a_body() {
        // 0 is a fixed point of the first two, which attracts while |c| < 1.
        for (formula, with_a_body, without) in [
            ("z^3 + c*sin(z)", [0.5, 0.3], [2.5, 2.5]),
            ("start z = 0; c*z*(1 - z)", [2.5, 0.0], [1.0, 2.0]),
            ("quadratic", [-1.0, 0.0], [0.6, 0.6]),
        ] {
            let progress = Progress::new();
            let map = ConstantMap::new(&Fractal::julia(0.0).with_formula(formula), &progress).unwrap();
            let stays = |c: [f64; 2]| {
                map.scan(PlaneWindow::around(c.into(), DVec2::splat(0.02)), &progress).unwrap().len()
            };
            assert_eq!([stays(with_a_body), stays(without)], [(SCAN * SCAN) as usize, 0], "{formula}");
            let window = map.window(DVec2::ZERO, 4.0 / 3.0, &progress).unwrap();
            let share = map.scan(window, &progress).unwrap().len() as f32 / (SCAN * SCAN) as f32;
            assert!((0.08..0.7).contains(&share), "{formula}: {share}");
        }
    }
}
