//! Balls rolling over a fractal, with avian3d. Run it with `cargo run -p hyperfractal_physics_example`.

use std::time::Duration;

use avian3d::prelude::*;
use bevy::prelude::*;
use bevy::time::common_conditions::on_timer;
use bevy_hyperfractal::prelude::*;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, PhysicsPlugins::default(), FractalPlugin::default()))
        .add_systems(Startup, setup)
        .add_systems(
            Update,
            (follow_the_shape, drop_a_ball.run_if(on_timer(Duration::from_millis(120))), remove_the_fallen),
        )
        .run();
}

#[derive(Resource)]
struct Ball(Mesh3d, MeshMaterial3d<StandardMaterial>);

fn setup(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    commands.spawn((Camera3d::default(), Transform::from_xyz(2.0, 5.0, 9.0).looking_at(Vec3::Y, Vec3::Y)));
    commands.spawn((
        DirectionalLight { shadow_maps_enabled: true, ..default() },
        Transform::from_xyz(-2.0, 5.0, 3.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    commands.spawn((
        Fractal::julia([-0.2, 0.6, 0.2, 0.2]).with_iterations(8),
        RenderMode::mesh(128),
        Surface::marble(),
        FractalCollider::new(48),
        RigidBody::Static,
        Transform::from_scale(Vec3::splat(2.8)),
    ));
    commands.insert_resource(Ball(
        Mesh3d(meshes.add(Sphere::new(0.16))),
        MeshMaterial3d(materials.add(Color::srgb(0.9, 0.25, 0.1))),
    ));
}

/// This is all that joins the two plugins.
fn follow_the_shape(mut commands: Commands, shapes: Query<(Entity, &CollisionMesh), Changed<CollisionMesh>>) {
    for (entity, mesh) in &shapes {
        match Collider::try_trimesh(mesh.vertices.to_vec(), mesh.indices.to_vec()) {
            Ok(collider) => commands.entity(entity).insert(collider),
            Err(_) => commands.entity(entity).remove::<Collider>(),
        };
    }
}

fn drop_a_ball(mut commands: Commands, ball: Res<Ball>, time: Res<Time>) {
    let place =
        Vec3::new(2.0 * (7.0 * time.elapsed_secs()).sin(), 3.6, 0.5 * (3.0 * time.elapsed_secs()).cos());
    commands.spawn((
        ball.0.clone(),
        ball.1.clone(),
        RigidBody::Dynamic,
        Collider::sphere(0.16),
        Transform::from_translation(place),
    ));
}

fn remove_the_fallen(mut commands: Commands, balls: Query<(Entity, &Transform), With<RigidBody>>) {
    balls
        .iter()
        .filter(|(_, place)| place.translation.y < -10.0)
        .for_each(|(ball, _)| commands.entity(ball).despawn());
}
