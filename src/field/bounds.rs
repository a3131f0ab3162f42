//! The box that a slice is shown in.

use glam::DVec3;

use crate::FractalError;
use crate::support::error::require_within;
use crate::support::limits::{MAX_COORDINATE, MIN_SIDE};

/// A box with sides along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
pub struct Bounds {
    /// The low corner.
    pub min: DVec3,
    /// The high corner.
    pub max: DVec3,
}

impl Bounds {
    /// What is shown when there is nothing to fit bounds to.
    pub(crate) const UNFITTED: Self = Self::cube(-2.0, 2.0);

    /// The box between two corners.
    pub fn new(min: impl Into<DVec3>, max: impl Into<DVec3>) -> Self {
        Self { min: min.into(), max: max.into() }
    }

    /// The cube from `low` to `high` along each axis.
    pub const fn cube(low: f64, high: f64) -> Self {
        Self { min: DVec3::splat(low), max: DVec3::splat(high) }
    }

    /// The lengths of the sides.
    pub fn size(&self) -> DVec3 {
        self.max - self.min
    }

    /// The middle.
    pub fn center(&self) -> DVec3 {
        self.min.midpoint(self.max)
    }

    /// The size of the largest coordinate, which sets how finely numbers can tell points apart.
    pub(crate) fn reach(&self) -> f64 {
        self.min.abs().max(self.max.abs()).max_element()
    }

    pub(crate) fn corners(self) -> [DVec3; 8] {
        std::array::from_fn(|corner| {
            DVec3::select([1, 2, 4].map(|bit| corner & bit != 0).into(), self.max, self.min)
        })
    }

    pub(crate) fn around(points: impl IntoIterator<Item = DVec3>) -> Option<Self> {
        points.into_iter().map(|point| Self::new(point, point)).reduce(Self::union)
    }

    pub(crate) fn grown(self, margin: DVec3) -> Self {
        Self::new(self.min - margin, self.max + margin)
    }

    pub(crate) fn within(self, limit: Self) -> Self {
        Self::new(self.min.max(limit.min), self.max.min(limit.max))
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self::new(self.min.min(other.min), self.max.max(other.max))
    }

    pub(super) fn validate(&self) -> Result<(), FractalError> {
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
            let (low, high) = (self.min[axis], self.max[axis]);
            for end in [low, high] {
                require_within("each coordinate of the bounds", end, -MAX_COORDINATE..=MAX_COORDINATE)?;
            }
            if high - low < MIN_SIDE {
                return Err(FractalError::Setting(format!(
                    "the bounds run from {low} to {high} along {name}; the second must exceed the first by at least {MIN_SIDE:e}"
                )));
            }
        }
        Ok(())
    }
}
