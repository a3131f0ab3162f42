//! A ray-marched fractal turning through the fourth dimension. Only uniforms change.

use bevy::prelude::*;
use bevy_hyperfractal::prelude::*;

fn main() {
    App::new().add_plugins((DefaultPlugins, FractalPlugin::default())).add_systems(Startup, setup).run();
}

fn setup(mut commands: Commands) {
    let view = Transform::from_xyz(1.5, 1.5, 3.0).looking_at(Vec3::ZERO, Vec3::Y);
    commands.spawn((Camera3d::default(), view));
    commands.spawn((DirectionalLight::default(), view));
    commands.spawn((
        Fractal::julia([-0.45, 0.447, 0.181, 0.306]).with_iterations(9),
        Surface::marble(),
        RenderMode::ray_march(),
        Timeline::turn(RotationPlane::Xw, 12.0),
    ));
}
