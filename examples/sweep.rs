//! A baked sweep through the fourth coordinate. Space pauses it, and the arrow keys change its speed.

use bevy::prelude::*;
use bevy_hyperfractal::prelude::*;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, FractalPlugin::default()))
        .add_systems(Startup, setup)
        .add_systems(Update, drive)
        .run();
}

fn setup(mut commands: Commands) {
    let view = Transform::from_xyz(1.5, 1.5, 3.0).looking_at(Vec3::ZERO, Vec3::Y);
    commands.spawn((Camera3d::default(), view));
    commands.spawn((DirectionalLight::default(), view));
    commands.spawn((
        Fractal::julia([-0.2, 0.6, 0.2, 0.2]),
        Surface::enamel(),
        RenderMode::mesh(128),
        Timeline::sweep_w(-0.6..0.6, 4.0),
        // Without this, it is remeshed live.
        BakedSequence::new(120, 400 << 20),
    ));
}

fn drive(keys: Res<ButtonInput<KeyCode>>, mut playback: Single<&mut Playback>) {
    for key in keys.get_just_pressed() {
        match key {
            KeyCode::Space => playback.is_playing = !playback.is_playing,
            KeyCode::ArrowUp => playback.speed += 0.5,
            KeyCode::ArrowDown => playback.speed -= 0.5,
            _ => {}
        }
    }
}
