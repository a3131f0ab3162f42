//! Where a picture is taken from.

use glam::{DMat3, DVec3};

use crate::support::error::require_within;
use crate::support::limits::stage::{CAMERA_REACH, FIELD_OF_VIEW, LEAST_LENGTH};
use crate::{Bounds, FractalError};

/// A camera. What is left as `None` is chosen to frame the fractal.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct StageCamera {
    /// Where it is.
    pub eye: Option<DVec3>,
    /// The point in the middle of the picture.
    pub look_at: Option<DVec3>,
    /// The direction that is upwards in the picture. The default is y.
    pub up: Option<DVec3>,
    /// How much it sees.
    pub lens: Lens,
    /// The radius of the lens. Above 0, what is out of focus blurs.
    pub aperture: f64,
    /// How far ahead is sharp. The default is as far as `look_at`.
    pub focus: Option<f64>,
    /// Cuts away what is less than this far ahead.
    pub near: f64,
    /// Cuts away what is more than this far ahead.
    pub far: Option<f64>,
}

/// A projection.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Lens {
    /// Rays spread from the eye, over this many degrees from top to bottom.
    Perspective(f64),
    /// Rays are parallel, over this height.
    Orthographic(f64),
}

impl Default for Lens {
    fn default() -> Self {
        Self::Perspective(30.0)
    }
}

/// From where the fractal is seen unless the eye is given: a little to the right and above.
const USUAL_DIRECTION: DVec3 = DVec3::new(0.42, 0.32, 0.85);

/// A camera with nothing left to choose.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct View {
    pub(crate) eye: DVec3,
    /// Right, up and backwards.
    pub(crate) axes: DMat3,
    /// The picture's height at the eye, and how much that grows with each unit ahead. One is 0.
    pub(crate) height: f64,
    pub(crate) spread: f64,
    pub(crate) aperture: f64,
    pub(crate) focus: f64,
    /// From the eye to the far side of what is shown.
    pub(crate) reach: f64,
    pub(crate) near: f64,
    pub(crate) far: f64,
}

impl StageCamera {
    /// `aspect` is the picture's width over its height.
    pub(crate) fn view(&self, bounds: Bounds, aspect: f64) -> Result<View, FractalError> {
        self.validate()?;
        let look_at = self.look_at.unwrap_or(bounds.center());
        let eye = self
            .eye
            .unwrap_or_else(|| look_at + self.framing_distance(bounds, aspect) * USUAL_DIRECTION.normalize());
        let backwards = (eye - look_at).try_normalize().ok_or_else(|| {
            FractalError::Setting(format!(
                "the camera's eye is at the point that it looks at, {look_at}; move one of them"
            ))
        })?;
        // Looking straight down or up, x still goes to the right.
        let right = self.up.unwrap_or(DVec3::Y).cross(backwards).try_normalize();
        let right = right.or(DVec3::X.reject_from(backwards).try_normalize()).unwrap_or(DVec3::Z);
        let (height, spread) = match self.lens {
            Lens::Perspective(degrees) => (0.0, 2.0 * (degrees / 2.0).to_radians().tan()),
            Lens::Orthographic(height) => (height, 0.0),
        };
        Ok(View {
            eye,
            axes: DMat3::from_cols(right, backwards.cross(right), backwards),
            height,
            spread,
            aperture: self.aperture,
            focus: self.focus.unwrap_or(eye.distance(look_at)),
            reach: eye.distance(bounds.center()) + bounds.size().length() / 2.0,
            near: self.near,
            far: self.far.unwrap_or(f64::INFINITY),
        })
    }

    fn framing_distance(&self, bounds: Bounds, aspect: f64) -> f64 {
        // Fractals seldom reach the corners of their box.
        let radius = 0.5 * (0.85 * bounds.size().max_element() + 0.15 * bounds.size().length());
        match self.lens {
            Lens::Perspective(degrees) => {
                radius / (aspect.min(1.0) * (degrees / 2.0).to_radians().tan()).atan().sin()
            }
            Lens::Orthographic(_) => 4.0 * radius,
        }
    }

    pub(crate) fn validate(&self) -> Result<(), FractalError> {
        let reach = CAMERA_REACH;
        for coordinate in
            self.eye.into_iter().chain(self.look_at).chain(self.up).flat_map(|point| point.to_array())
        {
            require_within("each coordinate of the camera", coordinate, -reach..=reach)?;
        }
        match self.lens {
            Lens::Perspective(degrees) => require_within("the field of view", degrees, FIELD_OF_VIEW)?,
            Lens::Orthographic(height) => {
                require_within("the orthographic height", height, LEAST_LENGTH..=reach)?
            }
        }
        require_within("the aperture", self.aperture, 0.0..=reach)?;
        require_within("the focus distance", self.focus.unwrap_or(1.0), LEAST_LENGTH..=reach)?;
        require_within("the near cut", self.near, 0.0..=reach)?;
        require_within("the far cut", self.far.unwrap_or(reach), self.near..=reach)
    }
}
