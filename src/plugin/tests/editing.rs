//! What a player sees while settings change, and when something breaks.

use bevy::render::RenderApp;
use bevy::render::render_resource::PipelineCache;
use bevy::render::renderer::RenderDevice;

use super::*;
use crate::plugin::rendering::materials::SurfaceMaterial;
use crate::{FractalError, FractalFailure, MeshingJob, OwnMaterial, SurfaceShader};

impl TestApp {
    fn pipelines(&self) -> usize {
        self.gpu.app.sub_app(RenderApp).world().resource::<PipelineCache>().pipelines().count()
    }

    fn assets(&self) -> [usize; 3] {
        let world = self.gpu.app.world();
        [
            world.resource::<Assets<Shader>>().len(),
            world.resource::<Assets<Mesh>>().len(),
            world.resource::<Assets<SurfaceMaterial>>().len(),
        ]
    }

    fn failure(&mut self) -> String {
        self.gpu.settle(&Progress::new()).unwrap_err().to_string()
    }
}

#[test]
fn sliders_change_only_uniforms() {
    let mut test = TestApp::new();
    let power = Fractal::julia(0.1).with_formula("power");
    let fractal = test.spawn((power.clone(), MARCHED, glowing(0xffffff)));
    let (mut last, before) = (test.picture(), (test.pipelines(), test.assets()));
    for (p, w) in [(2.0, 0.0), (2.5, 0.5), (3.0, 0.7)] {
        let surface = Surface { emission: p, displacement: 0.1 * w, ..Surface::lava() };
        let moved = power.clone().with_parameter("p", p).with_iterations(p as u32 + 3);
        test.entity(fractal).insert((moved, Slice::at_w(w), surface));
        let picture = test.picture();
        assert!(difference(&last, &picture) > 0.1 && (test.pipelines(), test.assets()) == before);
        last = picture;
    }
}

#[test]
fn editing_keeps_the_old_picture_and_piles_up_no_pipelines() {
    let mut test = TestApp::new();
    let fractal = test.spawn((ball(MARCHED), glowing(0xffffff)));
    let (mut last, mut counts) = (covered(&test.picture()), Vec::new());
    for edit in 1..=5 {
        test.entity(fractal).insert(Fractal::default().with_formula(format!("1.{edit}z^2")));
        let mut frames = std::iter::repeat_with(|| covered(&test.next_frame())).take(10_000);
        let changed = frames.find(|&pixels| pixels != last).unwrap();
        assert!(changed < last && changed > last / 2, "a frame showed {changed} pixels after {last}");
        last = covered(&test.picture());
        counts.push((test.pipelines(), test.assets()));
    }
    assert!(counts.iter().all(|count| *count == counts[0]), "{counts:?}");
}

#[test]
fn changing_mode_never_shows_a_gap_or_the_box() {
    let mut test = TestApp::new();
    let fractal = test.spawn(ball(RenderMode::mesh(64)));
    let first = test.picture();
    for mode in [MARCHED, RenderMode::mesh(64), MARCHED] {
        test.entity(fractal).insert(mode);
        for frame in 0..20 {
            assert!(overlap(&first, &test.next_frame()) > 0.97, "frame {frame} of {mode:?}");
        }
        assert!(overlap(&first, &test.picture()) > 0.97);
        assert_eq!(test.entity(fractal).contains::<crate::MeshStatistics>(), mode != MARCHED);
    }
}

#[test]
fn a_games_wgsl_colours_both_modes_and_a_mistake_in_it_is_an_error() {
    let mut test = TestApp::new();
    let painted = |color: &str| {
        SurfaceShader::new(format!(
            "fn customize(spot: Spot, look: Look) -> Look {{ var new_look = look; new_look.emission = {color}; return new_look; }}"
        ))
    };
    let fractal = test.spawn((ball(MARCHED), glowing(0x0000ff)));
    for mode in [MARCHED, RenderMode::mesh(64)] {
        test.entity(fractal).insert((mode, painted("vec3f(spot.position.z, spot.normal.z, 0.0)")));
        assert!(at(&test.picture(), 48, 48).abs_diff_eq(Vec3::new(1.0, 1.0, 0.0), 0.01));
        test.entity(fractal).insert(painted("1 +"));
        assert!(test.failure().contains("WGSL is wrong"));
        assert!(at(&test.next_frame(), 48, 48).x > 0.9);
        // This is sound by itself, but clashes with the entry point's own names.
        test.entity(fractal).insert(SurfaceShader::new(format!("fn lit() {{}} {}", painted("vec3f()").0)));
        for _ in 0..12 {
            test.next_frame();
        }
        assert!(test.failure().contains("cannot be built"));
        test.entity(fractal).remove::<SurfaceShader>();
        assert!(at(&test.picture(), 48, 48).abs_diff_eq(Vec3::Z, 0.01));
    }
}

#[test]
fn a_colour_needs_no_new_mesh_and_a_game_can_use_its_own_material() {
    let mut test = TestApp::new();
    let fractal = test.spawn(ball(RenderMode::mesh(32)));
    test.picture();
    test.entity(fractal).insert(glowing(0x00ff00));
    test.next_frame();
    assert!(!test.entity(fractal).contains::<MeshingJob>() && at(&test.picture(), 48, 48).y > 0.9);
    test.entity(fractal).insert(Surface { roughness: -1.0, ..default() });
    assert!(test.failure().contains("roughness"));

    test.entity(fractal).insert(OwnMaterial);
    assert_eq!(covered(&test.picture()), 0);
    let red = test.gpu.app.world_mut().add_asset(StandardMaterial {
        base_color: LinearRgba::RED.into(),
        unlit: true,
        ..default()
    });
    test.entity(fractal).remove::<OwnMaterial>().insert(MeshMaterial3d::<StandardMaterial>(red));
    assert!(
        at(&test.picture(), 48, 48) == Vec3::X
            && !test.entity(fractal).contains::<MeshMaterial3d<SurfaceMaterial>>()
    );
}

