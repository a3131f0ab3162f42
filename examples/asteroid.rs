//! A small game: fly round a fractal asteroid, land on it, and mine it.
//!
//! W, A, S, D, Space and Shift fly, and the arrow keys or the right mouse button turn. L lands and takes off.
//! F or the left mouse button digs, B builds, and Z takes the last of those back. F5 saves and F9 loads.

use bevy::input::mouse::AccumulatedMouseMotion;
use bevy::prelude::*;
use bevy_hyperfractal::prelude::*;
use bevy_hyperfractal::{ChunkSettings, Shape, SphereCast};

const SAVE: &str = "asteroid.ron";
/// The metres in a unit of the fractal.
const SCALE: f32 = 200.0;
const SHIP_RADIUS: f32 = 1.5;
const HOLE_RADIUS: f32 = 3.0;
const DRILL_RANGE: f32 = 80.0;

#[derive(Component, Default)]
struct Ship {
    velocity: Vec3,
    is_landing: bool,
    has_landed: bool,
}

/// What the window's title says.
#[derive(Resource, Default)]
struct News(String);

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, FractalPlugin::default()))
        .insert_resource(ClearColor(Color::srgb(0.01, 0.012, 0.025)))
        .init_resource::<News>()
        .add_systems(Startup, setup)
        .add_systems(Update, (turn, fly, mine, save_and_load).chain().run_if(has_loaded))
        .add_systems(Update, show_the_news)
        .run();
}

