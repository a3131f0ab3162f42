//! Tests from outside the crate. They are one binary, since each would link Bevy.

#![expect(clippy::unwrap_used, reason = "a test's helpers fail by panicking too")]

mod cli_animate;
mod cli_assets;
mod cli_errors;
mod cli_export;
#[cfg(target_os = "linux")]
mod cli_faults;
mod cli_film;
mod cli_flags;
mod cli_import;
mod cli_json;
mod cli_light;
mod cli_mesh;
mod cli_print;
mod cli_probe;
mod cli_render;
mod cli_sculpting;
mod cli_study;
mod layers;
#[cfg(feature = "plugin")]
mod plugin;
#[cfg(feature = "plugin")]
mod plugin_components;
#[cfg(feature = "plugin")]
mod plugin_game;
#[cfg(feature = "plugin")]
mod plugin_level;
#[cfg(feature = "plugin")]
mod plugin_time;
mod program;
mod release;
mod saves;
mod stl;
mod stored;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod window;
