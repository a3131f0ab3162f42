//! The box that a slice is shown in.

use glam::DVec3;

use crate::settings::settings;
use crate::support::limits::{MAX_COORDINATE, MIN_SIDE};
use crate::support::numerals::{expected, parse_list};
use crate::{FractalError, Result};

settings! {
    /// A box with sides along the axes.
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub struct Bounds: Reflect {
        /// The low corner.
        pub min: DVec3 = Self::UNFITTED.min, in -MAX_COORDINATE..=MAX_COORDINATE
            => called("each coordinate of the bounds"), required(), label("from");
        /// The high corner.
        pub max: DVec3 = Self::UNFITTED.max, in -MAX_COORDINATE..=MAX_COORDINATE
            => called("each coordinate of the bounds"), required(), label("to");
    }

    fn check_together(&self) -> Result<()> {
        let Some(axis) = (0..3).find(|&axis| self.size()[axis] < MIN_SIDE) else { return Ok(()) };
        let (low, high, name) = (self.min[axis], self.max[axis], ["x", "y", "z"][axis]);
        Err(FractalError::Setting(format!(
            "the bounds run from {low} to {high} along {name}; the second must exceed the first by at least {MIN_SIDE:e}"
        )))
    }

    fn parse(text: &str) -> Result<Self> {
        match parse_list(text)?[..] {
            [low, high] => Ok(Self::cube(low, high)),
            [x0, y0, z0, x1, y1, z1] => Ok(Self::new([x0, y0, z0], [x1, y1, z1])),
            _ => Err(expected("2 numbers for a cube or 6 for a box, with decimal points, such as -1.5,1.5")),
        }
    }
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

    pub(crate) fn overlaps(self, other: Self) -> bool {
        (self.min.cmple(other.max) & other.min.cmple(self.max)).all()
    }

    pub(crate) fn distance_to(self, point: DVec3) -> f64 {
        point.clamp(self.min, self.max).distance(point)
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self::new(self.min.min(other.min), self.max.max(other.max))
    }
}
