//! The viewer as a web page.

use bevy::log::{Level, LogPlugin};
use bevy::prelude::*;
use bevy::render::error_handler::{RenderError, RenderErrorHandler, RenderErrorPolicy};
use bevy_hyperfractal::ViewerPlugin;

fn main() {
    let window = Window { canvas: Some("#viewer".to_owned()), fit_canvas_to_parent: true, ..default() };
    let plugins = DefaultPlugins
        .set(WindowPlugin { primary_window: Some(window), close_when_requested: false, ..default() })
        .set(LogPlugin { level: Level::ERROR, ..default() });
    App::new()
        .insert_resource(RenderErrorHandler(explain))
        .add_plugins((plugins, ViewerPlugin::default()))
        .run();
}

/// Bevy would exit, and leave a page that only seems alive. The page shows what a panic says.
fn explain(error: &RenderError, _: &mut World, _: &mut World) -> RenderErrorPolicy {
    panic!("the browser could not draw the scene ({})", error.description.lines().next().unwrap_or_default())
}
