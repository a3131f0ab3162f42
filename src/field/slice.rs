//! Where a three-dimensional solid is cut from the four-dimensional set.

#[cfg(feature = "plugin")]
use bevy::{ecs::reflect::ReflectComponent, reflect::std_traits::ReflectDefault};
use glam::DVec3;

use super::Bounds;
use crate::support::error::require_within;
use crate::support::limits::{MAX_CUTS, MAX_MAGNITUDE, MAX_ROTATIONS};
use crate::support::names::named_choices;
use crate::{FractalError, Number, Part};

/// A three-dimensional slice of four-dimensional space.
///
/// The point (x, y, z) is the vector (x, y, z, w). The rotations turn it, in order. Its last entry
/// then goes to the held part of the number, and the first three fill the other parts in order.
///
/// ```
/// use bevy_hyperfractal::prelude::*;
///
/// let slice = Slice::at_w(0.2)
///     .rotated(RotationPlane::Xw, 30.0)
///     .with_bounds(Bounds::cube(-1.5, 1.5))
///     .with_cut([0.0, 1.0, 0.0], 0.0);
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "plugin",
    derive(bevy::ecs::component::Component, bevy::reflect::Reflect),
    reflect(Component, Default)
)]
#[non_exhaustive]
pub struct Slice {
    /// The fourth coordinate.
    pub w: f64,
    /// The part of the number that w is.
    pub hold: Part,
    /// Turns of space, applied in order.
    pub rotations: Vec<Rotation>,
    /// The box to show, or `None` to fit one to the set. Where it cuts the set, the cut is capped.
    pub bounds: Option<Bounds>,
    /// Planes that remove part of the solid.
    pub cuts: Vec<Cut>,
}

/// A turn of four-dimensional space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
pub struct Rotation {
    /// The plane that turns.
    pub plane: RotationPlane,
    /// The angle, from the plane's first axis towards its second. It is never wrapped.
    pub degrees: f64,
}

/// The six planes of four-dimensional space. Those with w change the shape; the others turn it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[expect(missing_docs, reason = "each is named by its two axes")]
pub enum RotationPlane {
    Xy,
    Xz,
    Yz,
    Xw,
    Yw,
    Zw,
}

named_choices!(RotationPlane, "rotation plane", {
    Xw => "xw", Yw => "yw", Zw => "zw", Xy => "xy", Xz => "xz", Yz => "yz",
});

/// Removes the points whose dot product with `normal` exceeds `offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
pub struct Cut {
    /// Points to the side that is removed. It need not have length 1.
    pub normal: DVec3,
    /// The largest dot product that is kept.
    pub offset: f64,
}

impl Default for Slice {
    fn default() -> Self {
        Self::at_w(0.0)
    }
}

impl Slice {
    /// The slice x + yi + zj + wk, with fitted bounds.
    pub fn at_w(w: f64) -> Self {
        Self { w, hold: Part::K, rotations: Vec::new(), bounds: None, cuts: Vec::new() }
    }

    /// Sets [`hold`](Self::hold).
    #[must_use]
    pub fn holding(self, hold: Part) -> Self {
        Self { hold, ..self }
    }

    /// Adds a rotation after the others.
    #[must_use]
    pub fn rotated(mut self, plane: RotationPlane, degrees: f64) -> Self {
        self.rotations.push(Rotation { plane, degrees });
        self
    }

    /// Sets [`bounds`](Self::bounds).
    #[must_use]
    pub fn with_bounds(self, bounds: Bounds) -> Self {
        Self { bounds: Some(bounds), ..self }
    }

    /// Adds a [`Cut`].
    #[must_use]
    pub fn with_cut(mut self, normal: impl Into<DVec3>, offset: f64) -> Self {
        self.cuts.push(Cut { normal: normal.into(), offset });
        self
    }

    /// The angle of the first rotation in `plane`, which is added at 0° if there is none.
    pub(crate) fn angle_mut(&mut self, plane: RotationPlane) -> &mut f64 {
        let index = self.rotations.iter().position(|rotation| rotation.plane == plane).unwrap_or_else(|| {
            self.rotations.push(Rotation { plane, degrees: 0.0 });
            self.rotations.len() - 1
        });
        &mut self.rotations[index].degrees
    }

    /// The number at a point of the slice.
    pub fn number_at(&self, point: impl Into<DVec3>) -> Number {
        self.embed(point.into().extend(self.w).to_array())
    }

    pub(super) fn embed(&self, mut vector: [f64; 4]) -> Number {
        for rotation in &self.rotations {
            rotation.apply(&mut vector);
        }
        vector[self.hold as usize..].rotate_right(1);
        vector.into()
    }

    pub(crate) fn validate(&self) -> Result<(), FractalError> {
        let any_size = || -MAX_MAGNITUDE..=MAX_MAGNITUDE;
        require_within("w", self.w, any_size())?;
        require_within("the number of rotations", self.rotations.len(), 0..=MAX_ROTATIONS)?;
        for Rotation { plane, degrees } in &self.rotations {
            require_within(format_args!("the {plane} angle"), *degrees, any_size())?;
        }
        require_within("the number of cuts", self.cuts.len(), 0..=MAX_CUTS)?;
        for Cut { normal, offset } in &self.cuts {
            require_within(
                "the length of a cut's normal",
                normal.length(),
                1.0 / MAX_MAGNITUDE..=MAX_MAGNITUDE,
            )?;
            require_within("a cut's offset", *offset, any_size())?;
        }
        self.bounds.as_ref().map_or(Ok(()), Bounds::validate)
    }
}

impl Rotation {
    fn apply(&self, vector: &mut [f64; 4]) {
        let (from, to) = match self.plane {
            RotationPlane::Xy => (0, 1),
            RotationPlane::Xz => (0, 2),
            RotationPlane::Yz => (1, 2),
            RotationPlane::Xw => (0, 3),
            RotationPlane::Yw => (1, 3),
            RotationPlane::Zw => (2, 3),
        };
        let (mut sin, mut cos) = (self.degrees % 360.0).to_radians().sin_cos();
        // Quarter turns are exact, so that a part that should be 0 is not just below it.
        if self.degrees % 90.0 == 0.0 {
            (sin, cos) = (sin.round(), cos.round());
        }
        let (a, b) = (vector[from], vector[to]);
        (vector[from], vector[to]) = (a * cos - b * sin, a * sin + b * cos);
    }
}

impl Cut {
    /// The same cut with a normal of length 1.
    pub(super) fn normalized(self) -> Self {
        let length = self.normal.length();
        Self { normal: self.normal / length, offset: self.offset / length }
    }
}
