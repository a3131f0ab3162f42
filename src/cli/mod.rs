//! The `hyperfractal` program. `flags` holds what commands share, and each other module is a command or two.

mod animate;
mod arguments;
mod console;
mod convert;
mod dimension;
mod explore;
mod failure;
mod flags;
mod histogram;
mod list;
mod mesh;
mod orbit;
mod plane;
mod render;
mod scene;
mod study_file;
mod view;

#[cfg(all(test, feature = "viewer", unix))]
pub(crate) use arguments::check_arguments;
pub use arguments::main;
