//! The viewer as a web page.

use bevy::log::{Level, LogPlugin};
use bevy::prelude::*;
use bevy_hyperfractal::ViewerPlugin;

fn main() {
    let window = Window { canvas: Some("#viewer".to_owned()), fit_canvas_to_parent: true, ..default() };
    let plugins = DefaultPlugins
        .set(WindowPlugin { primary_window: Some(window), close_when_requested: false, ..default() })
        .set(LogPlugin { level: Level::ERROR, ..default() });
    App::new().add_plugins((plugins, ViewerPlugin::default())).add_systems(Last, explain_an_exit).run();
}

/// Bevy exits when drawing fails, which would leave a page that only seems alive. The page shows what a panic says.
fn explain_an_exit(exits: MessageReader<AppExit>) {
    assert!(exits.is_empty(), "the browser could not draw the scene; its console says why");
}
