//! A view that was worth keeping.

use glam::DVec3;

use super::camera::REACH;
use crate::settings::settings;

settings! {
    /// A place for the camera, which the viewer can go back to.
    #[derive(Clone, Debug, PartialEq)]
    pub struct Bookmark: Plain {
        pub(crate) name: String = String::new();
        pub(crate) eye: DVec3 = DVec3::Z, in -REACH..=REACH => called("each coordinate of a bookmark"), required();
        pub(crate) look_at: DVec3 = DVec3::ZERO, in -REACH..=REACH => called("each coordinate of a bookmark"), required();
        pub(crate) up: DVec3 = DVec3::Y, in -REACH..=REACH => called("each coordinate of a bookmark");
    }
}
