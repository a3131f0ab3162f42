//! The interactive window.
//!
//! `editor` and all under it are plain egui over a [`FractalScene`](crate::FractalScene), and know nothing
//! of the renderer. `app`, `rig` and `screen` hand that scene to the plugin as a game would.

mod app;
mod chores;
mod dialogs;
mod document;
mod editor;
mod exporting;
#[cfg(feature = "cli")]
mod launch;
mod modifiers;
mod panels;
mod rig;
mod screen;
mod store;
#[cfg(test)]
mod tests;
mod widgets;

pub use app::ViewerPlugin;
#[cfg(feature = "cli")]
pub(crate) use launch::run;
