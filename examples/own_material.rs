//! A fractal's mesh under a material of the game's own.

use bevy::prelude::*;
use bevy_hyperfractal::prelude::*;

fn main() {
    App::new().add_plugins((DefaultPlugins, FractalPlugin::default())).add_systems(Startup, setup).run();
}

fn setup(mut commands: Commands, mut materials: ResMut<Assets<StandardMaterial>>) {
    let view = Transform::from_xyz(1.5, 1.5, 3.0).looking_at(Vec3::ZERO, Vec3::Y);
    commands.spawn((Camera3d::default(), view));
    commands.spawn((DirectionalLight::default(), view));

    let lacquer = StandardMaterial {
        base_color: Color::srgb(0.5, 0.02, 0.05),
        clearcoat: 1.0,
        clearcoat_perceptual_roughness: 0.15,
        ..default()
    };
    // `OwnMaterial` keeps the plugin's material off. Any type of material will do.
    commands.spawn((
        Fractal::julia([-0.2, 0.6, 0.2, 0.2]),
        OwnMaterial,
        MeshMaterial3d(materials.add(lacquer)),
    ));
}
