//! Where a three-dimensional solid is cut from the four-dimensional set.

use glam::DVec3;

use super::{Bounds, Operation, Shape};
use crate::settings::{Kind, Node, Setting, choices, settings, value, with_serde};
use crate::support::error::require_within;
use crate::support::limits::{MAX_COORDINATE, MAX_CUTS, MAX_DETAIL, MAX_MAGNITUDE, MAX_SHAPES};
use crate::support::numerals::{expected, parse_list, parse_real};
use crate::{Number, Part, Result};
use serde::Deserialize;

settings! {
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
    #[non_exhaustive]
    pub struct Slice: Component {
        /// The fourth coordinate, at which our space cuts the set.
        pub w: f64 = 0.0, in -MAX_MAGNITUDE..=MAX_MAGNITUDE => flag("w W"), slider(-1.5..=1.5);
        /// The part of the number a + bi + cj + dk that w is.
        pub hold: Part = Part::K => flag("hold PART"), label("held part");
        /// Turns of space, applied in order.
        pub rotations: Vec<Rotation> = Vec::new(), in 0..=64 => called("the number of rotations");
        /// The cube or box to show. Unless it is given, one is fitted to the set.
        pub bounds: Option<Bounds> = None => flag("bounds LO,HI|X0,Y0,Z0,X1,Y1,Z1"), unlisted();
        /// Planes that remove part of the solid.
        pub cuts: Vec<Cut> = Vec::new(), in 0..=MAX_CUTS => called("the number of cuts"), target("cut");
        /// Grows the set by this distance, which gives a body to dust and to sets with no volume.
        pub thicken: f64 = 0.0, in 0.0..=MAX_COORDINATE => flag("thicken D"), section("Sculpting"), slider(0.0..=0.2);
        /// Shapes that are added, subtracted or intersected, in order, once the set is thickened.
        pub shapes: Vec<Shape> = Vec::new(), in 0..=MAX_SHAPES => called("the number of shapes"), target("shape");
        /// Rounds the joins with shapes over this distance.
        pub blend: f64 = 0.0, in 0.0..=MAX_COORDINATE => flag("blend R"), section("Sculpting"), slider(0.0..=0.5);
        /// Rays stop this many pixels off the set, which hides what is too fine to draw. 0 is the exact set.
        pub detail: f64 = 0.0, in 0.0..=MAX_DETAIL => called("the detail"), section("Detail"), label("pixels"), slider(0.0..=4.0);
        /// A mesh lies this many cells off the set, which smooths ridges that are thinner than a cell.
        pub mesh_detail: f64 = 0.0, in 0.0..=MAX_DETAIL
            => called("the mesh's detail"), section("Detail"), label("cells"), slider(0.0..=2.0);
    }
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

choices! {
    /// The six planes of four-dimensional space. Those with w change the shape; the others turn it.
    #[expect(missing_docs, reason = "each is named by its two axes")]
    pub enum RotationPlane: Reflect, "rotation plane" {
        Xy = "xy",
        Xz = "xz",
        Yz = "yz",
        Xw = "xw",
        Yw = "yw",
        Zw = "zw",
    }
    listed as Xw, Yw, Zw, Xy, Xz, Yz;
}

settings! {
    /// Removes the points whose dot product with `normal` exceeds `offset`.
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub struct Cut: Reflect {
        /// Points to the side that is removed. It need not have length 1.
        pub normal: DVec3 = DVec3::Z => required();
        /// The largest dot product that is kept.
        pub offset: f64 = 0.0, in -MAX_MAGNITUDE..=MAX_MAGNITUDE
            => called("a cut's offset"), slider(-1.5..=1.5);
    }

    fn check_together(&self) -> Result<()> {
        require_within("the length of a cut's normal", self.normal.length(), 1.0 / MAX_MAGNITUDE..=MAX_MAGNITUDE)
    }

    fn parse(text: &str) -> Result<Self> {
        match parse_list(text)?[..] {
            [x, y, z, offset] => Ok(Self { normal: [x, y, z].into(), offset }),
            _ => Err(expected("4 numbers with decimal points, such as 0,1,0,0.25")),
        }
    }
}

impl Slice {
    /// That of presets, of other programs' scenes and of the viewer's new ones.
    pub(crate) const USUAL_DETAIL: f64 = 0.5;

    /// The slice x + yi + zj + wk, with fitted bounds.
    pub fn at_w(w: f64) -> Self {
        Self { w, ..Self::default() }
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

    /// Sets [`thicken`](Self::thicken).
    #[must_use]
    pub fn thickened(self, thicken: f64) -> Self {
        Self { thicken, ..self }
    }

    /// Adds `shape` to the solid, after the other shapes.
    #[must_use]
    pub fn adding(self, shape: Shape) -> Self {
        self.with_shape(Operation::Add, shape)
    }

    /// Takes `shape` from the solid, after the other shapes.
    #[must_use]
    pub fn subtracting(self, shape: Shape) -> Self {
        self.with_shape(Operation::Subtract, shape)
    }

    /// Keeps only what is within `shape`, after the other shapes.
    #[must_use]
    pub fn intersecting(self, shape: Shape) -> Self {
        self.with_shape(Operation::Intersect, shape)
    }

    /// Adds `shape` to the solid in place, as a game does when it builds. It is the last of [`shapes`](Self::shapes).
    pub fn add_shape(&mut self, shape: Shape) {
        self.shapes.push(Shape { operation: Operation::Add, ..shape });
    }

    /// Takes `shape` from the solid in place, as a game does when it digs. It is the last of
    /// [`shapes`](Self::shapes), and removing it from there fills the hole again.
    pub fn subtract_shape(&mut self, shape: Shape) {
        self.shapes.push(Shape { operation: Operation::Subtract, ..shape });
    }

    fn with_shape(mut self, operation: Operation, shape: Shape) -> Self {
        self.shapes.push(Shape { operation, ..shape });
        self
    }

    /// Sets [`blend`](Self::blend).
    #[must_use]
    pub fn with_blend(self, blend: f64) -> Self {
        Self { blend, ..self }
    }

    /// Sets both [`detail`](Self::detail) and [`mesh_detail`](Self::mesh_detail).
    #[must_use]
    pub fn with_detail(self, detail: f64) -> Self {
        Self { detail, mesh_detail: detail, ..self }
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
}

value! { Rotation = Self { plane: RotationPlane::Xw, degrees: 0.0 }, Kind::Other;
    write |turn| Node::Tuple(vec![turn.plane.node(), turn.degrees.node()]);
    read |source| Deserialize::deserialize(source).map(|(plane, degrees)| Self { plane, degrees });
    parse |text| {
        let (plane, degrees) = text.split_once('=').ok_or_else(|| expected("PLANE=DEGREES, such as xw=30"))?;
        Ok(Self { plane: plane.parse()?, degrees: parse_real(degrees.trim_end().trim_end_matches('°'))? })
    };
    {
        fn check_together(&self) -> Result<()> {
            require_within(format_args!("the {} angle", self.plane), self.degrees, -MAX_MAGNITUDE..=MAX_MAGNITUDE)
        }
    }
}

with_serde!(Rotation);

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
