//! Bevy with no window and no renderer.

use bevy::log::LogPlugin;
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::render::settings::WgpuSettings;
use bevy::winit::WinitPlugin;

pub fn app() -> App {
    let no_renderer =
        RenderPlugin { render_creation: WgpuSettings { backends: None, ..default() }.into(), ..default() };
    let mut app = App::new();
    app.add_plugins(DefaultPlugins.set(no_renderer).disable::<LogPlugin>().disable::<WinitPlugin>());
    app
}
