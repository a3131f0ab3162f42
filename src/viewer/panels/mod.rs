//! What is always on the screen.

mod bars;
mod look;
mod plane_view;
mod shape;
mod sidebar;
mod slice;
mod stage;
mod strip;
mod study;
mod timeline;
mod viewport;

pub(super) use bars::{menu_bar, status_bar};
pub(super) use sidebar::Sidebar;
pub(super) use strip::Strip;
pub(super) use timeline::TimelinePanel;
pub(super) use viewport::Viewport;
