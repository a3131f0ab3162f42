//! The box that a slice is shown in.

use glam::DVec3;

use crate::{
    FractalError,
    error::require_within,
    limits::{MAX_COORDINATE, MIN_SIDE},
};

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
