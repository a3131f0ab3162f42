//! A ray-marched fractal, standing in an ordinary scene, with the game's own WGSL on its surface.

use bevy::prelude::*;
use bevy_hyperfractal::prelude::*;

const GLOWING_CONTOURS: &str = "
fn customize(spot: Spot, look: Look) -> Look {
    let height = 8.0 * spot.position.y + perlin(3.0 * spot.position).x;
    var glowing = look;
    glowing.emission = vec3f(0.1, 1.6, 2.4) * (1.0 - smoothstep(0.02, 0.07, abs(fract(height) - 0.5)));
    return glowing;
}";

fn main() {
    App::new().add_plugins((DefaultPlugins, FractalPlugin::default())).add_systems(Startup, setup).run();
}

fn setup(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    commands.spawn((Camera3d::default(), Transform::from_xyz(1.5, 1.8, 3.2).looking_at(Vec3::ZERO, Vec3::Y)));
    commands
        .spawn((PointLight { shadow_maps_enabled: true, ..default() }, Transform::from_xyz(-2.0, 4.0, 3.0)));
    commands.spawn((
        Mesh3d(meshes.add(Cylinder::new(2.2, 0.1))),
        MeshMaterial3d(materials.add(Color::srgb(0.5, 0.5, 0.55))),
        Transform::from_xyz(0.0, -0.7, 0.0),
    ));
    commands.spawn((
        Fractal::julia([-0.2, 0.6, 0.2, 0.2]).with_iterations(9),
        RenderMode::ray_march(),
        Surface::granite(),
        SurfaceShader::new(GLOWING_CONTOURS),
    ));
}
