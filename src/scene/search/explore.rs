//! A seeded search for fractals worth looking at.

use glam::DVec4;

use super::folds;
use crate::algebra::{BATCH, Points, Row};
use crate::settings::{Value, choices, settings};
use crate::support::random::Rng;
use crate::{
    Algebra, Bounds, Field, Form, Fractal, FractalError, FractalScene, Plane, PlaneWindow, Progress, Result,
    RotationPlane, Slice,
};

/// A search gives up after this many tries for each find that was asked for.
const TRIES_PER_FIND: u32 = 200;
/// A find fills between these shares of its bounds.
const FILLED: std::ops::RangeInclusive<f64> = 0.02..=0.7;
/// Its boundary is between these multiples of that of a ball, or a disc, of the same size. Below, it is
/// a blob; above, it is noise.
const ROUGHNESS: std::ops::RangeInclusive<f64> = 1.7..=14.0;
const ROUGHNESS_OF_FOLDS: std::ops::RangeInclusive<f64> = 2.2..=12.0;

choices! {
    /// What a search varies.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum SearchKind: Plain, "kind of search" {
        /// The constant c of the scene's formula.
        #[default]
        Constants = "constants",
        /// Sparse polynomial maps of the plane, as Babbs (2017) tried them.
        Maps = "maps",
        /// Small changes to the scene's c, parameters, w and angles. A folding formula may become a hybrid.
        Mutations = "mutations",
        /// Boxes, sponges, kaleidoscopes and bulbs, with turns between their folds.
        Folds = "folds",
        /// Two of those that take turns.
        Hybrids = "hybrids",
    }
}

settings! {
    /// The settings of a search.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct Search: Plain {
        /// What is varied.
        pub kind: SearchKind = SearchKind::Constants;
        /// Equal seeds give equal finds.
        pub seed: u32 = 0 => flag("seed N");
        /// How many finds are wanted.
        pub count: u32 = 12, in 1..=400 => called("the number of finds"), flag("count N");
        /// Multiplies the changes that a mutation makes.
        pub(crate) strength: f64 = 1.0, in 0.0..=10.0;
    }
}

/// A fractal that is neither empty, full nor dull.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Find {
    /// It stands still, with the look and stage of the scene that was searched from.
    pub scene: FractalScene,
    /// The share of its bounds that it fills.
    pub filled: f64,
    /// Its boundary over that of a ball, or a disc, of the same size, at 64 samples a side.
    pub roughness: f64,
}

impl Search {
    /// Searches from the first fractal of `start`. There may be fewer finds than were wanted.
    ///
    /// # Errors
    /// If `start` is not valid or has nothing to vary, or `progress` is cancelled.
    pub fn run(&self, start: &FractalScene, progress: &Progress) -> Result<Vec<Find>> {
        self.validate()?;
        let mut start = FractalScene {
            timeline: Default::default(),
            time: 0.0,
            description: String::new(),
            ..start.visible().at(start.time)?
        };
        start.fractals.resize(1, Default::default());
        let field = Field::with_progress(&start.fractals[0].fractal, &start.fractals[0].slice, progress)?;
        if self.kind == SearchKind::Constants && !field.uses_c() {
            return Err(FractalError::Setting(
                "this formula has no c to vary; search its mutations instead".to_owned(),
            ));
        }
        // A mutation need only be about as interesting as its parent.
        let parent = score(&field, progress);
        let (filled, roughness) = match self.kind {
            SearchKind::Mutations => (
                FILLED.start().min(parent.0 / 2.0).max(1e-4)..=FILLED.end().max(parent.0),
                ROUGHNESS.start().min(0.8 * parent.1)..=ROUGHNESS.end().max(1.2 * parent.1),
            ),
            SearchKind::Folds | SearchKind::Hybrids => (FILLED, ROUGHNESS_OF_FOLDS),
            _ => (FILLED, ROUGHNESS),
        };
        let mut finds = Vec::new();
        for attempt in 0..self.count * TRIES_PER_FIND {
            let scene = self.vary(start.clone(), &field, &mut Rng::new(self.seed.into(), attempt.into()))?;
            let scores =
                match Field::with_progress(&scene.fractals[0].fractal, &scene.fractals[0].slice, progress) {
                    Ok(field) => score(&field, progress),
                    Err(_) => (0.0, 0.0),
                };
            progress.check()?;
            if filled.contains(&scores.0) && roughness.contains(&scores.1) {
                finds.push(Find { scene, filled: scores.0, roughness: scores.1 });
                progress.advance(1.0 / f64::from(self.count));
            }
            if finds.len() == self.count as usize {
                break;
            }
        }
        Ok(finds)
    }

