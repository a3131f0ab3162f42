//! The interactive window.
//!
//! `editor` and all under it are plain egui over a [`FractalScene`](crate::FractalScene), and know nothing
//! of the renderer. `app`, `rig` and `screen` hand that scene to the plugin as a game would.

mod dialogs;
mod document;
mod editor;
mod exporting;
mod panels;
mod rows;
mod store;
mod tasks;
#[cfg(test)]
mod tests;
mod traced;
mod widgets;
mod window;

pub use window::app::ViewerPlugin;
#[cfg(feature = "cli")]
pub(crate) use window::launch::run;
