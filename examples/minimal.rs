//! A quaternion Julia set that is remeshed as its slice moves through the fourth dimension.

use bevy::prelude::*;
use bevy_hyperfractal::prelude::*;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, FractalPlugin::default()))
        .add_systems(Startup, setup)
        .add_systems(Update, sweep)
        .run();
}

fn setup(mut commands: Commands) {
    let view = Transform::from_xyz(1.5, 1.5, 3.0).looking_at(Vec3::ZERO, Vec3::Y);
    commands.spawn((Camera3d::default(), view));
    commands.spawn((DirectionalLight::default(), view));
    commands.spawn(Fractal::julia([-0.2, 0.6, 0.2, 0.2]));
}

fn sweep(time: Res<Time>, mut slice: Single<&mut Slice>) {
    slice.w = 0.6 * time.elapsed_secs_f64().sin();
}
