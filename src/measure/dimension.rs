//! A dimension as the slope of a count against a size, on logarithmic scales.

use glam::DVec2;

use super::boxes::Boxes;
use super::correlation::{boundary_points, count_pairs};
use super::region::{Region, require_few_enough};
use crate::settings::{Value, choices, settings};
use crate::support::error::require_within;
use crate::support::limits::{MAX_COORDINATE, MAX_SUBSAMPLES};
use crate::{Field, FractalError, Progress, Result};

/// Sampling is too coarse if twice the subsamples find this much more than they would of a smooth surface.
const TOLERATED_GAIN: f64 = 0.1;

choices! {
    /// What is counted.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum DimensionMethod: Plain, "method" {
        /// Boxes of each size that hold both inside and outside samples.
        #[default]
        Box = "box",
        /// Pairs of random boundary points that are closer than each size.
        Correlation = "correlation",
    }
}

settings! {
    /// How to measure the dimension of a set's boundary.
    #[derive(Clone, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct DimensionSettings: Plain {
        /// 2 for the slice's plane z = 0, 3 for the slice, or 4 for the whole set.
        pub space: u32 = 3, in 2..=4 => called("the space"), flag("space 2|3|4");
        /// What is counted.
        pub method: DimensionMethod = DimensionMethod::Box => flag("method NAME");
        /// The sides of the boxes, or the distances. If there are none, some are chosen to suit the set.
        pub sizes: Vec<f64> = Vec::new(), in 0..=64 => called("the number of sizes"), flag("sizes R1,R2,…");
        /// Samples along each side of a box.
        pub subsamples: u32 = 4, in 2..=MAX_SUBSAMPLES => flag("subsamples N");
        /// Equal seeds give equal boundary points.
        pub seed: u32 = 0 => flag("seed N");
    }

    fn check_together(&self) -> Result<()> {
        self.sizes.iter().try_for_each(|&size| require_within("each size", size, 1e-9..=MAX_COORDINATE))
    }
}

/// The counts at each size, and the dimension that they give.
///
/// ```
/// use bevy_hyperfractal::{Field, Progress, measure::{Dimension, DimensionSettings}, prelude::*};
///
/// let ball = Field::new(&Fractal::julia(0.0), &Slice::default())?;
/// let sphere = Dimension::measure(&ball, &DimensionSettings::default(), &Progress::new())?;
/// assert!(sphere.dimension.is_some_and(|dimension| (dimension - 2.0).abs() < 0.1));
/// # Ok::<(), FractalError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dimension {
    /// What was counted.
    pub method: DimensionMethod,
    /// From the largest.
    pub sizes: Vec<f64>,
    /// The boxes or pairs at each size.
    pub counts: Vec<u64>,
    /// The dimension by each size and the next.
    pub slopes: Vec<f64>,
    /// The slope of the least-squares line, if there are two sizes.
    pub dimension: Option<f64>,
    /// Its standard error, if there are three.
    pub error: Option<f64>,
    /// If the sampling is too coarse for the iterations: the share more boxes that twice the subsamples
    /// find at the largest size, beyond what they would of a smooth surface.
    pub missed: Option<f64>,
}

impl Dimension {
    /// Measures the boundary of `field` on the current rayon pool. Given bounds choose what is counted,
    /// and neither they nor cuts add faces of their own.
    ///
    /// # Errors
    /// If a setting is past its limit, a count is 0, or `progress` is cancelled.
    pub fn measure(field: &Field, settings: &DimensionSettings, progress: &Progress) -> Result<Self> {
        settings.validate()?;
        let region = Region::of(field, settings.space as usize, progress);
        let mut sizes =
            if settings.sizes.is_empty() { usual_sizes(field, settings) } else { settings.sizes.clone() };
        sizes.sort_by(|one, other| other.total_cmp(one));
        sizes.dedup_by(|one, other| *one > *other * (1.0 - 1e-9));

        let (counts, missed) = match settings.method {
            DimensionMethod::Box => count_boxes(field, &region, &sizes, settings.subsamples, progress)?,
            DimensionMethod::Correlation => {
                let points = boundary_points(field, &region, settings.seed, &progress.part(0.7));
                (count_pairs(&points, &sizes, region.space, &progress.part(0.3)), None)
            }
        };
        progress.check()?;
        if let Some((size, _)) = sizes.iter().zip(&counts).find(|&(_, &count)| count == 0) {
            return Err(FractalError::Setting(format!(
                "nothing was counted at the size {size}, so there is no dimension: the set is empty here, fills the bounds, or is too thin to find; try fewer iterations, another w, other bounds or other sizes"
            )));
        }
        Ok(Self::fit(settings.method, sizes, counts, missed))
    }

