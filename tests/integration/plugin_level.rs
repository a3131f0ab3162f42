//! A fractal as a level: touching it, digging it, flying into it, and knowing what it is doing.

use std::collections::HashSet;
use std::time::Duration;

use bevy::ecs::system::RunSystemOnce;
use bevy::light::NotShadowCaster;
use bevy::prelude::*;
use bevy::time::TimeUpdateStrategy;
use bevy_hyperfractal::prelude::*;
use bevy_hyperfractal::{
    ChunkProgress, ChunkSettings, ChunkViewpoint, FractalChunk, Shape, SphereCast, TimelineEvent,
    TimelineEventKind,
};

use crate::plugin::{Game, assert_ball_at, ball, endless};

const CHUNKS: ChunkSettings = ChunkSettings::new(32).with_finest(512);

fn modes() -> [RenderMode; 6] {
    let sketch = MeshSettings::new(24);
    let (wireframe, vertices) = (RenderMode::Wireframe(sketch), RenderMode::Vertices(sketch));
    [
        RenderMode::mesh(48),
        RenderMode::ray_march(),
        RenderMode::Chunks(CHUNKS),
        wireframe,
        vertices,
        RenderMode::points(),
    ]
}

impl Game {
    /// A ball of radius 10, seen from just above it.
    fn planet(mode: RenderMode) -> (Self, Entity) {
        let mut game = Game::new((Fractal::julia(0.0), mode, Transform::from_scale(Vec3::splat(10.0))));
        let viewpoint =
            game.app.world_mut().spawn((ChunkViewpoint, Transform::from_xyz(0.0, 10.5, 0.0))).id();
        game.becomes(FractalStatus::Ready);
        (game, viewpoint)
    }

    fn becomes(&mut self, status: FractalStatus) {
        self.until("the status", |game| game.get() == Some(&status));
    }

    fn rest(&mut self) {
        self.settle();
        self.until("the chunks", |game| game.get::<ChunkProgress>().is_none_or(|chunks| chunks.is_settled));
    }

    /// How far a ball of radius 1 falls from 20 above the middle.
    fn fall(&mut self) -> f32 {
        let cast = SphereCast::new(Ray3d::new(20.0 * Vec3::Y, Dir3::NEG_Y), 1.0, 100.0);
        let fall = move |fractals: FractalQuery| {
            fractals.sphere_cast(cast).map_or(f32::INFINITY, |hit| hit.distance)
        };
        (10.0 * self.app.world_mut().run_system_once(fall).unwrap()).round() / 10.0
    }

    fn chunks(&mut self) -> HashSet<Entity> {
        let world = self.app.world_mut();
        world.query_filtered::<Entity, With<FractalChunk>>().iter(world).collect()
    }
}

#[test]
fn a_hole_is_dug_saved_and_filled_in_every_mode() {
    for mode in modes() {
        let (mut game, _) = Game::planet(mode);
        let whole = game.get::<MeshStatistics>().copied();
        assert_eq!(game.fall(), 9.0);
        game.edit::<Slice>().subtract_shape(Shape::sphere(Vec3::Y, 0.4));
        game.app.update();
        if matches!(mode, RenderMode::RayMarch(_) | RenderMode::Chunks(_)) {
            assert_eq!(game.fall(), 13.0, "{mode:?} is solid in the same frame");
        }
        game.rest();
        assert!(game.fall() == 13.0 && (whole.is_none() || game.get() != whole.as_ref()), "{mode:?}");
        let saved = ron::to_string(game.get::<Slice>().unwrap()).unwrap();

        game.edit::<Slice>().add_shape(Shape::sphere(Vec3::NAN, 1.0));
        assert!(
            game.failure().contains("shape")
                && game.get() == Some(&FractalStatus::Failed)
                && game.fall() == 13.0
        );
        game.edit::<Slice>().shapes.clear();
        game.becomes(FractalStatus::Ready);
        game.rest();
        assert_eq!(game.fall(), 9.0);
        game.own().insert(ron::from_str::<Slice>(&saved).unwrap());
        game.rest();
        assert_eq!(game.fall(), 13.0);
    }
}

