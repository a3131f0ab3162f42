//! The timeline: its keys, its curves, and the camera's path.

mod camera_keys;
mod curves;
mod panel;
mod ruler;

pub(super) use camera_keys::Recording;
pub(super) use panel::TimelinePanel;
