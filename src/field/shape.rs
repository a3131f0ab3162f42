//! The simple shapes with which a slice is sculpted.

use glam::DVec3;

use super::Bounds;
use crate::settings::{choices, settings};
use crate::support::limits::{MAX_COORDINATE, MIN_SIDE};
use crate::support::numerals::{expected, parse_list};
use crate::{FractalError, Result};

choices! {
    /// What a [`Shape`] does to the solid.
    #[non_exhaustive]
    pub enum Operation: Reflect, "operation" {
        /// The shape becomes solid.
        Add = "add",
        /// The shape becomes empty.
        Subtract = "subtract",
        /// All but the shape becomes empty.
        Intersect = "intersect",
    }
}

choices! {
    /// The form of a [`Shape`].
    #[non_exhaustive]
    pub enum ShapeKind: Reflect, "shape" {
        /// A ball.
        Sphere = "sphere",
        /// A box with sides along the axes.
        Box = "box",
        /// A rod with round ends.
        Capsule = "capsule",
        /// A rod with flat ends.
        Cylinder = "cylinder",
    }
}

settings! {
    /// A shape that is added to a [`Slice`](crate::Slice), taken from it or intersected with it.
    ///
    /// ```
    /// use bevy_hyperfractal::{Field, Shape, prelude::*};
    ///
    /// let tunnel = Shape::cylinder([-2.0, 0.0, 0.0], [2.0, 0.0, 0.0], 0.3);
    /// let bead = Field::new(&Fractal::julia(0.0), &Slice::default().subtracting(tunnel))?;
    /// assert!(bead.contains([0.0, 0.5, 0.0]) && !bead.contains([0.5, 0.0, 0.0]));
    /// # Ok::<(), FractalError>(())
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct Shape: Reflect {
        /// What it does to the solid.
        pub operation: Operation = Operation::Add => required();
        /// Its form.
        pub kind: ShapeKind = ShapeKind::Sphere => required();
        /// Its middle.
        pub center: DVec3 = DVec3::ZERO, in -MAX_COORDINATE..=MAX_COORDINATE
            => called("each coordinate of a shape's centre"), label("centre");
        /// From its middle to a corner of a box, or to one end of the axis of a capsule or a cylinder.
        pub extent: DVec3 = DVec3::ZERO, in -MAX_COORDINATE..=MAX_COORDINATE
            => called("each coordinate of a shape's extent");
        /// That of a sphere, a capsule or a cylinder, or that of a box's rounded edges.
        pub radius: f64 = 0.0, in 0.0..=MAX_COORDINATE => called("a shape's radius"), slider(0.0..=2.0);
        /// It stays in the list, but does nothing.
        pub hidden: bool = false => unlisted();
    }

    fn check_together(&self) -> Result<()> {
        let fault = match self.kind {
            ShapeKind::Box if self.extent.abs().min_element() < MIN_SIDE / 2.0 => {
                "has no size: its corners must differ in all three coordinates"
            }
            ShapeKind::Box if self.radius > self.extent.abs().min_element() => "is too thin for the radius of its edges",
            ShapeKind::Box => return Ok(()),
            _ if self.radius < MIN_SIDE => "has no size: its radius must be at least 1e-6",
            ShapeKind::Cylinder if self.extent.length() < MIN_SIDE / 2.0 => "has no size: its two ends must differ",
            ShapeKind::Sphere if self.extent != DVec3::ZERO => "has an extent, which only the other shapes take",
            _ => return Ok(()),
        };
        let [x, y, z] = self.center.to_array();
        Err(FractalError::Setting(format!("the {} at {x},{y},{z} {fault}", self.kind)))
    }

    fn parse(text: &str) -> Result<Self> {
        let (kind, numbers) = text.split_once(':').ok_or_else(|| expected("SHAPE:NUMBERS, such as sphere:0,0,0,0.5"))?;
        let shape = match (kind.trim().parse()?, &parse_list(numbers)?[..]) {
            (ShapeKind::Sphere, &[x, y, z, radius]) => Self::sphere([x, y, z], radius),
            (ShapeKind::Box, &[a, b, c, x, y, z]) => Self::cuboid([a, b, c], [x, y, z]),
            (ShapeKind::Capsule, &[a, b, c, x, y, z, radius]) => Self::capsule([a, b, c], [x, y, z], radius),
            (ShapeKind::Cylinder, &[a, b, c, x, y, z, radius]) => Self::cylinder([a, b, c], [x, y, z], radius),
            (ShapeKind::Sphere, _) => return Err(expected("4 numbers, as in sphere:X,Y,Z,R")),
            (ShapeKind::Box, _) => return Err(expected("6 numbers, as in box:X0,Y0,Z0,X1,Y1,Z1")),
            (kind, _) => return Err(expected(&format!("7 numbers, as in {kind}:X0,Y0,Z0,X1,Y1,Z1,R"))),
        };
        shape.validate().map(|()| shape)
    }
}

impl Shape {
    /// A ball.
    pub fn sphere(center: impl Into<DVec3>, radius: f64) -> Self {
        Self { center: center.into(), radius, ..Self::default() }
    }

    /// The box between two opposite corners.
    pub fn cuboid(corner: impl Into<DVec3>, opposite: impl Into<DVec3>) -> Self {
        Self { kind: ShapeKind::Box, ..Self::capsule(corner, opposite, 0.0) }
    }

    /// The points within `radius` of the line between two points.
    pub fn capsule(from: impl Into<DVec3>, to: impl Into<DVec3>, radius: f64) -> Self {
        let (from, to) = (from.into(), to.into());
        Self {
            kind: ShapeKind::Capsule,
            extent: (to - from) / 2.0,
            ..Self::sphere(from.midpoint(to), radius)
        }
    }

    /// The cylinder whose axis is the line between two points.
    pub fn cylinder(from: impl Into<DVec3>, to: impl Into<DVec3>, radius: f64) -> Self {
        Self { kind: ShapeKind::Cylinder, ..Self::capsule(from, to, radius) }
    }

    pub(crate) fn bounds(&self) -> Bounds {
        let beyond = match self.kind {
            ShapeKind::Box => DVec3::ZERO,
            ShapeKind::Cylinder => {
                self.extent.normalize().map(|cosine| (1.0 - cosine * cosine).max(0.0).sqrt())
            }
            ShapeKind::Sphere | ShapeKind::Capsule => DVec3::ONE,
        };
        Bounds::new(self.center, self.center).grown(self.extent.abs() + self.radius * beyond)
    }
}
