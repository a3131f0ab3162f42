//! Writing pictures, meshes, prints and videos in the background, as the command line would.

mod command;
mod estimate;
mod panel;
mod queue;
mod request;

pub(super) use estimate::spoken;
pub(super) use panel::ExportPanel;
pub(super) use queue::Queue;
#[cfg(test)]
pub(super) use request::Kind;
