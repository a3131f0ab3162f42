//! The `hyperfractal` program. Most modules are a command or two, and the rest hold what those share.

mod arguments;
mod commands;
mod console;
mod failure;
mod flags;

mod summary;
mod unused;

#[cfg(all(test, feature = "viewer", unix))]
pub(crate) use arguments::check_arguments;
pub use arguments::main;
