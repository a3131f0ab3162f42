//! Dimensions, trajectories and histograms, for any formula.

mod boxes;
mod correlation;
mod dimension;
mod histogram;
mod region;
#[cfg(test)]
mod tests;
mod trajectory;

pub use dimension::{Dimension, DimensionMethod, DimensionSettings};
pub use histogram::{Histogram, HistogramSettings};
pub use trajectory::{Property, Trajectory};