fn lose_the_device(test: &TestApp) {
    let device = test.gpu.app.world().resource::<RenderDevice>();
    device.wgpu_device().destroy();
    _ = device.poll(wgpu::PollType::wait_indefinitely());
}

#[test]
fn a_lost_device_is_an_error_and_not_a_blank_picture() {
    let mut test = TestApp::new();
    test.spawn(ball(MARCHED));
    test.picture();
    lose_the_device(&test);
    assert!(
        matches!(test.gpu.frame(), Err(FractalError::Gpu(advice)) if advice.contains("fewer iterations"))
    );
}

#[test]
fn a_lost_device_does_not_quit_a_game() {
    let mut test = TestApp::of(Headless::with(|_| {}).unwrap());
    let fractal = test.spawn((ball(MARCHED), glowing(0xffffff)));
    test.picture();
    lose_the_device(&test);
    for _ in 0..20 {
        test.gpu.app.update();
        assert_eq!(test.gpu.app.should_exit(), None);
    }
    assert!(matches!(
        test.entity(fractal).get::<FractalFailure>().map(|failure| &**failure),
        Some(FractalError::Gpu(_))
    ));
}

#[test]
fn a_marched_timeline_moves_through_uniforms_in_the_frame_that_it_is_asked_to() {
    let mut test = TestApp::new();
    test.set_camera(orthographic(3.0));
    let track = crate::Track::new("w", crate::Easing::Linear, [(0.0, 0.0), (8.0, 0.8)]);
    let timeline = crate::Timeline::default().with_track(track);
    let fractal = test.spawn((ball(MARCHED), glowing(0xffffff), timeline, crate::Playback::paused_at(0.0)));
    let (whole, before) = (covered(&test.picture()) as f64, (test.pipelines(), test.assets()));
    for (time, share) in [(6.0, 0.64), (8.0, 0.36)] {
        test.entity(fractal).insert(crate::Playback::paused_at(time));
        assert!((covered(&test.next_frame()) as f64 / whole - share).abs() < 0.02);
        assert!(
            !test.entity(fractal).contains::<MeshingJob>() && (test.pipelines(), test.assets()) == before
        );
    }
}

#[test]
fn a_far_fractal_shows_its_coarser_mesh_under_the_same_surface() {
    let mut test = TestApp::new();
    test.spawn((ball(RenderMode::mesh(8)), glowing(0x00ff00), crate::LevelsOfDetail::new([6.0])));
    let [near, far] = [4.0, 9.0].map(|distance| {
        test.set_camera((orthographic(3.0), Transform::from_xyz(0.0, 0.0, distance)));
        test.picture()
    });
    assert!(at(&near, 48, 48).y > 0.9 && at(&far, 48, 48).y > 0.9 && overlap(&near, &far) < 0.95);
}

#[test]
fn assets_level_off_over_five_hundred_meshes() {
    let mut test = TestApp::new();
    let fractal = test.spawn(ball(RenderMode::mesh(8)));
    test.picture();
    let before = (test.pipelines(), test.assets());
    for mesh in 1..=500 {
        test.entity(fractal).insert((
            Slice::at_w(0.5 * f64::from(mesh).sin()).with_bounds(Bounds::cube(-1.5, 1.5)),
            glowing(mesh),
        ));
        while test.gpu.frame().map(|()| test.entity(fractal).contains::<MeshingJob>()).unwrap() {}
    }
    assert!(covered(&test.picture()) > 0);
    assert_eq!((test.pipelines(), test.assets()), before);
}

/// The log belongs to the whole process, so this test runs itself again in one of its own.
#[test]
fn leaving_the_set_and_coming_back_logs_nothing() {
    const IS_ALONE: &str = "HYPERFRACTAL_TEST_IS_ALONE";
    if std::env::var_os(IS_ALONE).is_none() {
        let mut alone = std::process::Command::new(std::env::current_exe().unwrap());
        alone.args(["leaving_the_set_and_coming_back", "--nocapture"]).env(IS_ALONE, "1");
        let output = alone.output().unwrap();
        let log = String::from_utf8(output.stdout).unwrap();
        let lines = log.split_once("sweep begins").and_then(|(_, rest)| rest.split_once("sweep ends"));
        return assert!(output.status.success() && lines.unwrap().0.lines().count() == 2, "{log}");
    }
    bevy::log::tracing_subscriber::fmt().with_max_level(bevy::log::Level::WARN).init();
    let mut test = TestApp::new();
    warn!("sweep begins");
    for mode in [RenderMode::mesh(24), MARCHED] {
        let fractal = test.spawn((Fractal::julia(0.0), mode));
        for (w, is_seen) in [(0.0, true), (3.0, false), (0.5, true)] {
            test.entity(fractal).insert(Slice::at_w(w));
            assert_eq!(covered(&test.picture()) > 0, is_seen, "{mode:?} at {w}");
        }
        test.entity(fractal).despawn();
    }
    warn!("sweep ends");
}
