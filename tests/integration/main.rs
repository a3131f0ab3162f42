//! Tests from outside the crate. They are one binary, since each would link Bevy.

#![expect(clippy::unwrap_used, reason = "a test's helpers fail by panicking too")]

mod cli_errors;
mod cli_mesh;
mod cli_render;
#[cfg(feature = "plugin")]
mod plugin;
mod program;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod window;
