//! Opening the window, or saying why it cannot open. Left alone, Bevy would panic.

use std::panic;
use std::panic::AssertUnwindSafe;
use std::path::Path;

use bevy::log::{Level, LogPlugin};
use bevy::prelude::*;

use crate::plugin::has_adapter;
use crate::scene::FractalScene;
use crate::viewer::ViewerPlugin;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Missing {
    #[error("there is no display")]
    Display,
    #[error("the display cannot be used: {0}")]
    WorkingDisplay(String),
    #[error("there is no graphics driver")]
    Driver,
}

impl Missing {
    pub(crate) fn advice(&self) -> &'static str {
        match self {
            Self::Display => "run it on a desktop, or set DISPLAY",
            Self::WorkingDisplay(_) => {
                "check DISPLAY, and that libxkbcommon-x11, libXcursor and libXi are installed"
            }
            Self::Driver => "install your GPU's driver; on Debian, libvulkan1 and mesa-vulkan-drivers",
        }
    }
}

/// Shows `scene` until the window is closed.
pub(crate) fn run(scene: FractalScene, source: Option<&Path>) -> Result<AppExit, Missing> {
    let is_unset = |name| std::env::var_os(name).is_none_or(|display| display.is_empty());
    if cfg!(all(unix, not(target_vendor = "apple")))
        && ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().all(is_unset)
    {
        return Err(Missing::Display);
    }
    if !has_adapter() {
        return Err(Missing::Driver);
    }

    let window = Window { title: "hyperfractal".to_owned(), resolution: (1280, 720).into(), ..default() };
    let plugins = DefaultPlugins
        .set(WindowPlugin { primary_window: Some(window), close_when_requested: false, ..default() })
        .set(AssetPlugin { watch_for_changes_override: Some(false), ..default() })
        // The window shows a fractal's errors, and a user can do nothing about Bevy's warnings.
        .set(LogPlugin { level: Level::ERROR, ..default() });
    let mut app = App::new();
    catch_panic(|| _ = app.add_plugins(plugins)).map_err(Missing::WorkingDisplay)?;
    Ok(app.add_plugins(ViewerPlugin { scene, source: source.map(Path::to_owned) }).run())
}

/// Winit can connect only once in a process, so the only test of a display is the real attempt.
fn catch_panic(attempt: impl FnOnce()) -> Result<(), String> {
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let outcome = panic::catch_unwind(AssertUnwindSafe(attempt));
    panic::set_hook(usual_hook);
    outcome.map_err(|payload| match payload.downcast_ref::<String>() {
        Some(message) if !message.contains("XOpenDisplayFailed") => message.clone(),
        _ => "nothing answers there".to_owned(),
    })
}