fn setup(mut commands: Commands) {
    let mut rock = Surface::granite();
    rock.palette = Palette([0x2b2530, 0x6b5548, 0xc08a55, 0xe9d3a8, 0x5f8f95].map(Srgb::hex).into());
    (rock.coloring, rock.color_scale, rock.noise.frequency) = (Coloring::OrbitTrap, 2.5, 150.0);
    commands.spawn((
        Fractal::mandelbrot().with_formula("mandelbulb").with_iterations(3),
        RenderMode::Chunks(ChunkSettings::new(64).with_finest(2048)),
        rock,
        Transform::from_scale(Vec3::splat(SCALE)),
    ));
    commands.spawn((
        Ship::default(),
        Camera3d::default(),
        Transform::from_xyz(95.0, 150.0, 175.0).looking_at(Vec3::new(10.0, 170.0, 60.0), Vec3::Y),
        AmbientLight { color: Color::srgb(0.55, 0.7, 1.0), brightness: 350.0, ..default() },
        children![PointLight { intensity: 4e6, range: 60.0, ..default() }],
    ));
    commands.spawn((
        DirectionalLight { color: Color::srgb(1.0, 0.93, 0.82), shadow_maps_enabled: true, ..default() },
        bevy::light::CascadeShadowConfigBuilder {
            num_cascades: 2,
            maximum_distance: 400.0,
            first_cascade_far_bound: 60.0,
            ..default()
        }
        .build(),
        Transform::from_xyz(-1.0, 3.0, 2.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
}

/// A failed edit leaves the asteroid as it was, so the game goes on.
fn has_loaded(status: Single<&FractalStatus>) -> bool {
    **status != FractalStatus::Loading
}

fn turn(
    (keys, buttons, mouse): (
        Res<ButtonInput<KeyCode>>,
        Res<ButtonInput<MouseButton>>,
        Res<AccumulatedMouseMotion>,
    ),
    time: Res<Time>,
    mut place: Single<&mut Transform, With<Ship>>,
) {
    let by_keys = Vec2::new(
        axis(&keys, KeyCode::ArrowLeft, KeyCode::ArrowRight),
        axis(&keys, KeyCode::ArrowUp, KeyCode::ArrowDown),
    );
    let by_mouse = if buttons.pressed(MouseButton::Right) { -0.003 * mouse.delta } else { Vec2::ZERO };
    let angles = by_mouse + by_keys * time.delta_secs();
    place.rotate_local_y(angles.x);
    place.rotate_local_x(angles.y);
}

fn axis(keys: &ButtonInput<KeyCode>, forth: KeyCode, back: KeyCode) -> f32 {
    f32::from(keys.pressed(forth)) - f32::from(keys.pressed(back))
}

fn fly(
    (keys, time, mut news): (Res<ButtonInput<KeyCode>>, Res<Time>, ResMut<News>),
    (fractals, asteroid): (FractalQuery, Single<Entity, With<Fractal>>),
    ship: Single<(&mut Ship, &mut Transform)>,
) {
    let ((mut ship, mut place), seconds) = (ship.into_inner(), time.delta_secs());
    let Some(ground) = fractals.contact(*asteroid, place.translation) else { return };
    ship.is_landing ^= keys.just_pressed(KeyCode::KeyL);
    let height = ground.distance - SHIP_RADIUS;
    // The nearer the rock is, the slower the ship flies.
    let speed = 6.0 + height.max(0.0);
    let wanted = if ship.is_landing {
        let upright = Quat::from_rotation_arc(*place.up(), ground.normal) * place.rotation;
        place.rotation =
            place.rotation.slerp(upright, (seconds * height.clamp(0.0, 1.0)).min(1.0)).normalize();
        -speed * ground.normal * f32::from(height > 0.1)
    } else {
        let thrust = Vec3::new(
            axis(&keys, KeyCode::KeyD, KeyCode::KeyA),
            axis(&keys, KeyCode::Space, KeyCode::ShiftLeft),
            axis(&keys, KeyCode::KeyS, KeyCode::KeyW),
        );
        place.rotation * thrust * speed
    };
    ship.velocity.smooth_nudge(&wanted, 4.0, seconds);
    let has_landed = ship.is_landing && height < 0.2;
    if std::mem::replace(&mut ship.has_landed, has_landed) != has_landed {
        news.0 = if has_landed { "landed" } else { "flying" }.to_owned();
    }

    // Out of whatever has been built round it, and then on until it touches.
    place.translation += ground.normal * (0.02 - height).max(0.0);
    let Ok((way, length)) = Dir3::new_and_length(ship.velocity * seconds) else { return };
    let hit = fractals.sphere_cast(SphereCast::new(Ray3d::new(place.translation, way), SHIP_RADIUS, length));
    place.translation += way * hit.map_or(length, |hit| hit.distance);
    if let Some(hit) = hit {
        ship.velocity = ship.velocity.reject_from_normalized(hit.normal);
    }
}

fn mine(
    (keys, buttons, mut news): (Res<ButtonInput<KeyCode>>, Res<ButtonInput<MouseButton>>, ResMut<News>),
    (fractals, ship): (FractalQuery, Single<&Transform, With<Ship>>),
    asteroid: Single<(&mut Slice, &GlobalTransform)>,
) {
    let (mut slice, place) = asteroid.into_inner();
    let (digs, builds) = (
        keys.just_pressed(KeyCode::KeyF) || buttons.just_pressed(MouseButton::Left),
        keys.just_pressed(KeyCode::KeyB),
    );
    if keys.just_pressed(KeyCode::KeyZ) {
        slice.shapes.pop();
    }
    if !(digs || builds) {
        return;
    }
    let Some(hit) = fractals.raycast(Ray3d::new(ship.translation, ship.forward()), DRILL_RANGE) else {
        news.0 = "no rock in range".to_owned();
        return;
    };
    // Shapes are in the fractal's own space.
    let ball =
        Shape::sphere(place.affine().inverse().transform_point3(hit.point), (HOLE_RADIUS / SCALE).into());
    if digs {
        slice.subtract_shape(ball)
    } else {
        slice.add_shape(ball)
    }
    news.0 = format!("{} {:.0} m away", if digs { "dug" } else { "built" }, hit.distance);
}

/// The slice holds every hole.
fn save_and_load(
    (keys, mut news): (Res<ButtonInput<KeyCode>>, ResMut<News>),
    mut slice: Single<&mut Slice>,
    mut ship: Single<&mut Transform, With<Ship>>,
) {
    let mut work = || -> Result<_, Box<dyn std::error::Error>> {
        if keys.just_pressed(KeyCode::F5) {
            let text = ron::to_string(&(&**slice, ship.translation.to_array(), ship.rotation.to_array()))?;
            std::fs::write(SAVE, text)?;
            return Ok(Some("saved"));
        }
        if keys.just_pressed(KeyCode::F9) {
            let (saved, translation, rotation) = ron::from_str(&std::fs::read_to_string(SAVE)?)?;
            (**slice, ship.translation, ship.rotation) =
                (saved, Vec3::from_array(translation), Quat::from_array(rotation));
            return Ok(Some("loaded"));
        }
        Ok(None)
    };
    match work() {
        Ok(done) => done.into_iter().for_each(|done| news.0 = format!("{done} {SAVE}")),
        Err(error) => news.0 = format!("{SAVE}: {error}"),
    }
}

fn show_the_news(
    news: Res<News>,
    asteroid: Single<(&FractalStatus, &Slice, Option<&FractalFailure>)>,
    window: Single<&mut Window>,
) {
    let title = match *asteroid {
        (_, _, Some(failure)) => format!("Asteroid: {}", **failure),
        (FractalStatus::Loading, ..) => "Asteroid: loading".to_owned(),
        (_, slice, _) => format!("Asteroid: {} edits. {}", slice.shapes.len(), news.0),
    };
    window.into_inner().map_unchanged(|window| &mut window.title).set_if_neq(title);
}
