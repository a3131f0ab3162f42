//! Where an object stands.

use glam::{DAffine3, DQuat, DVec3, EulerRot};

use crate::Bounds;
use crate::settings::settings;
use crate::support::limits::{MAX_COORDINATE, MAX_MAGNITUDE};

settings! {
    /// An object is scaled, then turned, then moved.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct Placement: Reflect {
        /// Where its origin goes.
        pub translation: DVec3 = DVec3::ZERO, in -MAX_COORDINATE..=MAX_COORDINATE
            => called("a translation"), label("position");
        /// Degrees about x, then about y, then about z. They are never wrapped.
        pub rotation: DVec3 = DVec3::ZERO, in -MAX_MAGNITUDE..=MAX_MAGNITUDE
            => called("an angle"), slider(-180.0..=180.0);
        /// Along its own axes. A negative one mirrors it.
        pub scale: DVec3 = DVec3::ONE, in -MAX_COORDINATE..=MAX_COORDINATE => called("a scale");
    }
}

impl Placement {
    /// Moved to `translation`, and no more.
    pub fn at(translation: impl Into<DVec3>) -> Self {
        Self { translation: translation.into(), ..Self::default() }
    }

    /// The nearest placement to `affine`, which is exact unless that shears.
    pub(crate) fn of(affine: DAffine3) -> Self {
        let (scale, turn, translation) = affine.to_scale_rotation_translation();
        Self {
            translation,
            rotation: DVec3::from(turn.normalize().to_euler(EulerRot::XYZEx)).map(f64::to_degrees),
            scale,
        }
    }

    pub(crate) fn turn(&self) -> DQuat {
        let radians = self.rotation.map(f64::to_radians);
        DQuat::from_euler(EulerRot::XYZEx, radians.x, radians.y, radians.z)
    }

    /// A point of the world in the object's own space. Any will do for one that is scaled to nothing.
    pub(crate) fn localise(&self, point: DVec3) -> DVec3 {
        Some(self.affine().inverse().transform_point3(point))
            .filter(|point| point.is_finite())
            .unwrap_or(point)
    }

    pub(crate) fn affine(&self) -> DAffine3 {
        DAffine3::from_scale_rotation_translation(self.scale, self.turn(), self.translation)
    }
}

impl Bounds {
    /// The box around this one once it is transformed.
    pub(crate) fn placed(self, affine: DAffine3) -> Self {
        Self::around(self.corners().map(|corner| affine.transform_point3(corner))).unwrap_or(self)
    }
}