#[test]
fn contacts_and_casts_are_in_the_world_and_choose_the_first_fractal() {
    let (mut game, _) = Game::planet(RenderMode::ray_march());
    let moon = game.app.world_mut().spawn((ball(8), Transform::from_xyz(0.0, 15.0, 0.0))).id();
    game.settle();
    let planet = game.entity;
    let ask = move |fractals: FractalQuery| {
        let found = fractals.contacts(planet, &[12.0 * Vec3::X, Vec3::NAN, 9.5 * Vec3::Z]);
        let [Some(outside), None, Some(inside)] = found[..] else { panic!("{found:?}") };
        assert!(
            outside.point.abs_diff_eq(10.0 * Vec3::X, 0.05) && (outside.distance - 2.0).abs() < 0.05,
            "{outside:?}"
        );
        assert!(
            inside.normal.abs_diff_eq(Vec3::Z, 0.1) && (inside.distance + 0.5).abs() < 0.02,
            "{inside:?}"
        );
        let casts = [0.0, 3.0, 30.0]
            .map(|x| SphereCast::new(Ray3d::new(Vec3::new(x, 20.0, 0.0), Dir3::NEG_Y), 1.0, 99.0));
        let met = |hits: Vec<Option<bevy_hyperfractal::FractalHit>>| {
            Vec::from_iter(hits.iter().map(|hit| hit.map(|hit| hit.entity)))
        };
        assert_eq!(met(fractals.sphere_casts(&casts, |_| true)), [Some(moon), Some(planet), None]);
        assert_eq!(met(fractals.sphere_casts(&casts, |it| it != moon)), [Some(planet), Some(planet), None]);
    };
    game.app.world_mut().run_system_once(ask).unwrap();
}

#[test]
fn chunks_are_whole_in_every_frame_of_a_flight_and_keep_to_their_uploads() {
    let (mut game, viewpoint) =
        Game::planet(RenderMode::Chunks(CHUNKS.with_budgets(64.0, 0.3).with_collision_range(1.0)));
    let mut known: HashSet<_> = game.meshes().ids().collect();
    for step in 0..200 {
        let place = 10.5 * Vec2::from_angle(0.02 * step as f32).extend(0.0);
        game.app.world_mut().entity_mut(viewpoint).insert(Transform::from_translation(place));
        game.app.update();
        std::thread::sleep(Duration::from_millis(2));
        let new = game.meshes().iter().filter(|(id, _)| known.insert(*id));
        assert!(new.map(|(_, mesh)| mesh.get_vertex_buffer_size()).sum::<usize>() <= 300_000);
        // A missing or doubled chunk would change the volume.
        assert_ball_at(&game, 0.0);
        assert!(
            (game.volume() - 4.19).abs() < 0.01
                && game.chunks().len() == game.get::<ChunkProgress>().unwrap().chunks
        );
    }
    game.rest();
    let eye = game.app.world().get::<Transform>(viewpoint).unwrap().translation;
    let world = game.app.world_mut();
    let mut colliders = world.query::<(&CollisionMesh, &GlobalTransform)>();
    let vertices: Vec<_> = colliders
        .iter(world)
        .flat_map(|(mesh, place)| mesh.vertices.iter().map(|&it| place.transform_point(it)))
        .collect();
    assert!(
        vertices.len() > 1000
            && vertices.iter().all(|it| (it.length() - 10.0).abs() < 0.01 && it.distance(eye) < 5.0)
    );
}

#[test]
fn an_edit_replaces_only_the_chunks_that_it_touches() {
    let (mut game, _) = Game::planet(RenderMode::Chunks(CHUNKS));
    let before = game.chunks();
    game.edit::<Slice>().subtract_shape(Shape::sphere([0.05, 1.0, 0.05], 0.01));
    game.rest();
    assert!(before.len() > 60 && (1..=2).contains(&before.difference(&game.chunks()).count()));
}

#[test]
fn chunks_take_their_fractals_look_and_go_when_another_mode_is_ready() {
    let (mut game, _) = Game::planet(RenderMode::mesh(24));
    for mode in [
        RenderMode::Chunks(CHUNKS),
        RenderMode::mesh(32),
        RenderMode::Chunks(CHUNKS),
        RenderMode::ray_march(),
    ] {
        game.own().insert((mode, NotShadowCaster));
        game.until("the mode", |game| {
            let (has_a_mesh, has_chunks) = (game.get::<Mesh3d>().is_some(), !game.chunks().is_empty());
            assert!(has_a_mesh != has_chunks || mode == RenderMode::ray_march(), "{mode:?}");
            game.get() == Some(&FractalStatus::Ready)
        });
        game.app.update();
        let chunks = game.chunks();
        assert_eq!(chunks.is_empty(), !matches!(mode, RenderMode::Chunks(_)));
        assert!(chunks.iter().all(|&chunk| game.app.world().get::<NotShadowCaster>(chunk).is_some()));
    }
    game.own().insert(RenderMode::Chunks(CHUNKS));
    game.rest();
    game.own().remove::<Fractal>();
    game.until("the chunks to go", |game| game.chunks().is_empty() && game.meshes().is_empty());
    assert!(game.get::<FractalStatus>().is_none() && game.get::<ChunkProgress>().is_none());
}

