//! The `hyperfractal` program. Most modules are a command or two, and the rest hold what those share.

mod arguments;
mod commands;
mod console;
mod failure;
mod figures;
mod flags;

mod summary;
mod unused;

pub use arguments::main;
#[cfg(all(test, feature = "viewer", unix))]
pub(crate) use arguments::run_quietly;