    /// The points whose slope is the dimension, and where the fitted line is at each.
    pub(crate) fn log_log(&self) -> (Vec<[f64; 2]>, Vec<[f64; 2]>) {
        let points = logarithms(self.method, &self.sizes, &self.counts);
        let mean = points.iter().sum::<DVec2>() / points.len() as f64;
        points
            .iter()
            .map(|point| {
                (point.to_array(), [point.x, mean.y + self.dimension.unwrap_or(0.0) * (point.x - mean.x)])
            })
            .unzip()
    }

    fn fit(method: DimensionMethod, sizes: Vec<f64>, counts: Vec<u64>, missed: Option<f64>) -> Self {
        let points = logarithms(method, &sizes, &counts);
        let mean = points.iter().sum::<DVec2>() / points.len() as f64;
        let sum = |term: &dyn Fn(DVec2) -> f64| points.iter().map(|&point| term(point - mean)).sum::<f64>();
        let spread = sum(&|point| point.x * point.x);
        let slope = sum(&|point| point.x * point.y) / spread;
        let misfit = sum(&|point| (point.y - slope * point.x).powi(2));
        Self {
            slopes: points.array_windows().map(|[from, to]| (to.y - from.y) / (to.x - from.x)).collect(),
            dimension: (points.len() > 1).then_some(slope),
            error: (points.len() > 2).then(|| (misfit / (points.len() - 2) as f64 / spread).sqrt()),
            method,
            sizes,
            counts,
            missed,
        }
    }
}

fn logarithms(method: DimensionMethod, sizes: &[f64], counts: &[u64]) -> Vec<DVec2> {
    let sign = if method == DimensionMethod::Box { -1.0 } else { 1.0 };
    sizes.iter().zip(counts).map(|(size, &count)| DVec2::new(sign * size.ln(), (count as f64).ln())).collect()
}

/// Halvings of a round size near a twentieth of the set, as many as take a second or so.
fn usual_sizes(field: &Field, settings: &DimensionSettings) -> Vec<f64> {
    let largest = 0.1 * (field.bounds.size().max_element() / 2.5).log2().round().exp2();
    let halvings = match (settings.method, settings.space) {
        (DimensionMethod::Box, 2) => 0..6,
        (DimensionMethod::Box, 4) => -1..2,
        (DimensionMethod::Correlation, 4) => -1..2,
        _ => 0..4,
    };
    halvings.map(|halving| largest * 0.5f64.powi(halving)).collect()
}

fn count_boxes(
    field: &Field,
    region: &Region,
    sizes: &[f64],
    subsamples: u32,
    progress: &Progress,
) -> Result<(Vec<u64>, Option<f64>)> {
    let mut grids: Vec<_> = sizes.iter().map(|&size| Boxes::new(region, size, subsamples)).collect();
    grids.extend(
        [subsamples, 2 * subsamples].map(|subsamples| Boxes::new(region, sizes[0], subsamples).thinned()),
    );
    let samples: f64 = grids.iter().map(Boxes::samples).sum();
    require_few_enough(samples, "use larger sizes or fewer subsamples")?;
    let mut counts: Vec<_> =
        grids.iter().map(|boxes| boxes.count(field, &progress.part(boxes.samples() / samples))).collect();
    // The samples of a box span only (s − 1)/s of it, so even a flat surface is found more often by more.
    let smooth_gain = (f64::from(subsamples) - 0.5) / (f64::from(subsamples) - 1.0);
    let missed = counts
        .pop()
        .zip(counts.pop())
        .map(|(finer, usual)| finer as f64 / usual.max(1) as f64 / smooth_gain - 1.0);
    Ok((counts, missed.filter(|&missed| missed > TOLERATED_GAIN)))
}
