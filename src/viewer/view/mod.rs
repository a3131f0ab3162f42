//! The picture of the scene, and moving about in it.

mod close_up;
mod framing;
mod handles;
mod navigation;
mod obstacles;
mod projector;
mod traced;
mod viewpoint;
mod viewport;

pub(super) use navigation::Sticks;
pub(super) use viewpoint::Viewpoint;
pub(super) use viewport::{Overlay, Viewport};
