//! Fractals as a game's objects: queries, picking, colliders, sharing, the budget and levels of detail.

use bevy::camera::CameraProjection;
use bevy::camera::primitives::Frustum;
use bevy::camera::visibility::VisibilityRange;
use bevy::ecs::system::RunSystemOnce;
use bevy::picking::backend::PointerHits;
use bevy::picking::backend::ray::{RayId, RayMap};
use bevy::picking::pointer::PointerId;
use bevy::prelude::*;
use bevy_hyperfractal::DetailLevel;
use bevy_hyperfractal::prelude::*;

use crate::plugin::{Game, assert_ball_at, ball, endless};

fn modes() -> [RenderMode; 2] {
    [RenderMode::mesh(16), RenderMode::ray_march()]
}

#[test]
fn queries_are_answered_in_the_world_in_either_mode() {
    for mode in modes() {
        let place = Transform::from_xyz(10.0, 0.0, 0.0)
            .with_scale(Vec3::new(2.0, 1.0, -1.0))
            .with_rotation(Quat::from_rotation_z(std::f32::consts::FRAC_PI_2));
        let mut game =
            Game::new((Fractal::julia(0.0), Slice::default().with_cut([0.0, 0.0, 1.0], 0.5), mode, place));
        game.settle();
        let (entity, at) = (game.entity, |x: f32, y, z| Vec3::new(10.0 + x, y, z));
        let ask = move |fractals: FractalQuery| {
            assert_eq!(
                [at(0.0, 1.9, 0.0), at(1.1, 0.0, 0.0), at(0.0, 0.0, -0.7)]
                    .map(|point| fractals.contains(entity, point)),
                [true, false, false]
            );
            for (point, distance) in [
                (at(0.0, 5.0, 0.0), 3.0),
                (at(40.0, 0.0, 0.0), 39.0),
                (at(0.0, 0.0, -0.9), 0.4),
                (at(0.8, 0.0, 0.8), 0.131),
                (at(0.0, 0.0, 0.0), 0.0),
            ] {
                let found = fractals.distance(entity, point).unwrap();
                assert!((found - distance).abs() < 0.01, "{found}, not {distance}");
                let bound = fractals.signed_distance(entity, point).unwrap();
                assert!(
                    if distance == 0.0 {
                        (-0.5..0.0).contains(&bound)
                    } else {
                        (0.3..=1.001).contains(&(bound / distance))
                    },
                    "{bound}"
                );
            }
            let closest = fractals.closest(entity, at(0.0, 0.0, -0.2)).unwrap();
            assert!((closest.distance + 0.3).abs() < 0.01 && closest.normal.z < -0.97, "{closest:?}");
            assert!(fractals.probe(entity, &[at(0.0, 2.1, 0.0)]).unwrap()[0].normal.y > 0.99);
            assert_eq!(fractals.signed_distance(entity, Vec3::NAN), None);
            let down = Ray3d::new(at(0.0, 9.0, 0.0), Dir3::NEG_Y);
            let hit = fractals.raycast(down, 100.0).unwrap();
            assert!(
                hit.entity == entity
                    && hit.point.abs_diff_eq(at(0.0, 2.0, 0.0), 0.01)
                    && hit.normal.abs_diff_eq(Vec3::Y, 0.01),
                "{hit:?}"
            );
            assert!(
                fractals.raycast(down, 6.0).is_none()
                    && fractals.raycast(Ray3d::new(at(0.9, 9.0, 0.9), Dir3::NEG_Y), 100.0).is_none()
            );
        };
        game.app.world_mut().run_system_once(ask).unwrap();
    }
}

#[test]
fn picking_hits_the_solid_and_not_its_box() {
    for mode in modes() {
        let mut game = Game::new((Fractal::julia(0.0), mode, InheritedVisibility::VISIBLE));
        game.app.init_resource::<RayMap>().add_message::<PointerHits>();
        let camera = game.app.world_mut().spawn(Camera::default()).id();
        game.settle();
        let depths = [0.6, 0.9].map(|offset| {
            let ray = Ray3d::new(Vec3::new(offset, offset, 5.0), Dir3::NEG_Z);
            game.app
                .world_mut()
                .resource_mut::<RayMap>()
                .map
                .insert(RayId::new(camera, PointerId::Mouse), ray);
            game.app.update();
            game.app
                .world_mut()
                .resource_mut::<Messages<PointerHits>>()
                .drain()
                .map(|hits| (100.0 * hits.picks[0].1.depth).round())
                .last()
        });
        assert_eq!(depths, [Some(447.0), None]);
    }
}

#[test]
fn a_collision_mesh_follows_the_shape_in_either_mode() {
    for mode in modes() {
        let mut game = Game::new((
            Fractal::julia(0.0),
            Slice::default().with_bounds(Bounds::cube(-1.2, 1.2)),
            mode,
            FractalCollider::new(20),
        ));
        for (w, radius) in [(0.0, 1.0), (0.8, 0.6)] {
            game.edit::<Slice>().w = w;
            game.settle();
            let mesh = game.get::<CollisionMesh>().unwrap();
            assert!(
                mesh.indices.len() == 2 * mesh.vertices.len() - 4
                    && mesh.vertices.iter().all(|vertex| (vertex.length() - radius).abs() < 0.01)
            );
        }
        game.app.world_mut().entity_mut(game.entity).remove::<FractalCollider>();
        game.settle();
        assert!(game.get::<CollisionMesh>().is_none());
    }
}

