//! The plugin in a small real app.

use bevy::camera::primitives::Aabb;
use bevy::prelude::*;
use bevy_hyperfractal::prelude::*;

use crate::program::eventually;

#[derive(Resource, Default)]
struct Received(Vec<MeshReady>);

pub struct Game {
    pub app: App,
    pub entity: Entity,
}

impl Game {
    pub fn new(bundle: impl Bundle) -> Self {
        Self::with_assets(AssetPlugin { watch_for_changes_override: Some(false), ..default() }, bundle)
    }

    pub fn with_assets(assets: AssetPlugin, bundle: impl Bundle) -> Self {
        let mut app = App::new();
        app.add_plugins((MinimalPlugins, assets, TransformPlugin))
            .add_plugins(FractalPlugin::default())
            .init_resource::<Received>()
            .add_systems(Last, |mut ready: MessageReader<MeshReady>, mut received: ResMut<Received>| {
                received.0.extend(ready.read());
            });
        let entity = app.world_mut().spawn(bundle).id();
        Self { app, entity }
    }

    pub fn get<C: Component>(&self) -> Option<&C> {
        self.app.world().get(self.entity)
    }

    pub fn edit<C: Component<Mutability = bevy::ecs::component::Mutable>>(&mut self) -> Mut<'_, C> {
        self.app.world_mut().get_mut(self.entity).unwrap()
    }

    pub fn received(&self) -> &[MeshReady] {
        &self.app.world().resource::<Received>().0
    }

    pub fn meshes(&self) -> &Assets<Mesh> {
        self.app.world().resource()
    }

    pub fn volume(&self) -> f64 {
        self.get::<MeshStatistics>().unwrap().volume
    }

    /// Runs frames until no job is left.
    pub fn settle(&mut self) {
        eventually("the jobs to end", || {
            self.app.update();
            let world = self.app.world_mut();
            world.query::<&MeshingJob>().iter(world).next().is_none().then_some(())
        });
    }
}

pub fn ball(resolution: u32) -> impl Bundle {
    (Fractal::julia(0.0).with_iterations(10), RenderMode::mesh(resolution))
}

/// The slice of the four-dimensional unit ball at `w`.
pub fn assert_ball_at(game: &Game, w: f64) {
    let expected = 4.0 / 3.0 * std::f64::consts::PI * (1.0 - w * w).powf(1.5);
    assert!((game.volume() / expected - 1.0).abs() < 0.02, "{} is not {expected}", game.volume());
}

/// Work that would take hours.
pub fn endless() -> impl Bundle {
    (Fractal::default().with_formula("z*sin(z)/9").with_iterations(100_000), RenderMode::mesh(300))
}

#[test]
fn a_fractal_alone_gets_a_mesh_and_a_message() {
    let mut game = Game::new(Fractal::default());
    game.settle();
    let mesh = game.meshes().get(game.get::<Mesh3d>().unwrap()).unwrap();
    let statistics = game.get::<MeshStatistics>().unwrap();
    assert_eq!(
        (mesh.count_vertices(), mesh.indices().unwrap().len()),
        (statistics.vertices, 3 * statistics.triangles)
    );
    assert!((statistics.volume - 1.487).abs() < 0.02);
    assert!(game.get::<Surface>().is_some() && game.get::<Transform>().is_some());
    assert!(game.get::<ComputedField>().unwrap().bounds().max.x < 1.5);
    assert!(matches!(game.received(), [ready] if ready.entity == game.entity && !ready.is_preview));
}

#[test]
fn values_that_did_not_change_start_no_job() {
    let mut game = Game::new(ball(24));
    game.settle();
    for _ in 0..5 {
        game.edit::<Slice>().w = 0.0;
        game.app.update();
        assert!(game.get::<MeshingJob>().is_none());
    }
    assert_eq!(game.received().len(), 1);
}