#[test]
fn bad_budgets_and_transforms_fail_and_the_last_good_state_stays() {
    let (mut game, _) = Game::planet(RenderMode::Chunks(CHUNKS));
    let (chunks, place) = (game.chunks(), *game.get::<Transform>().unwrap());
    for (settings, cause) in
        [(CHUNKS.with_budgets(0.0, 1.0), "memory"), (CHUNKS.with_budgets(9.0, f64::NAN), "upload")]
    {
        game.own().insert(RenderMode::Chunks(settings));
        assert!(game.failure().contains(cause) && game.chunks() == chunks);
        game.own().insert(RenderMode::Chunks(CHUNKS));
        game.recovers();
    }
    game.own().insert(place.with_translation(Vec3::NAN));
    assert!(game.failure().contains("not finite") && game.fall() == 9.0 && game.chunks() == chunks);
    assert!(
        chunks.iter().all(|&chunk| game
            .app
            .world()
            .get::<GlobalTransform>(chunk)
            .unwrap()
            .affine()
            .is_finite())
    );
    game.own().insert(place);
    game.recovers();
    game.own().insert(place.with_scale(Vec3::new(10.0, 0.0, 10.0)));
    assert!(game.failure().contains("scale of 0") && game.chunks() == chunks);
    game.own().insert(place);
    game.recovers();

    game.app.world_mut().resource_mut::<MeshingBudget>().jobs_at_once = 0;
    assert!(game.failure().contains("jobs at once"));
    game.own().insert(ball(32));
    game.settle();
    assert_ball_at(&game, 0.0);
    game.app.insert_resource(MeshingBudget::default());
    game.becomes(FractalStatus::Ready);
}

#[test]
fn the_status_waits_for_the_full_mesh_and_for_all_of_a_scene() {
    let mut game = Game::new(ball(420));
    game.becomes(FractalStatus::Ready);
    assert!(game.received().len() == 2 && game.get::<MeshStatistics>().unwrap().triangles > 1_000_000);
    game.edit::<Slice>().w = 0.5;
    game.app.update();
    assert_eq!(game.get(), Some(&FractalStatus::Ready));
    game.own().insert(endless());
    (0..5).for_each(|_| game.app.update());
    assert_eq!(game.get(), Some(&FractalStatus::Loading));

    let mut game = Game::new(FractalScene::preset("trio").unwrap());
    assert_eq!(game.get(), Some(&FractalStatus::Loading));
    game.becomes(FractalStatus::Ready);
    assert_eq!(game.meshes().len(), 3);
    game.own().insert(FractalScene::new(Fractal::default().with_formula("sni(z)")));
    game.becomes(FractalStatus::Failed);

    for mode in modes() {
        Game::new((Fractal::default(), mode, Timeline::sweep_w(0.0..0.5, 1.0))).becomes(FractalStatus::Ready);
    }
}

#[test]
fn each_of_a_crowd_first_gets_a_coarse_mesh() {
    let mut game = Game::new(());
    for n in 0..20 {
        let fractal = Fractal::julia(0.01 * f64::from(n));
        game.app.world_mut().spawn((fractal, Timeline::turn(RotationPlane::Xw, 8.0)));
    }
    let served = |game: &Game| game.received().iter().map(|ready| ready.entity).collect::<HashSet<_>>().len();
    game.until("twenty meshes", |game| served(game) == 20);
    let mut seen = HashSet::new();
    let firsts = game.received().iter().filter(|ready| seen.insert(ready.entity));
    assert!(firsts.into_iter().all(|ready| ready.is_preview));
}

#[test]
fn a_timeline_tells_what_it_passes_and_what_its_values_are() {
    use TimelineEventKind::{Finished, Looped, Marker};
    let track = Track::new("w", Easing::Linear, [(0.0, 0.0), (1.0, 0.5)]);
    for (repeat, expected, value) in [
        (Repeat::Loop, vec![Marker("half".into()), Looped, Marker("half".into())], 0.375),
        (Repeat::Once, vec![Marker("half".into()), Finished], 0.5),
    ] {
        let timeline = Timeline::new(1.0, repeat).with_track(track.clone()).with_marker("half", 0.4);
        let mut scene = FractalScene::default();
        (scene.timeline, scene.fractals[0].mode) = (timeline.clone(), Some(RenderMode::mesh(8)));
        for mut game in [
            Game::new((ball(8), timeline.clone())),
            Game::new(scene.to_string().parse::<FractalScene>().unwrap()),
        ] {
            game.app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(250)));
            let mut events = Vec::new();
            for _ in 0..8 {
                game.app.update();
                events.extend(game.app.world_mut().resource_mut::<Messages<TimelineEvent>>().drain());
            }
            assert!(events.iter().all(|event| event.entity == game.entity));
            assert_eq!(Vec::from_iter(events.into_iter().map(|event| event.kind)), expected);
            assert_eq!(timeline.value_at("w", game.get::<Playback>().unwrap().time), Some(value.into()));
        }
    }
}
