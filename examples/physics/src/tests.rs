use std::time::Duration;

use bevy::ecs::system::RunSystemOnce;
use bevy::time::TimeUpdateStrategy;

use super::*;

/// How many balls have their middles inside the fractal, how many touch it, and how many of those spin.
fn count(
    (fractals, fractal): (FractalQuery, Single<Entity, With<Fractal>>),
    balls: Query<(&Position, &AngularVelocity), With<Ball>>,
) -> [usize; 3] {
    let touches = |center| fractals.contact(*fractal, center).is_some_and(|it| it.distance < 1.5 * RADIUS);
    let touching = || balls.iter().filter(|(position, _)| touches(position.0));
    let buried = balls.iter().filter(|(position, _)| fractals.contains(*fractal, position.0));
    [buried.count(), touching().count(), touching().filter(|(_, spin)| spin.length() > 0.1).count()]
}

#[test]
fn no_ball_falls_through_the_morphing_fractal() {
    let mut app = App::new();
    app.add_plugins((
        MinimalPlugins,
        AssetPlugin::default(),
        TransformPlugin,
        FractalPlugin::default(),
        planet,
    ));
    // Ray marching needs no mesh, so the solid follows its timeline in every frame, however slow the machine is.
    app.add_systems(PostStartup, |fractal: Single<(&mut RenderMode, &mut Slice)>| {
        let (mut mode, mut slice) = fractal.into_inner();
        (*mode, slice.bounds) = (RenderMode::ray_march(), Some(Bounds::cube(-1.6, 1.6)));
    });
    app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs(1) / 64)).finish();
    let mut buried = Vec::new();
    for step in 0..1280 {
        app.update();
        let [inside, touching, spinning] = app.world_mut().run_system_once(count).unwrap();
        buried.extend((inside > 0).then_some((step, inside)));
        // Many lie on other balls, in the hollows.
        assert!(step < 320 || touching > 50 && spinning > touching / 2, "{step}: {touching}, {spinning}");
    }
    assert_eq!(buried, []);
    let world = app.world_mut();
    assert_eq!(
        world.query::<&Position>().iter(world).filter(|it| it.length() < 4.5).count(),
        usize::from(BALLS)
    );
}