#[test]
fn the_shape_vanishes_and_returns_with_a_box_that_follows_it() {
    let mut game = Game::new((ball(32), Slice::at_w(0.99)));
    game.settle();
    assert!(game.get::<Aabb>().unwrap().half_extents.x < 0.2);
    game.edit::<Slice>().w = 3.0;
    game.settle();
    assert!(game.get::<Mesh3d>().is_none() && game.get::<FractalFailure>().is_none() && game.volume() == 0.0);
    game.edit::<Slice>().w = 0.0;
    game.settle();
    assert!(game.get::<Mesh3d>().is_some() && game.get::<Aabb>().unwrap().half_extents.x > 0.99);
}

#[test]
fn bad_settings_give_an_error_component_and_keep_the_old_mesh() {
    let mut game = Game::new(ball(32));
    game.settle();
    game.edit::<Fractal>().formula = "z^2 + sni(z)".to_owned();
    game.settle();
    assert!(
        matches!(&**game.get::<FractalFailure>().unwrap(), FractalError::Formula(error) if error.span() == (6..9))
    );
    assert!(game.get::<Mesh3d>().is_some());

    game.edit::<Fractal>().formula = "z^2".to_owned();
    game.edit::<Slice>().w = f64::NAN;
    game.settle();
    assert!(matches!(**game.get::<FractalFailure>().unwrap(), FractalError::Setting(_)));

    game.edit::<Slice>().w = 0.5;
    game.settle();
    assert!(game.get::<FractalFailure>().is_none());
    assert_ball_at(&game, 0.5);
}

#[test]
fn meshes_keep_coming_while_w_moves_and_assets_level_off() {
    let mut game = Game::new(ball(32));
    let mut frame = 0.0f64;
    eventually("500 meshes", || {
        frame += 1.0;
        game.edit::<Slice>().w = 0.8 * frame.sin();
        game.app.update();
        assert!(game.meshes().len() <= 3);
        (game.received().len() >= 500).then_some(())
    });
    game.edit::<Slice>().w = 0.6;
    game.settle();
    assert_ball_at(&game, 0.6);
}

#[test]
fn a_long_job_shows_a_preview_first() {
    let mut game = Game::new(ball(420));
    game.settle();
    assert_eq!(game.received().iter().map(|ready| ready.is_preview).collect::<Vec<_>>(), [true, false]);
    assert!(game.get::<MeshStatistics>().unwrap().triangles > 1_000_000);
}

#[test]
fn frames_go_on_during_an_endless_job_and_new_values_replace_it() {
    let mut game = Game::new(endless());
    for _ in 0..20 {
        game.app.update();
        assert!(game.get::<MeshingJob>().unwrap().progress() < 1.0);
    }
    game.app.world_mut().entity_mut(game.entity).insert(ball(32));
    game.settle();
    assert_ball_at(&game, 0.0);
}

#[test]
fn a_cancelled_job_is_not_restarted() {
    let mut game = Game::new(endless());
    game.app.update();
    game.get::<MeshingJob>().unwrap().cancel();
    game.settle();
    game.app.update();
    assert!(
        game.get::<MeshingJob>().is_none()
            && game.get::<FractalFailure>().is_none()
            && game.received().is_empty()
    );
}

#[test]
fn despawning_mid_job_frees_the_threads_and_the_mesh() {
    let mut game = Game::new(ball(24));
    game.app.world_mut().resource_mut::<MeshingBudget>().threads = Some(1);
    game.settle();
    game.app.world_mut().entity_mut(game.entity).insert(endless());
    game.app.update();
    // Its only thread takes up that job, and can do the next only by leaving it.
    std::thread::sleep(std::time::Duration::from_millis(50));
    game.app.world_mut().despawn(game.entity);
    game.entity = game.app.world_mut().spawn(ball(32)).id();
    game.settle();
    assert_ball_at(&game, 0.0);
    eventually("the old mesh to be freed", || {
        game.app.update();
        (game.meshes().len() == 1).then_some(())
    });
}

#[test]
fn removing_the_fractal_removes_what_the_plugin_added() {
    let mut game = Game::new(ball(24));
    game.settle();
    game.app.world_mut().entity_mut(game.entity).remove::<Fractal>();
    game.app.update();
    assert!(game.get::<Mesh3d>().is_none() && game.get::<MeshStatistics>().is_none());
    game.app.world_mut().entity_mut(game.entity).insert(ball(24));
    game.settle();
    assert!(game.get::<Mesh3d>().is_some());
}
