//! Where a picture is taken from.

use glam::{DMat3, DVec2, DVec3};

use crate::settings::{Kind, Value, choices, settings, variants};
use crate::support::error::require_within;
use crate::{Bounds, FractalError, Result};

/// The farthest that the camera may stand or see.
pub(super) const REACH: f64 = 1e9;
/// The least orthographic height or focus distance.
const LEAST_LENGTH: f64 = 1e-13;

settings! {
    /// A camera. What is left as `None` is chosen to frame the fractal.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct StageCamera: Plain {
        /// Where the camera is. Unless it is given, it frames the set.
        pub eye: Option<DVec3> = None, in -REACH..=REACH
            => called("each coordinate of the camera"), flag("eye X,Y,Z"), unset([0.0, 0.0, 5.0]), unlisted();
        /// The point in the middle of the picture. The default is the middle of the bounds.
        pub look_at: Option<DVec3> = None, in -REACH..=REACH
            => called("each coordinate of the camera"), flag("look-at X,Y,Z"), unlisted();
        /// The direction that is upwards in the picture. The default is y.
        pub up: Option<DVec3> = None, in -REACH..=REACH
            => called("each coordinate of the camera"), flag("up X,Y,Z"), unset([0.0, 1.0, 0.0]), unlisted();
        /// How much it sees.
        pub lens: Lens = Lens::default() => unlisted();
        /// How many times as wide things look as they should, as in a POV-Ray picture of another shape.
        pub stretch: f64 = 1.0, in 1e-3..=1e3 => called("the camera's stretch"), unlisted();
        /// Swaps the left and the right of the picture.
        pub mirrored: bool = false => flag("mirrored");
        /// The radius of the lens. Above 0, what is out of focus blurs in traced pictures.
        pub aperture: f64 = 0.0, in 0.0..=REACH
            => called("the aperture"), flag("aperture RADIUS"), slider(0.0..=0.3);
        /// How far ahead is sharp. The default is as far as the point that is looked at.
        pub focus: Option<f64> = None, in LEAST_LENGTH..=REACH
            => called("the focus distance"), flag("focus DISTANCE"), unset([5.0; 3]), slider(0.1..=20.0);
        /// Cuts away what is less than this far ahead.
        pub near: f64 = 0.0, in 0.0..=REACH => called("the near cut"), flag("near DISTANCE"), unlisted();
        /// Cuts away what is more than this far ahead.
        pub far: Option<f64> = None => flag("far DISTANCE"), unset([1e3; 3]), unlisted();
        /// The share of a frame for which the shutter is open. Above 0, what moves blurs in traced pictures.
        pub shutter: f64 = 0.0, in 0.0..=16.0 => called("the shutter"), flag("shutter FRACTION"), slider(0.0..=1.0);
        /// Puts a view for each eye into a traced picture.
        pub stereo: Stereo = Stereo::Off => flag("stereo KIND");
        /// The distance between the two eyes. The default is a thirtieth of the focus distance.
        pub separation: Option<f64> = None, in 0.0..=REACH
            => called("the eyes' separation"), flag("separation DISTANCE"), unset([0.15; 3]), slider(0.0..=1.0);
    }

    fn check_together(&self) -> Result<()> {
        require_within("the far cut", self.far.unwrap_or(REACH), self.near..=REACH)
    }
}

choices! {
    /// How one picture holds the views of two eyes.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Stereo: Plain, "stereo" {
        /// There is one eye.
        #[default]
        Off = "off",
        /// The left eye's view is the left half.
        SideBySide = "side-by-side",
        /// The left eye's view is the top half.
        TopBottom = "top-bottom",
        /// The left eye's view is the red, for glasses of red and cyan.
        Anaglyph = "anaglyph",
    }
}

impl Stereo {
    /// The share of a picture's width and height that one eye's view takes.
    pub(crate) fn share(self) -> DVec2 {
        match self {
            Self::SideBySide => DVec2::new(0.5, 1.0),
            Self::TopBottom => DVec2::new(1.0, 0.5),
            Self::Off | Self::Anaglyph => DVec2::ONE,
        }
    }
}

/// A projection.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Lens {
    /// Rays spread from the eye, over this many degrees from top to bottom.
    Perspective(f64),
    /// Rays are parallel, over this height.
    Orthographic(f64),
    /// A ray's angle from the middle is its distance on the picture, with this many degrees from top to bottom.
    /// Only the CPU's tracer draws it. Elsewhere it stands for a perspective of at most 120°.
    Fisheye(f64),
    /// Longitude runs across the picture, and this many degrees of latitude from top to bottom. At 180, the
    /// whole sphere fills a picture of any shape. It too is the tracer's alone.
    Equirectangular(f64),
}

variants! { Lens = Self::default(), Kind::Numbers(1),
    "Perspective(degrees), Orthographic(height), Fisheye(degrees) or Equirectangular(degrees)",
    [Perspective, Orthographic, Fisheye, Equirectangular]

    fn check_together(&self) -> Result<()> {
        match *self {
            Self::Perspective(degrees) => require_within("the field of view", degrees, 1e-11..=179.0),
            Self::Fisheye(degrees) | Self::Equirectangular(degrees) => {
                require_within("a panorama's field of view", degrees, 1e-11..=720.0)
            }
            Self::Orthographic(height) => require_within("the orthographic height", height, LEAST_LENGTH..=REACH),
        }
    }
}

