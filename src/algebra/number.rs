//! The four-part number of the public API.

use std::ops::{Index, IndexMut};

use glam::{DVec4, Vec4};

use crate::Result;
use crate::settings::choices;
use crate::support::error::require_within;
use crate::support::limits::MAX_MAGNITUDE;

/// The number a + bi + cj + dk. Unlike `glam::Quat`, it keeps the real part first.
///
/// ```
/// use bevy_hyperfractal::{Number, Part};
///
/// let c: Number = "0.6 + 0.8i".parse()?;
/// assert_eq!(c, "0.6, 0.8".parse()?);
/// assert_eq!(c, Number::from([0.6, 0.8, 0.0, 0.0]));
/// assert_eq!(c[Part::I], 0.8);
/// # Ok::<(), bevy_hyperfractal::FractalError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
pub struct Number(pub(crate) [f64; 4]);

choices! {
    /// One of the four parts of a [`Number`].
    pub enum Part: Reflect, "part" {
        /// The real part.
        R = "r",
        /// The multiple of i.
        I = "i",
        /// The multiple of j.
        J = "j",
        /// The multiple of k.
        K = "k",
    }
}

impl Number {
    /// Zero.
    pub const ZERO: Self = Self([0.0; 4]);

    /// a + bi + cj + dk.
    pub const fn new(a: f64, b: f64, c: f64, d: f64) -> Self {
        Self([a, b, c, d])
    }

    /// The parts, the real one first.
    pub const fn to_array(self) -> [f64; 4] {
        self.0
    }

    /// 1, i, j or k.
    pub(crate) fn unit(part: Part) -> Self {
        let mut unit = Self::ZERO;
        unit[part] = 1.0;
        unit
    }

    pub(crate) fn is_real(self) -> bool {
        self.0[1..] == [0.0; 3]
    }

    /// Refuses a number that is too large or not finite. `name` is the setting that holds it.
    pub(crate) fn require_within_limits(self, name: impl std::fmt::Display + Copy) -> Result<()> {
        (self.0.into_iter()).try_for_each(|part| require_within(name, part, -MAX_MAGNITUDE..=MAX_MAGNITUDE))
    }
}

impl Index<Part> for Number {
    type Output = f64;

    fn index(&self, part: Part) -> &f64 {
        &self.0[part as usize]
    }
}

impl IndexMut<Part> for Number {
    fn index_mut(&mut self, part: Part) -> &mut f64 {
        &mut self.0[part as usize]
    }
}

impl From<f64> for Number {
    fn from(real: f64) -> Self {
        Self([real, 0.0, 0.0, 0.0])
    }
}

impl From<[f64; 2]> for Number {
    fn from([a, b]: [f64; 2]) -> Self {
        Self([a, b, 0.0, 0.0])
    }
}

impl From<[f64; 4]> for Number {
    fn from(parts: [f64; 4]) -> Self {
        Self(parts)
    }
}

/// `x` is the real part.
impl From<DVec4> for Number {
    fn from(vector: DVec4) -> Self {
        Self(vector.to_array())
    }
}

/// `x` is the real part.
impl From<Vec4> for Number {
    fn from(vector: Vec4) -> Self {
        vector.as_dvec4().into()
    }
}