#[test]
fn equal_fractals_share_a_mesh_until_one_of_them_changes() {
    let mut game = Game::new(ball(32));
    let twins: Vec<_> =
        (0..20).map(|n| game.app.world_mut().spawn((ball(32), Surface::plain(Srgb([n; 3])))).id()).collect();
    game.settle();
    assert!(game.meshes().len() == 1 && game.received().len() == 21);
    game.edit::<Slice>().w = 0.6;
    game.settle();
    assert_ball_at(&game, 0.6);
    let of = |entity| game.app.world().get::<Mesh3d>(entity).unwrap();
    assert!(game.meshes().len() == 2 && of(twins[0]) == of(twins[19]) && of(twins[0]) != of(game.entity));
}

#[test]
fn a_tight_budget_serves_the_nearest_visible_first_and_one_at_a_time() {
    let mut game = Game::new((Camera3d::default(), Transform::IDENTITY));
    let frustum: Frustum = PerspectiveProjection::default().compute_frustum(&GlobalTransform::IDENTITY);
    game.app.world_mut().entity_mut(game.entity).insert(frustum);
    let mut budget = game.app.world_mut().resource_mut::<MeshingBudget>();
    (budget.threads, budget.jobs_at_once) = (Some(1), 1);
    let [behind, far, near] = [(5.0, 16), (-40.0, 17), (-10.0, 18)].map(|(z, resolution)| {
        game.app
            .world_mut()
            .spawn((ball(resolution), Transform::from_xyz(0.0, 0.0, z), InheritedVisibility::VISIBLE))
            .id()
    });
    game.settle();
    assert_eq!(game.received().iter().map(|ready| ready.entity).collect::<Vec<_>>(), [near, far, behind]);

    game.app.world_mut().entity_mut(near).insert(endless());
    game.app.update();
    game.app.world_mut().entity_mut(far).insert(ball(8));
    (0..50).for_each(|_| game.app.update());
    assert_eq!(game.app.world().get::<MeshingJob>(far).map(MeshingJob::progress), Some(0.0));
}

#[test]
fn uploads_are_spread_over_frames() {
    let mut game = Game::new(());
    let mut budget = game.app.world_mut().resource_mut::<MeshingBudget>();
    (budget.jobs_at_once, budget.uploads_per_frame) = (12, 2);
    (4..16).for_each(|resolution| _ = game.app.world_mut().spawn(ball(resolution)));
    let last = std::cell::Cell::new(0);
    game.until("every mesh", |game| {
        assert!(game.meshes().len() <= last.replace(game.meshes().len()) + 2);
        std::thread::sleep(std::time::Duration::from_millis(20));
        game.meshes().len() == 12
    });
}

#[test]
fn levels_of_detail_cover_every_distance_once() {
    let mut game = Game::new((ball(64), LevelsOfDetail::new([10.0, 30.0])));
    game.settle();
    let world = game.app.world();
    let entities = [game.entity]
        .into_iter()
        .chain(game.get::<Children>().unwrap().iter())
        .map(|entity| world.entity(entity));
    let levels: Vec<_> = entities
        .map(|level| {
            let (range, vertices) = (
                level.get::<VisibilityRange>().unwrap(),
                game.meshes().get(level.get::<Mesh3d>().unwrap()).unwrap().count_vertices(),
            );
            (
                level.get::<DetailLevel>().map(|level| **level),
                [5.0, 20.0, 1e6].map(|distance| range.is_visible_at_all(distance)),
                (vertices as f32 / 1000.0).log(4.0).round(),
            )
        })
        .collect();
    assert_eq!(
        levels,
        [
            (None, [true, false, false], 2.0),
            (Some(1), [false, true, false], 1.0),
            (Some(2), [false, false, true], 0.0)
        ]
    );
    game.app.world_mut().entity_mut(game.entity).remove::<LevelsOfDetail>();
    game.settle();
    assert!(
        game.get::<Children>().is_none()
            && game.get::<VisibilityRange>().is_none()
            && game.get::<Mesh3d>().is_some()
    );
}

#[test]
fn with_no_fractals_none_of_its_systems_run() {
    #[derive(Resource, Default)]
    struct Runs(u32);
    let mut game = Game::new(());
    let count = |mut runs: ResMut<Runs>| runs.0 += 1;
    game.app.init_resource::<Runs>().add_systems(
        PostUpdate,
        (count.in_set(FractalSystems::Update), count.in_set(FractalSystems::StartJobs)),
    );
    game.app.update();
    game.app.world_mut().spawn(ball(8));
    game.app.update();
    assert_eq!(game.app.world().resource::<Runs>().0, 2);
}
