//! The part of space that a measurement covers.

use glam::DVec4;
use rayon::prelude::*;

use crate::algebra::{BATCH, Points, Row};
use crate::support::limits::MAX_MEASURED_SAMPLES;
use crate::{Algebra, Field, FractalError, Note, Progress, Result};

/// At so few iterations a set is thick, and holds the set of any more.
const FEW_ITERATIONS: u32 = 3;
const LINES: usize = 32;

/// A box in x, y, z and w, of which the first `space` axes count.
#[derive(Clone, Copy, Debug)]
pub(super) struct Region {
    pub(super) min: DVec4,
    pub(super) max: DVec4,
    pub(super) space: usize,
}

pub(super) fn require_few_enough(samples: f64, advice: &str) -> Result<()> {
    if samples <= MAX_MEASURED_SAMPLES {
        return Ok(());
    }
    Err(FractalError::TooLarge(format!(
        "that would take {samples:.2e} samples, and the limit is {MAX_MEASURED_SAMPLES:e}; {advice}"
    )))
}

impl Region {
    /// The given bounds, or else all of the set. Bounds that are fitted for looking at may leave out
    /// a line of no thickness, which samples on an axis still find.
    pub(super) fn of(field: &Field, space: usize, progress: &Progress) -> Self {
        let (min, max) = (field.bounds.min, field.bounds.max);
        let own = Self { min: min.extend(min.min_element()), max: max.extend(max.max_element()), space };
        // A complex set is endless only along the axes that it ignores.
        let is_endless =
            field.notes().contains(&Note::Unbounded) && field.program.algebra != Algebra::Complex;
        if field.has_given_bounds || is_endless || field.program.step.settles.is_some() {
            return own;
        }
        let reach = (2.0 * field.bounds.reach()).max(2.0).min(field.limit.max(field.bounds.reach()));
        let coordinate = |n: usize, count: usize| reach * ((2 * n + 1) as f64 / count as f64 - 1.0);
        let x = Row::from_fn(|n| coordinate(n, BATCH) as f32);
        let levels: Vec<_> =
            if space == 4 { (0..LINES).map(|n| Some(coordinate(n, LINES))).collect() } else { vec![None] };
        let ends = levels.into_par_iter().flat_map_iter(|w| {
            let mut thick = w.map_or_else(|| field.clone(), |w| field.at_w(w));
            thick.iterations = thick.iterations.min(FEW_ITERATIONS);
            let (mut sampler, mut ends) = (thick.sampler(progress), Vec::new());
            for line in 0..LINES * LINES {
                let [y, z] = [line % LINES, line / LINES].map(|n| coordinate(n, LINES));
                let inside = sampler.contains(Points([&x, &Row([y as f32; BATCH]), &Row([z as f32; BATCH])]));
                if inside != 0 {
                    ends.extend(
                        [inside.trailing_zeros(), inside.ilog2()]
                            .map(|n| DVec4::new(x[n as usize].into(), y, z, w.unwrap_or(0.0))),
                    );
                }
            }
            ends
        });
        let margin = 3.0 * reach / LINES as f64;
        let union =
            |one: Self, other: Self| Self { min: one.min.min(other.min), max: one.max.max(other.max), space };
        ends.map(|end| Self { min: end - margin, max: end + margin, space }).reduce(|| own, union)
    }

    pub(super) fn longest_side(&self) -> f64 {
        (self.max - self.min).to_array().into_iter().take(self.space).fold(0.0, f64::max)
    }
}
