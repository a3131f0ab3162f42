//! The interactive window.
//!
//! `editor` and all under it are plain egui over a [`FractalScene`](crate::FractalScene), and know nothing
//! of the renderer. `window` hands that scene to the plugin as a game would.

mod animation;
mod commands;
mod dialogs;
mod document;
mod editor;
mod export;
mod panels;
mod platform;
mod rows;
mod tasks;
#[cfg(test)]
mod tests;
mod view;
mod widgets;
mod window;

pub use window::app::ViewerPlugin;
#[cfg(feature = "cli")]
pub(crate) use window::launch::run;
