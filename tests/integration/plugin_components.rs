//! Inserting, removing and reflecting components, and mistakes that must not pass in silence.

use bevy::camera::primitives::Aabb;
use bevy::light::NotShadowCaster;
use bevy::prelude::*;
use bevy::reflect::serde::{ReflectDeserializer, ReflectSerializer};
use bevy::time::TimeUpdateStrategy;
use bevy_hyperfractal::prelude::*;
use bevy_hyperfractal::{DetailLevel, MirroredPicture};
use serde::de::DeserializeSeed;

use crate::plugin::{Game, assert_ball_at, ball};
use crate::program::eventually;

impl Game {
    pub fn own(&mut self) -> EntityWorldMut<'_> {
        self.app.world_mut().entity_mut(self.entity)
    }

    pub fn failure(&mut self) -> String {
        eventually("a failure", || {
            self.app.update();
            self.get::<FractalFailure>().map(|failure| failure.to_string())
        })
    }

    pub fn recovers(&mut self) {
        eventually("the failure to go", || {
            self.app.update();
            self.get::<FractalFailure>().is_none().then_some(())
        });
    }
}

#[test]
fn removing_a_setting_brings_its_default_back_and_removing_the_fractal_leaves_nothing() {
    let mut game = Game::new((ball(32), Slice::at_w(0.6), Surface::marble()));
    game.settle();
    assert_ball_at(&game, 0.6);
    let coarse = game.get::<MeshStatistics>().unwrap().triangles;
    game.own().remove::<(Slice, Surface, RenderMode)>();
    eventually("the default mesh", || {
        game.app.update();
        (game.get::<MeshStatistics>().unwrap().triangles > 30 * coarse).then_some(())
    });
    assert_ball_at(&game, 0.0);
    assert_eq!(game.get(), Some(&Surface::default()));
    game.own().remove::<(Fractal, Slice)>();
    game.app.update();
    assert!(game.get::<Aabb>().is_none() && game.get::<Mesh3d>().is_none() && game.get::<Slice>().is_none());
}

#[test]
fn levels_of_detail_follow_what_is_inserted_and_removed() {
    let mut game = Game::new((ball(16), LevelsOfDetail::new([5.0])));
    game.settle();
    let casts_none = |game: &mut Game| {
        game.app.update();
        let world = game.app.world_mut();
        world.query_filtered::<Has<NotShadowCaster>, With<DetailLevel>>().single(world).unwrap()
    };
    assert!(!casts_none(&mut game));
    game.own().insert(NotShadowCaster);
    assert!(casts_none(&mut game));
    game.own().remove::<NotShadowCaster>();
    assert!(!casts_none(&mut game));
}

#[test]
fn every_component_comes_back_through_reflection() {
    fn saved<C: Component + FromReflect + TypePath>(game: &Game, component: &C) -> C {
        let registry = game.app.world().resource::<AppTypeRegistry>().read();
        assert!(
            registry.get_type_data::<ReflectComponent>(std::any::TypeId::of::<C>()).is_some(),
            "{}",
            C::type_path()
        );
        let text = ron::to_string(&ReflectSerializer::new(component, &registry)).unwrap();
        let read =
            ReflectDeserializer::new(&registry).deserialize(&mut ron::Deserializer::from_str(&text).unwrap());
        C::from_reflect(&*read.unwrap()).unwrap()
    }
    let (game, mut surface) = (Game::new(()), Surface::marble());
    surface.mirror = MirroredPicture::new(2, 1, [[1, 2, 3], [4, 5, 6]]).ok();
    assert_eq!(saved(&game, &surface), surface);
    let (scene, shader) = (FractalScene::preset("trio").unwrap(), SurfaceShader::new("fn customize"));
    assert_eq!((saved(&game, &scene), saved(&game, &shader)), (scene, shader));
    let stage = SceneStage::default();
    assert_eq!(
        format!("{:?}", (saved(&game, &stage), saved(&game, &OwnMaterial))),
        format!("{:?}", (stage, OwnMaterial))
    );
    let registry = game.app.world().resource::<AppTypeRegistry>().read();
    assert!(
        registry.get_type_data::<ReflectComponent>(std::any::TypeId::of::<FractalSceneHandle>()).is_some()
    );
}

#[test]
fn a_track_or_a_clock_that_cannot_play_is_a_failure_until_it_is_mended() {
    let moving = |target| Track::new(target, Easing::Linear, [(0.0, 0.0), (1.0, 0.5)]);
    let (mut third, mut bare) = (moving("w"), moving("w"));
    (third.fractal, bare.keys) = (3, Vec::new());
    for (track, cause) in [
        (moving("camera.eye"), "stage"),
        (moving("param.p"), "no parameter"),
        (third, "fractal 3"),
        (bare, "no keys"),
    ] {
        let mut game = Game::new((ball(8), Timeline::default().with_track(track)));
        assert!(game.failure().contains(cause), "{}", game.failure());
        game.own().insert(Timeline::default().with_track(moving("w")));
        game.recovers();
        game.own().insert(Playback::paused_at(f64::NAN));
        assert!(game.failure().contains("playback"));
        game.own().remove::<Playback>();
        game.recovers();
    }
}

#[test]
fn a_scene_fails_with_its_file_or_its_children() {
    let mut game = Game::new(());
    let handle = game.app.world().resource::<AssetServer>().load("missing.fractal.ron");
    game.own().insert(FractalSceneHandle(handle));
    assert!(game.failure().contains("missing.fractal.ron"));
    game.own().remove::<FractalSceneHandle>();
    game.recovers();
    game.own().insert(FractalScene::new(Fractal::default().with_formula("z^2 + sni(z)")));
    assert!(game.failure().contains("sni"));
    game.own().remove::<FractalScene>();
    game.recovers();
}

#[test]
fn a_timeline_that_plays_once_finishes() {
    let timeline = Timeline::new(0.5, Repeat::Once).with_track(Track::new(
        "w",
        Easing::Linear,
        [(0.0, 0.0), (1.0, 0.5)],
    ));
    let mut game = Game::new((ball(8), timeline));
    game.app.insert_resource(TimeUpdateStrategy::ManualDuration(std::time::Duration::from_millis(200)));
    let states = [(); 5].map(|()| (game.app.update(), game.get::<Playback>().unwrap().is_playing).1);
    assert_eq!((states, game.get::<Playback>().unwrap().time), ([true, true, true, false, false], 0.5));
}
