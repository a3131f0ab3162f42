//! The Bevy side of the viewer, which hands the editor's scene to the plugin as a game would.

pub(super) mod app;
pub(super) mod budget;
mod gamepad;
#[cfg(feature = "cli")]
pub(super) mod launch;
mod modifiers;
#[cfg(target_family = "wasm")]
mod page;
pub(super) mod screen;
