//! The scene of the example, which the `frames` benchmark measures too.

use bevy::prelude::*;
use bevy_hyperfractal::prelude::*;

const KINDS: u16 = 20;

pub fn spawn(InMut(&mut rocks): InMut<u16>, mut commands: Commands) {
    for n in 0..rocks {
        // Rocks of one kind are equal fractals, so they share one job and one mesh for each level.
        let kind = f64::from(n % KINDS);
        let c = [-0.55 + 0.04 * kind, 0.45 * (1.7 * kind).sin(), 0.4 * (2.3 * kind).cos(), 0.2];
        let surface =
            [Surface::granite, Surface::marble, Surface::granite, Surface::wood][usize::from(n % 4)]();
        let (angle, radius) = (2.4 * f32::from(n), 4.5 + 1.3 * f32::from(n).sqrt());
        let size = 0.45 + 0.5 * (0.618 * f32::from(n)).fract();
        commands.spawn((
            Fractal::julia(c).with_iterations(7),
            RenderMode::mesh(48),
            LevelsOfDetail::new([12.0, 24.0]),
            surface,
            Transform::from_xyz(radius * angle.cos(), 0.4 * size, radius * angle.sin())
                .with_rotation(Quat::from_rotation_y(3.0 * angle))
                .with_scale(Vec3::splat(size)),
        ));
    }
    commands.spawn((
        Fractal::julia([-0.45, 0.447, 0.181, 0.306]).with_iterations(10),
        RenderMode::mesh(160),
        Surface::enamel(),
        Timeline::turn(RotationPlane::Xw, 20.0),
        Transform::from_xyz(0.0, 3.2, 0.0).with_scale(Vec3::splat(2.8)),
    ));
    commands
        .spawn((Camera3d::default(), Transform::from_xyz(0.0, 6.0, 15.0).looking_at(Vec3::Y * 1.8, Vec3::Y)));
}
