//! One orbit, and Halayka's four properties of it.

use glam::DVec4;

use crate::settings::choices;
use crate::{Field, Number, Result};

choices! {
    /// A property of an orbit z₀ … zₙ (Halayka, 2019).
    #[non_exhaustive]
    pub enum Property: Plain, "property" {
        /// The sum of the steps' magnitudes.
        Length = "length",
        /// |zₙ − z₀|.
        Displacement = "displacement",
        /// |zₙ|.
        Magnitude = "magnitude",
        /// Length over displacement. It is not finite for an orbit that ends where it began.
        Sinuosity = "sinuosity",
    }
}

/// The orbit of one point, in `f64`. It ends at the first point that escapes, and includes it.
///
/// ```
/// use bevy_hyperfractal::{Field, measure::{Property, Trajectory}, prelude::*};
///
/// let field = Field::new(&Fractal::julia(0.2).with_bailout(4.0), &Slice::default())?;
/// let orbit = Trajectory::of(&field, -1.5)?;
/// assert!(orbit.escaped && (orbit.get(Property::Magnitude) - 6.2025).abs() < 1e-9);
/// # Ok::<(), FractalError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trajectory {
    /// From z₀.
    pub points: Vec<Number>,
    /// Whether the point is outside the set.
    pub escaped: bool,
}

impl Trajectory {
    /// Follows the number `point`, which is z₀ in Julia form and c in Mandelbrot form.
    ///
    /// # Errors
    /// If `point` is not finite.
    pub fn of(field: &Field, point: impl Into<Number>) -> Result<Self> {
        let point = point.into();
        point.require_within_limits("each part of the point")?;
        let (points, is_inside) = field.orbit(point);
        Ok(Self { points, escaped: !is_inside })
    }

    /// The value of `property`.
    pub fn get(&self, property: Property) -> f64 {
        let vector = |point: Option<&Number>| point.map_or(DVec4::ZERO, |point| point.0.into());
        let (first, last) = (vector(self.points.first()), vector(self.points.last()));
        match property {
            Property::Length => self
                .points
                .array_windows()
                .fold(0.0, |sum, [from, to]| sum + DVec4::from(from.0).distance(to.0.into())),
            Property::Displacement => first.distance(last),
            Property::Magnitude => last.length(),
            Property::Sinuosity => self.get(Property::Length) / self.get(Property::Displacement),
        }
    }
}
