//! What takes the whole window for a moment. One is open at a time.

mod actions;
mod gallery;
mod mutations;
mod path;
mod showing;

pub(super) use actions::{Action, is_a_scene_file};
pub(super) use path::PathBox;
pub(super) use showing::{Dialog, Dialogs};