    fn vary(&self, mut scene: FractalScene, field: &Field, random: &mut Rng) -> Result<FractalScene> {
        let crate::SceneFractal { fractal, slice, .. } = &mut scene.fractals[0];
        // Short numbers make scene files that are easy to read and to change.
        let rounded = |vector: DVec4| ((1e3 * vector).round() / 1e3 + 0.0).into();
        let axes = if fractal.algebra == Algebra::Complex { 2 } else { 4 };
        match self.kind {
            SearchKind::Constants => {
                (fractal.form, fractal.c) = (Form::Julia, rounded(1.3 * random.in_ball(axes)))
            }
            SearchKind::Maps => {
                *fractal = Fractal::from_matrices(&sparse_matrix(random), &sparse_matrix(random), 1)?;
                *slice = Slice::default().with_bounds(Bounds::new([-2.0, -2.0, -0.1], [2.0, 2.0, 0.1]));
                let window = Some(PlaneWindow { x: [-2.0, 2.0], y: [-2.0, 2.0] });
                scene.plane = Some(Plane { window, ..scene.plane.unwrap_or_default() });
            }
            SearchKind::Folds | SearchKind::Hybrids => {
                *fractal = folds::random_fractal(self.kind == SearchKind::Hybrids, random);
                *slice = Slice { detail: Slice::USUAL_DETAIL, ..Slice::default() };
                (scene.stage.camera, scene.plane) = Default::default();
            }
            SearchKind::Mutations if field.program.has_folds() => {
                folds::mutate(fractal, slice, field, self.strength, random)
            }
            SearchKind::Mutations => {
                fractal.c = rounded(DVec4::from(fractal.c.0) + 0.25 * self.strength * random.in_ball(axes));
                for (name, value) in field.parameters().iter().filter(|(_, value)| value.0[0].fract() != 0.0)
                {
                    let parts = if value.is_real() { 1 } else { axes };
                    fractal.parameters.insert(
                        name.clone(),
                        rounded(DVec4::from(value.0) + 0.1 * self.strength * random.in_ball(parts)),
                    );
                }
                move_the_slice(slice, self.strength, random);
            }
        }
        Ok(scene)
    }
}

pub(super) fn move_the_slice(slice: &mut Slice, strength: f64, random: &mut Rng) {
    slice.w += (strength * random.between(-15.0, 15.0)).round() / 100.0;
    *slice.angle_mut(RotationPlane::ALL[random.below(3)]) += (strength * random.between(-40.0, 40.0)).round();
}

/// Three to five terms of degree up to 6 in each of x and y, mostly low, with small whole coefficients.
fn sparse_matrix(random: &mut Rng) -> Vec<Vec<f64>> {
    let mut matrix = vec![vec![0.0; 7]; 7];
    for _ in 0..3 + random.below(3) {
        let [i, j] = [(); 2].map(|()| random.below(7).min(random.below(7)));
        matrix[i][j] = [-3.0, -1.0, -1.0, -1.0, 1.0, 1.0, 1.0, 2.0][random.below(8)];
    }
    matrix
}

/// The share of the bounds that is filled, and the roughness. A plate is scored by its middle plane.
fn score(field: &Field, progress: &Progress) -> (f64, f64) {
    let (bounds, mut sampler) = (field.bounds, field.sampler(progress));
    let is_plate =
        bounds.size().z < 0.2 * bounds.size().max_element() || field.program.algebra == Algebra::Complex;
    let layers = if is_plate { 1 } else { BATCH };
    let coordinate = |axis: usize, n: usize, count: usize| {
        (bounds.min[axis] + bounds.size()[axis] * (n as f64 + 0.5) / count as f64) as f32
    };
    let x = Row::from_fn(|n| coordinate(0, n, BATCH));
    let row = |line: usize| {
        sampler.contains(Points([
            &x,
            &Row([coordinate(1, line % BATCH, BATCH); BATCH]),
            &Row([coordinate(2, line / BATCH, layers); BATCH]),
        ]))
    };
    let rows: Vec<_> = (0..BATCH * layers).map(row).collect();
    let changes = |stride: usize| {
        rows.iter().zip(rows.iter().skip(stride)).map(|(one, other)| (one ^ other).count_ones()).sum::<u32>()
    };
    let along_x: u32 = rows.iter().map(|row| ((row ^ row >> 1) << 1).count_ones()).sum();
    let (inside, faces) = (
        f64::from(rows.iter().map(|row| row.count_ones()).sum::<u32>()),
        f64::from(along_x + changes(1) + changes(BATCH)),
    );
    // The faces of a disc or a ball of cells are its outline seen along each axis, from both sides.
    let pi = std::f64::consts::PI;
    let round =
        if is_plate { 8.0 * (inside / pi).sqrt() } else { 6.0 * pi * (0.75 * inside / pi).powf(2.0 / 3.0) };
    (inside / (BATCH * rows.len()) as f64, faces / round.max(1.0))
}
