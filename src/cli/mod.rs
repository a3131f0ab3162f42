//! The `hyperfractal` program.

mod arguments;
mod console;
mod failure;
mod list;
mod mesh;
mod scene_flags;
mod view;

pub use arguments::main;
