//! Two hundred fractal rocks of twenty kinds around one that morphs. Click a rock to remove it.

mod quarry;

use bevy::prelude::*;
use bevy_hyperfractal::prelude::*;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, FractalPlugin::default()))
        .add_systems(Startup, (quarry::spawn.with_input(200), surroundings))
        .add_observer(remove_what_is_clicked)
        .run();
}

fn surroundings(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    commands.spawn((
        Mesh3d(meshes.add(Plane3d::new(Vec3::Y, Vec2::splat(200.0)))),
        MeshMaterial3d(materials.add(Color::srgb(0.42, 0.36, 0.28))),
    ));
    commands.spawn((
        DirectionalLight { shadow_maps_enabled: true, ..default() },
        Transform::from_xyz(-3.0, 4.0, 3.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
}

fn remove_what_is_clicked(
    click: On<Pointer<Click>>,
    rocks: Query<(), With<LevelsOfDetail>>,
    mut commands: Commands,
) {
    if rocks.contains(click.entity) {
        commands.entity(click.entity).despawn();
    }
}
