//! The `hyperfractal` program.

mod arguments;
mod console;
mod failure;
mod list;
mod mesh;
mod render;
mod scene_flags;
mod stage_flags;
mod surface_flags;
mod view;

pub use arguments::main;
