//! What takes the whole window for a moment. One is open at a time.

mod actions;
mod export;
mod gallery;
mod path;
mod showing;

pub(super) use actions::{Action, is_a_scene_file};
pub(super) use showing::{Dialog, Dialogs};
