//! How the properties of orbits are spread over a lattice, which is never held in memory.

use rayon::prelude::*;

use super::Property;
use super::region::require_few_enough;
use crate::algebra::BATCH;
use crate::field::{OrbitMeasure, Outcomes};
use crate::settings::{Value, settings};
use crate::{Field, Progress, Result};

const BATCHES_PER_TASK: u64 = 256;

settings! {
    /// The lattice and bins of a histogram.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct HistogramSettings: Plain {
        /// Points along each axis of the bounds, with both ends.
        pub lattice: u32 = 100, in 2..=u32::MAX => called("the lattice"), flag("lattice N");
        /// Equal bins from 0 to the largest value.
        pub bins: u32 = 100, in 1..=100_000 => flag("bins N");
        /// 3 for the whole slice, 2 for its plane z = 0, or 1 for its x axis.
        pub space: u32 = 3, in 1..=3 => called("the space of a histogram"), flag("space 1|2|3");
    }
}

/// The spread of one property. Values that are not finite are left out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Histogram {
    /// What was measured.
    pub property: Property,
    /// The largest value.
    pub max: f64,
    /// The points in each bin.
    pub counts: Vec<u64>,
}

impl Histogram {
    /// One for each [`Property`], from the orbits of all points of the lattice, inside and outside.
    ///
    /// # Errors
    /// If a setting is past its limit, or `progress` is cancelled.
    pub fn of_each_property(
        field: &Field,
        settings: &HistogramSettings,
        progress: &Progress,
    ) -> Result<Vec<Self>> {
        settings.validate()?;
        require_few_enough(f64::from(settings.lattice).powi(settings.space as i32), "use a smaller lattice")?;
        // The bins are not known until the largest values are, so the lattice is followed twice.
        let keep = |largest: &mut [f32; 4], index: usize, value| largest[index] = largest[index].max(value);
        let largest = sweep(field, settings, progress, || [0.0; 4], keep).reduce(
            || [0.0; 4],
            |one, other| std::array::from_fn(|property| one[property].max(other[property])),
        );
        let bins = settings.bins as usize;
        let count = |counts: &mut Vec<u64>, property: usize, value: f32| {
            counts[property * bins + ((value / largest[property] * bins as f32) as usize).min(bins - 1)] += 1;
        };
        let counts = sweep(field, settings, progress, || vec![0; 4 * bins], count).reduce(
            || vec![0; 4 * bins],
            |one, other| one.iter().zip(other).map(|(one, other)| one + other).collect(),
        );
        progress.check()?;
        let parts = Property::ALL.iter().zip(largest).zip(counts.chunks(bins));
        Ok(parts
            .map(|((&property, max), counts)| Self { property, max: max.into(), counts: counts.to_vec() })
            .collect())
    }

    /// The ends of the bins, from 0 to [`max`](Self::max).
    pub fn edges(&self) -> Vec<f64> {
        (0..=self.counts.len()).map(|edge| self.max * (edge as f64 / self.counts.len() as f64)).collect()
    }

    /// The middle of the fullest bin.
    pub fn mode(&self) -> f64 {
        let fullest =
            self.counts.iter().enumerate().rev().max_by_key(|&(_, count)| count).map_or(0, |(bin, _)| bin);
        self.max * (fullest as f64 + 0.5) / self.counts.len() as f64
    }
}

/// Calls `take` with a total so far, the number of a property and its value, for every point.
fn sweep<T: Send>(
    field: &Field,
    settings: &HistogramSettings,
    progress: &Progress,
    blank: impl Fn() -> T + Sync + Send,
    take: impl Fn(&mut T, usize, f32) + Sync + Send,
) -> impl ParallelIterator<Item = T> {
    let (side, space, bounds) = (u64::from(settings.lattice), settings.space as usize, field.bounds);
    let (points, per_task) = (side.pow(settings.space), BATCHES_PER_TASK * BATCH as u64);
    let tasks = (0..points.div_ceil(per_task)).into_par_iter().take_any_while(|_| !progress.is_cancelled());
    tasks.fold(blank, move |mut total, task| {
        let mut outcome_sampler = field.outcome_sampler(OrbitMeasure::Length, false, progress);
        let (mut outcomes, mut places) = (Outcomes::BLANK, [[0.0; BATCH]; 3]);
        let own = task * per_task..points.min((task + 1) * per_task);
        for first in own.clone().step_by(BATCH) {
            for (axis, places) in places.iter_mut().enumerate().take(space) {
                let (stride, spacing) = (side.pow(axis as u32), bounds.size()[axis] / (side - 1) as f64);
                *places = std::array::from_fn(|n| {
                    bounds.min[axis] + spacing * ((first + n as u64) / stride % side) as f64
                });
            }
            outcome_sampler.follow(&places, &mut outcomes);
            for n in 0..BATCH.min((own.end - first) as usize) {
                let (length, displacement) = (outcomes.measure[n], outcomes.displacement[n]);
                let values = [length, displacement, outcomes.magnitude(n), length / displacement]
                    .into_iter()
                    .enumerate();
                values
                    .filter(|(_, value)| value.is_finite())
                    .for_each(|(property, value)| take(&mut total, property, value));
            }
        }
        progress.advance(0.5 * (own.end - own.start) as f64 / points as f64);
        total
    })
}
