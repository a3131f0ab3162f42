//! Two hundred balls rolling over a fractal as it morphs, with avian3d and no collider for the fractal.
//! Run it with `cargo run --release -p hyperfractal_physics_example`.

#[cfg(test)]
mod tests;

use avian3d::prelude::*;
use bevy::prelude::*;
use bevy_hyperfractal::prelude::*;

const BALLS: u16 = 200;
const RADIUS: f32 = 0.13;
const FRICTION: f32 = 0.6;

#[derive(Component)]
struct Ball;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, FractalPlugin::default(), planet))
        .add_systems(Startup, surroundings)
        .add_observer(paint_a_ball)
        .run();
}

fn planet(app: &mut App) {
    app.add_plugins(PhysicsPlugins::default())
        .insert_resource(Gravity::ZERO)
        .add_systems(Startup, spawn_the_fractal)
        .add_systems(Update, spawn_the_balls)
        .add_systems(FixedUpdate, fall)
        .add_systems(
            FixedPostUpdate,
            touch.after(PhysicsSystems::StepSimulation).before(PhysicsSystems::Writeback),
        );
}

fn spawn_the_fractal(mut commands: Commands) {
    commands.spawn((
        Fractal::julia([-0.45, 0.447, 0.181, 0.306]).with_iterations(6),
        RenderMode::mesh(128),
        Surface::marble(),
        // Turned much further, a hollow would close on the balls in it.
        Timeline::new(8.0, Repeat::PingPong).with_track(Track::new(
            "xw",
            Easing::Ease,
            [(0.0, 0.0), (8.0, 55.0)],
        )),
        Transform::from_scale(Vec3::splat(2.8)),
    ));
}

fn spawn_the_balls(mut commands: Commands, fractal: Single<&FractalStatus>, balls: Query<&Ball>) {
    for n in (0..BALLS).filter(|_| **fractal == FractalStatus::Ready && balls.is_empty()).map(f32::from) {
        let height = 1.0 - 2.0 * (n + 0.5) / f32::from(BALLS);
        let around = Vec2::from_angle(2.4 * n) * (1.0 - height * height).sqrt();
        let place = Transform::from_translation(4.5 * Vec3::new(around.x, height, around.y));
        commands.spawn((
            Ball,
            RigidBody::Dynamic,
            Collider::sphere(RADIUS),
            SleepingDisabled,
            AngularDamping(0.4),
            place,
        ));
    }
}

fn fall(time: Res<Time>, mut balls: Query<(&Position, &mut LinearVelocity), With<Ball>>) {
    for (position, mut velocity) in &mut balls {
        velocity.0 -= 5.0 * time.delta_secs() * position.normalize_or_zero();
    }
}

/// This is all that joins the two plugins. After each step, it lifts every ball out and takes away its approach.
fn touch(
    (fractals, fractal): (FractalQuery, Single<Entity, With<Fractal>>),
    mut balls: Query<(&mut Position, &mut LinearVelocity, &mut AngularVelocity), With<Ball>>,
) {
    let centers: Vec<_> = balls.iter().map(|(position, ..)| position.0).collect();
    for ((mut position, mut velocity, mut spin), contact) in
        balls.iter_mut().zip(fractals.contacts(*fractal, &centers))
    {
        let Some(contact) = contact.filter(|contact| contact.distance < RADIUS) else { continue };
        position.0 = contact.point + RADIUS * contact.normal;
        let (approach, arm) = ((-velocity.dot(contact.normal)).max(0.0), -RADIUS * contact.normal);
        velocity.0 += approach * contact.normal;
        // A solid ball stops slipping when it has lost two sevenths of its slip.
        let slip = (velocity.0 + spin.cross(arm)).reject_from_normalized(contact.normal);
        let grip = (-2.0 / 7.0 * slip).clamp_length_max(FRICTION * approach);
        velocity.0 += grip;
        spin.0 += arm.cross(grip) / (0.4 * RADIUS * RADIUS);
    }
}

#[derive(Resource)]
struct Paint(Mesh3d, MeshMaterial3d<StandardMaterial>);

fn surroundings(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    commands.spawn((Camera3d::default(), Transform::from_xyz(2.0, 4.0, 9.0).looking_at(Vec3::ZERO, Vec3::Y)));
    commands.spawn((
        DirectionalLight { shadow_maps_enabled: true, ..default() },
        Transform::from_xyz(-2.0, 5.0, 3.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    commands.insert_resource(Paint(
        Mesh3d(meshes.add(Sphere::new(RADIUS))),
        MeshMaterial3d(materials.add(Color::srgb(0.9, 0.25, 0.1))),
    ));
}

fn paint_a_ball(ball: On<Add, Ball>, paint: Res<Paint>, mut commands: Commands) {
    commands.entity(ball.entity).insert((paint.0.clone(), paint.1.clone()));
}