impl Default for Lens {
    fn default() -> Self {
        Self::Perspective(30.0)
    }
}

impl Lens {
    /// From top to bottom, of the perspective that it is or stands for. `None` if its rays are parallel.
    pub(crate) fn degrees(self) -> Option<f64> {
        match self {
            Self::Perspective(degrees) => Some(degrees),
            Self::Fisheye(degrees) | Self::Equirectangular(degrees) => Some(degrees.min(120.0)),
            Self::Orthographic(_) => None,
        }
    }

    pub(crate) fn is_a_panorama(self) -> bool {
        matches!(self, Self::Fisheye(_) | Self::Equirectangular(_))
    }

    /// A panorama's ray through `place`, which is in heights of the picture from its middle, and the radians in
    /// one height. The direction is to the right, up and backwards.
    pub(crate) fn panorama(self, place: DVec2) -> Option<(DVec3, f64)> {
        let (Self::Fisheye(degrees) | Self::Equirectangular(degrees)) = self else { return None };
        let angles = degrees.to_radians() * place;
        let direction = if let Self::Fisheye(_) = self {
            (angles.normalize_or_zero() * angles.length().sin()).extend(-angles.length().cos())
        } else {
            DVec3::new(angles.x.sin() * angles.y.cos(), angles.y.sin(), -angles.x.cos() * angles.y.cos())
        };
        Some((direction, degrees.to_radians()))
    }
}

/// From where the fractal is seen unless the eye is given: a little to the right and above.
const USUAL_DIRECTION: DVec3 = DVec3::new(0.42, 0.32, 0.85);

/// The frame is this many times as large as an outline that it must hold.
const FRAME_MARGIN: f64 = 1.04;

/// A camera with nothing left to choose.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct View {
    pub(crate) eye: DVec3,
    /// Right, up and backwards.
    pub(crate) axes: DMat3,
    /// The picture's height at the eye, and how much that grows with each unit ahead. One is 0.
    pub(crate) height: f64,
    pub(crate) spread: f64,
    /// Negative if the picture is mirrored.
    pub(crate) stretch: f64,
    pub(crate) aperture: f64,
    pub(crate) focus: f64,
    /// From the eye to the far side of what is shown.
    pub(crate) reach: f64,
    pub(crate) near: f64,
    pub(crate) far: f64,
}

impl View {
    pub(crate) fn rotation(&self) -> glam::Quat {
        glam::DQuat::from_mat3(&self.axes).normalize().as_quat()
    }
}

impl StageCamera {
    /// `aspect` is the picture's width over its height. A camera that is left to frame `bounds` also takes in
    /// the points of the `outline`.
    pub(crate) fn view(&self, bounds: Bounds, outline: &[DVec3], aspect: f64) -> Result<View> {
        self.validate()?;
        let look_at = self.look_at.unwrap_or(bounds.center());
        let eye = self.eye.unwrap_or_else(|| {
            look_at
                + self.framing_distance(bounds, outline, aspect / self.stretch) * USUAL_DIRECTION.normalize()
        });
        let backwards = (eye - look_at).try_normalize().ok_or_else(|| {
            FractalError::Setting(format!(
                "the camera's eye is at the point that it looks at, {look_at}; move one of them"
            ))
        })?;
        let height = if let Lens::Orthographic(height) = self.lens { height } else { 0.0 };
        let spread = self.lens.degrees().map_or(0.0, |degrees| 2.0 * (degrees / 2.0).to_radians().tan());
        let is_whole = self.lens == Lens::Equirectangular(180.0) && self.stretch == 1.0;
        let stretch = if is_whole { aspect / 2.0 } else { self.stretch };
        Ok(View {
            eye,
            axes: self.axes(backwards),
            height,
            spread,
            stretch: if self.mirrored { -stretch } else { stretch },
            aperture: self.aperture,
            focus: self.focus.unwrap_or(eye.distance(look_at)),
            reach: eye.distance(bounds.center()) + bounds.size().length() / 2.0,
            near: self.near,
            far: self.far.unwrap_or(f64::INFINITY),
        })
    }

    pub(crate) fn axes(&self, backwards: DVec3) -> DMat3 {
        // Looking straight down or up, x still goes to the right.
        let right = self.up.unwrap_or(DVec3::Y).cross(backwards).try_normalize();
        let right = right.or(DVec3::X.reject_from(backwards).try_normalize()).unwrap_or(DVec3::Z);
        DMat3::from_cols(right, backwards.cross(right), backwards)
    }

    fn framing_distance(&self, bounds: Bounds, outline: &[DVec3], aspect: f64) -> f64 {
        // Fractals seldom reach the corners of their box.
        let radius = 0.5 * (0.85 * bounds.size().max_element() + 0.15 * bounds.size().length());
        let Some(degrees) = self.lens.degrees() else { return 4.0 * radius };
        let (slope, to_view) =
            ((degrees / 2.0).to_radians().tan(), self.axes(USUAL_DIRECTION.normalize()).transpose());
        let seen = outline
            .iter()
            .filter(|_| self.look_at.is_none())
            .map(|&point| to_view * (point - bounds.center()));
        seen.map(|it| it.z + (it.x.abs() / aspect).max(it.y.abs()) * FRAME_MARGIN / slope)
            .fold(radius / (aspect.min(1.0) * slope).atan().sin(), f64::max)
    }
}
