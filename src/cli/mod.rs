//! The `hyperfractal` program. Most modules are a command or two, and the rest hold what those share.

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
mod summary;
mod view;

#[cfg(all(test, feature = "viewer", unix))]
pub(crate) use arguments::check_arguments;
pub use arguments::main;
