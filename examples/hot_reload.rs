//! A scene file that is shown again each time it is saved. Edit `assets/presets/tumble.fractal.ron` while it runs.

use bevy::prelude::*;
use bevy_hyperfractal::prelude::*;

fn main() {
    // Watching needs Bevy's `file_watcher` feature.
    App::new().add_plugins((DefaultPlugins, FractalPlugin::default())).add_systems(Startup, setup).run();
}

fn setup(mut commands: Commands, assets: Res<AssetServer>) {
    commands.spawn((FractalSceneHandle(assets.load("presets/tumble.fractal.ron")), SceneStage::default()));
}
