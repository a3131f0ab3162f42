//! The whole interface, driven as a user would, with no window and no renderer.

mod composing;
mod editing;
mod exporting;
mod moving;
mod user;
