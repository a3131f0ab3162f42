//! What part of the plane is shown, and how it is coloured.

use glam::DVec2;

use crate::settings::{choices, settings};
use crate::support::limits::{MAX_COORDINATE, MAX_PLANE_COLORS};
use crate::support::numerals::{expected, parse_list};
use crate::{Bounds, FractalError, Palette, Result, Srgb};

settings! {
    /// A picture of the plane z = 0 of a slice, so it follows the slice's w and rotation.
    #[derive(Clone, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct Plane: Plain {
        /// What fills the picture. The default holds the whole set, with square pixels.
        pub window: Option<PlaneWindow> = None => flag("window X0,X1,Y0,Y1"), unlisted();
        /// What picks the colour of each point.
        pub coloring: PlaneColoring = PlaneColoring::Smooth => flag("coloring NAME"), label("colouring");
        /// Up to 256 colours. Past either end, it runs back again.
        pub palette: Palette = Palette::dusk(), in 1..=MAX_PLANE_COLORS
            => called("the number of colours in the palette"), unlisted();
        /// Multiplies the place in the palette.
        pub color_scale: f64 = 1.0, in -1e6..=1e6
            => called("the colour scale"), flag("color-scale X"), label("scale"), slider(0.1..=10.0);
        /// The colour of the set itself, where the colouring gives it none.
        pub inside: Srgb = Srgb::hex(0x07080d) => flag("inside COLOR");
    }
}

settings! {
    /// A rectangle of the plane.
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub struct PlaneWindow: Plain {
        /// The left and right edges.
        pub x: [f64; 2] = [-2.0, 2.0], in -MAX_COORDINATE..=MAX_COORDINATE
            => called("each edge of the window"), required();
        /// The bottom and top edges.
        pub y: [f64; 2] = [-2.0, 2.0], in -MAX_COORDINATE..=MAX_COORDINATE
            => called("each edge of the window"), required();
    }

    fn check_together(&self) -> Result<()> {
        let backwards = [self.x, self.y].into_iter().find(|[low, high]| high <= low);
        let Some([low, high]) = backwards else { return Ok(()) };
        let cause = format!("the window runs from {low} to {high}; the second must be the greater");
        Err(FractalError::Setting(cause))
    }

    fn parse(text: &str) -> Result<Self> {
        match parse_list(text)?[..] {
            [x0, x1, y0, y1] => Ok(Self { x: [x0, x1], y: [y0, y1] }),
            _ => Err(expected("4 numbers with decimal points, such as -2,1,-1.2,1.2")),
        }
    }
}

choices! {
    /// What picks the colour of a point of the plane.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum PlaneColoring: Plain, "colouring" {
        /// The step of escape, made continuous.
        #[default]
        Smooth = "smooth",
        /// The step of escape.
        Escape = "escape" | "step" | "iterations",
        /// Babbs's three bands: escape before step 5, later, or never.
        Bands = "bands" | "babbs",
        /// The angle of the last point.
        Angle = "angle",
        /// The potential ln|zₙ| / 2ⁿ.
        Potential = "potential",
        /// The side of the real axis on which the orbit escapes.
        Binary = "binary" | "decomposition",
        /// The distance to the set.
        Distance = "distance",
        /// The smooth step of escape as a lit height.
        Relief = "relief" | "height",
        /// The root at which the orbit comes to rest, darker if it is slow.
        Roots = "roots" | "root" | "newton",
        /// The orbit's least distance from the origin.
        TrapPoint = "trap-point" | "trap" | "point",
        /// From the unit circle.
        TrapCircle = "trap-circle" | "circle",
        /// From the square with corners ±1 ± i.
        TrapSquare = "trap-square" | "square",
        /// From the axes.
        TrapCross = "trap-cross" | "cross",
        /// The sum of the orbit's steps.
        Length = "length",
        /// The distance from its first point to its last.
        Displacement = "displacement",
        /// The magnitude of its last point.
        Magnitude = "magnitude",
        /// Length over displacement.
        Sinuosity = "sinuosity",
    }
}

impl Plane {
    /// The window of a picture whose width is `aspect` times its height.
    pub(crate) fn window_on(&self, bounds: Bounds, aspect: f64) -> PlaneWindow {
        let half_height = 0.55 * bounds.size().y.max(bounds.size().x / aspect);
        self.window
            .unwrap_or(PlaneWindow::around(bounds.center().truncate(), half_height * DVec2::new(aspect, 1.0)))
    }
}

impl PlaneWindow {
    pub(crate) fn around(center: DVec2, half: DVec2) -> Self {
        Self { x: [center.x - half.x, center.x + half.x], y: [center.y - half.y, center.y + half.y] }
    }

    pub(crate) fn size(&self) -> DVec2 {
        DVec2::new(self.x[1] - self.x[0], self.y[1] - self.y[0])
    }

    /// The point at `share` of the way across from the left and down from the top.
    #[inline]
    pub(crate) fn at(&self, share: DVec2) -> DVec2 {
        DVec2::new(self.x[0], self.y[1]) + share * self.size() * DVec2::new(1.0, -1.0)
    }
}
