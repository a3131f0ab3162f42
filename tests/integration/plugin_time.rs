//! Timelines and scenes in a small real app.

use std::time::Duration;

use bevy::prelude::*;
use bevy::time::TimeUpdateStrategy;
use bevy_hyperfractal::BakeProgress;
use bevy_hyperfractal::prelude::*;

use crate::plugin::{Game, assert_ball_at, ball};
use crate::program::{Folder, eventually};

fn rise(repeat: Repeat) -> Timeline {
    Timeline::new(8.0, repeat).with_track(Track::new("w", Easing::Linear, [(0.0, 0.0), (8.0, 0.8)]))
}

impl Game {
    pub fn until(&mut self, what: &str, is_so: impl Fn(&mut Self) -> bool) {
        eventually(what, || {
            self.app.update();
            is_so(self).then_some(())
        });
    }

    fn child_volumes(&self) -> Vec<f64> {
        let children = self.get::<Children>().into_iter().flatten();
        children
            .filter_map(|&child| self.app.world().get::<MeshStatistics>(child))
            .map(|mesh| mesh.volume)
            .collect()
    }
}

#[test]
fn a_timeline_moves_the_mesh_within_steady_bounds_and_leaves_the_settings_alone() {
    let timeline =
        rise(Repeat::Loop).with_track(Track::new("scale", Easing::Linear, [(0.0, 1.0), (8.0, 5.0)]));
    let mut game =
        Game::new((ball(48), timeline, Playback::paused_at(6.0), Transform::from_xyz(7.0, 0.0, 0.0)));
    game.until("the first mesh", |game| game.get::<MeshStatistics>().is_some());
    assert_ball_at(&game, 0.6);
    // The first mesh does not wait for the bounds of the whole timeline, which hold the ball at w = 0.
    game.until("steady bounds", |game| game.get::<ComputedField>().unwrap().bounds().max.x > 1.0);
    let bounds = game.get::<ComputedField>().unwrap().bounds();
    game.edit::<Playback>().seek(10.0);
    game.settle();
    assert_ball_at(&game, 0.2);
    assert!(
        game.get::<ComputedField>().unwrap().bounds() == bounds
            && game.get::<Slice>() == Some(&Slice::default())
    );
    assert_eq!(game.get(), Some(&Transform::from_xyz(7.0, 0.0, 0.0).with_scale(Vec3::splat(2.0))));

    game.edit::<Timeline>().tracks[0].target = "q".to_owned();
    game.settle();
    assert!(game.get::<FractalFailure>().unwrap().to_string().contains("cannot animate `q`"));
    game.app.world_mut().entity_mut(game.entity).remove::<Timeline>();
    game.settle();
    assert!(game.get::<FractalFailure>().is_none());
    assert_ball_at(&game, 0.0);
}

#[test]
fn playback_plays_pauses_and_runs_backwards_from_its_end() {
    let mut game = Game::new((ball(8), rise(Repeat::Once)));
    game.app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(250))).update();
    let after_four_frames = |game: &mut Game, speed, is_playing| {
        let mut playback = game.edit::<Playback>();
        (playback.speed, playback.is_playing) = (speed, is_playing);
        (0..4).for_each(|_| game.app.update());
        game.get::<Playback>().unwrap().time
    };
    assert_eq!(
        [(1.0, true), (1.0, false), (20.0, true), (-2.0, true)]
            .map(|(speed, is_playing)| after_four_frames(&mut game, speed, is_playing)),
        [1.0, 1.0, 8.0, 6.0]
    );
}

#[test]
fn a_baked_sequence_plays_with_no_jobs_and_keeps_within_its_budget() {
    let mut game = Game::new((
        ball(32),
        rise(Repeat::Loop),
        Playback::paused_at(0.0),
        BakedSequence::new(9, usize::MAX),
    ));
    let is_baked = |game: &mut Game| game.get::<BakeProgress>().unwrap().is_done;
    game.until("the bake", is_baked);
    let whole = *game.get::<BakeProgress>().unwrap();
    for (time, w) in [(6.2, 0.6), (2.9, 0.3), (8.0, 0.8)] {
        game.edit::<Playback>().seek(time);
        game.app.update();
        assert!(whole.frames == 9 && game.get::<MeshingJob>().is_none());
        assert_ball_at(&game, w);
    }
    game.edit::<BakedSequence>().memory_budget = whole.bytes / 2;
    game.until("the smaller bake", is_baked);
    let half = *game.get::<BakeProgress>().unwrap();
    assert!((3..=5).contains(&half.frames) && half.bytes <= whole.bytes / 2);
    game.until("the other meshes to be freed", |game| game.meshes().len() == half.frames as usize);
    assert_ball_at(&game, 0.8);
}

#[test]
fn a_preset_needs_no_asset_folder_and_its_objects_go_with_it() {
    let mut game = Game::new(FractalScene::preset("trio").unwrap());
    game.until("three meshes", |game| game.child_volumes().len() == 3);
    game.app.world_mut().entity_mut(game.entity).remove::<FractalScene>();
    game.until("the meshes to be freed", |game| game.meshes().is_empty() && game.child_volumes().is_empty());
}

#[test]
fn a_scene_is_reloaded_and_a_broken_save_keeps_the_last_good_one() {
    let folder = Folder::new();
    let scene = |w: &str| {
        format!(
            "(fractals: [(c: 0, mode: Mesh(resolution: 32))],\ntime: 1, timeline: (tracks: [(target: \"w\", keys: [(0, 0), (2, {w})])]))"
        )
    };
    folder.write("a.fractal.ron", scene("0.6"));
    // With the viewer's features, Bevy watches the folder by itself.
    let assets = AssetPlugin { file_path: folder.path("").to_str().unwrap().to_owned(), ..default() };
    let mut game = Game::with_assets(assets, Playback::paused_at(1.0));
    let server = game.app.world().resource::<AssetServer>().clone();
    game.app.world_mut().entity_mut(game.entity).insert(FractalSceneHandle(server.load("a.fractal.ron")));
    let save = |text: String| {
        folder.write("a.fractal.ron", text);
        (!server.watching_for_changes()).then(|| server.reload("a.fractal.ron"));
    };
    let has_volume = |wanted: f64| move |game: &mut Game| matches!(game.child_volumes()[..], [volume] if (volume / wanted - 1.0).abs() < 0.03);
    game.until("the scene", has_volume(2.145));
    let child = game.get::<Children>().unwrap()[0];

    save(scene("oops"));
    game.until("the error, with its line", |game| {
        let mut failures =
            game.app.world_mut().resource_mut::<Messages<bevy::asset::AssetLoadFailedEvent<FractalScene>>>();
        failures.drain().any(|failure| failure.error.to_string().contains("line 2"))
    });
    game.settle();
    assert!(has_volume(2.145)(&mut game));
    save(scene("0.8"));
    game.until("the new scene", has_volume(0.905));
    assert_eq!(game.get::<Children>().unwrap()[..], [child]);
}
