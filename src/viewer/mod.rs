//! The interactive window. It only edits the plugin's public components.

mod app;
mod camera;
mod fractal_section;
#[cfg(feature = "cli")]
mod launch;
mod look_section;
mod panel;
mod slice_section;
mod status;
mod sweep;
mod widgets;

pub use app::ViewerPlugin;
#[cfg(feature = "cli")]
pub(crate) use launch::run;
