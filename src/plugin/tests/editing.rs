//! What a player sees while settings change, and when something breaks.

use bevy::render::{RenderApp, render_resource::PipelineCache, renderer::RenderDevice};

use super::*;
use crate::{
    FractalError, FractalFailure, MeshingJob, OwnMaterial, SurfaceShader, plugin::materials::SkinMaterial,
};

impl Studio {
    fn pipelines(&self) -> usize {
        self.gpu.app.sub_app(RenderApp).world().resource::<PipelineCache>().pipelines().count()
    }

    fn assets(&self) -> [usize; 3] {
        let world = self.gpu.app.world();
        [
            world.resource::<Assets<Shader>>().len(),
            world.resource::<Assets<Mesh>>().len(),
            world.resource::<Assets<SkinMaterial>>().len(),
        ]
    }

    fn failure(&mut self) -> String {
        self.gpu.settle(&Progress::new()).unwrap_err().to_string()
    }
}

#[test]
fn sliders_change_only_uniforms() {
    let mut studio = Studio::new();
    let power = Fractal::julia(0.1).with_formula("power");
    let fractal = studio.spawn((power.clone(), MARCHED, glowing(0xffffff)));
    let (mut last, before) = (studio.picture(), (studio.pipelines(), studio.assets()));
    for (p, w) in [(2.0, 0.0), (2.5, 0.5), (3.0, 0.7)] {
        let surface = Surface { emission: p, displacement: 0.1 * w, ..Surface::lava() };
        studio.entity(fractal).insert((
            power.clone().with_parameter("p", p).with_iterations(p as u32 + 3),
            Slice::at_w(w),
            surface,
        ));
        let picture = studio.picture();
        assert!(difference(&last, &picture) > 0.1 && (studio.pipelines(), studio.assets()) == before);
        last = picture;
    }
}

#[test]
fn editing_keeps_the_old_picture_and_piles_up_no_pipelines() {
    let mut studio = Studio::new();
    let fractal = studio.spawn((ball(MARCHED), glowing(0xffffff)));
    let (mut last, mut counts) = (covered(&studio.picture()), Vec::new());
    for edit in 1..=5 {
        studio.entity(fractal).insert(Fractal::default().with_formula(format!("1.{edit}z^2")));
        let mut frames = std::iter::repeat_with(|| covered(&studio.next_frame())).take(10_000);
        let changed = frames.find(|&pixels| pixels != last).unwrap();
        assert!(changed < last && changed > last / 2, "a frame showed {changed} pixels after {last}");
        last = covered(&studio.picture());
        counts.push((studio.pipelines(), studio.assets()));
    }
    assert!(counts.iter().all(|count| *count == counts[0]), "{counts:?}");
}

#[test]
fn changing_mode_never_shows_a_gap_or_the_box() {
    let mut studio = Studio::new();
    let fractal = studio.spawn(ball(RenderMode::mesh(64)));
    let first = studio.picture();
    for mode in [MARCHED, RenderMode::mesh(64), MARCHED] {
        studio.entity(fractal).insert(mode);
        for frame in 0..20 {
            assert!(overlap(&first, &studio.next_frame()) > 0.97, "frame {frame} of {mode:?}");
        }
        assert!(overlap(&first, &studio.picture()) > 0.97);
        assert_eq!(studio.entity(fractal).contains::<crate::MeshStatistics>(), mode != MARCHED);
    }
}

#[test]
fn a_games_wgsl_colours_both_modes_and_a_mistake_in_it_is_an_error() {
    let mut studio = Studio::new();
    let painted = |color: &str| {
        SurfaceShader::new(format!(
            "fn customize(spot: Spot, look: Look) -> Look {{ var new_look = look; new_look.emission = {color}; return new_look; }}"
        ))
    };
    let fractal = studio.spawn((ball(MARCHED), glowing(0x0000ff)));
    for mode in [MARCHED, RenderMode::mesh(64)] {
        studio.entity(fractal).insert((mode, painted("vec3f(spot.position.z, spot.normal.z, 0.0)")));
        assert!(at(&studio.picture(), 48, 48).abs_diff_eq(Vec3::new(1.0, 1.0, 0.0), 0.01));
        studio.entity(fractal).insert(painted("1 +"));
        assert!(studio.failure().contains("WGSL is wrong"));
        assert!(at(&studio.next_frame(), 48, 48).x > 0.9);
        // This is sound by itself, but clashes with the entry point's own names.
        studio.entity(fractal).insert(SurfaceShader::new(format!("fn lit() {{}} {}", painted("vec3f()").0)));
        for _ in 0..12 {
            studio.next_frame();
        }
        assert!(studio.failure().contains("cannot be built"));
        studio.entity(fractal).remove::<SurfaceShader>();
        assert!(at(&studio.picture(), 48, 48).abs_diff_eq(Vec3::Z, 0.01));
    }
}

#[test]
fn a_colour_needs_no_new_mesh_and_a_game_can_use_its_own_material() {
    let mut studio = Studio::new();
    let fractal = studio.spawn(ball(RenderMode::mesh(32)));
    studio.picture();
    studio.entity(fractal).insert(glowing(0x00ff00));
    studio.next_frame();
    assert!(!studio.entity(fractal).contains::<MeshingJob>() && at(&studio.picture(), 48, 48).y > 0.9);
    studio.entity(fractal).insert(Surface { roughness: -1.0, ..default() });
    assert!(studio.failure().contains("roughness"));

    studio.entity(fractal).insert(OwnMaterial);
    assert_eq!(covered(&studio.picture()), 0);
    let red = studio.gpu.app.world_mut().add_asset(StandardMaterial {
        base_color: LinearRgba::RED.into(),
        unlit: true,
        ..default()
    });
    studio.entity(fractal).remove::<OwnMaterial>().insert(MeshMaterial3d::<StandardMaterial>(red));
    assert!(
        at(&studio.picture(), 48, 48) == Vec3::X
            && !studio.entity(fractal).contains::<MeshMaterial3d<SkinMaterial>>()
    );
}

fn lose_the_device(studio: &Studio) {
    let device = studio.gpu.app.world().resource::<RenderDevice>();
    device.wgpu_device().destroy();
    _ = device.poll(wgpu::PollType::wait_indefinitely());
}

#[test]
fn a_lost_device_is_an_error_and_not_a_blank_picture() {
    let mut studio = Studio::new();
    studio.spawn(ball(MARCHED));
    studio.picture();
    lose_the_device(&studio);
    assert!(
        matches!(studio.gpu.frame(), Err(FractalError::Gpu(advice)) if advice.contains("fewer iterations"))
    );
}

#[test]
fn a_lost_device_does_not_quit_a_game() {
    let mut studio = Studio::of(Headless::with(|_| {}).unwrap());
    let fractal = studio.spawn((ball(MARCHED), glowing(0xffffff)));
    studio.picture();
    lose_the_device(&studio);
    for _ in 0..20 {
        studio.gpu.app.update();
        assert_eq!(studio.gpu.app.should_exit(), None);
    }
    assert!(matches!(
        studio.entity(fractal).get::<FractalFailure>().map(|failure| &**failure),
        Some(FractalError::Gpu(_))
    ));
}

#[test]
fn a_marched_timeline_moves_through_uniforms_in_the_frame_that_it_is_asked_to() {
    let mut studio = Studio::new();
    studio.set_camera(orthographic(3.0));
    let timeline = crate::Timeline::default().with_track(crate::Track::new(
        "w",
        crate::Easing::Linear,
        [(0.0, 0.0), (8.0, 0.8)],
    ));
    let fractal = studio.spawn((ball(MARCHED), glowing(0xffffff), timeline, crate::Playback::paused_at(0.0)));
    let (whole, before) = (covered(&studio.picture()) as f64, (studio.pipelines(), studio.assets()));
    for (time, share) in [(6.0, 0.64), (8.0, 0.36)] {
        studio.entity(fractal).insert(crate::Playback::paused_at(time));
        assert!((covered(&studio.next_frame()) as f64 / whole - share).abs() < 0.02);
        assert!(
            !studio.entity(fractal).contains::<MeshingJob>()
                && (studio.pipelines(), studio.assets()) == before
        );
    }
}

#[test]
fn a_far_fractal_shows_its_coarser_mesh_under_the_same_surface() {
    let mut studio = Studio::new();
    studio.spawn((ball(RenderMode::mesh(8)), glowing(0x00ff00), crate::LevelsOfDetail::new([6.0])));
    let [near, far] = [4.0, 9.0].map(|distance| {
        studio.set_camera((orthographic(3.0), Transform::from_xyz(0.0, 0.0, distance)));
        studio.picture()
    });
    assert!(at(&near, 48, 48).y > 0.9 && at(&far, 48, 48).y > 0.9 && overlap(&near, &far) < 0.95);
}

#[test]
fn assets_level_off_over_five_hundred_meshes() {
    let mut studio = Studio::new();
    let fractal = studio.spawn(ball(RenderMode::mesh(8)));
    studio.picture();
    let before = (studio.pipelines(), studio.assets());
    for mesh in 1..=500 {
        studio.entity(fractal).insert((
            Slice::at_w(0.5 * f64::from(mesh).sin()).with_bounds(Bounds::cube(-1.5, 1.5)),
            glowing(mesh),
        ));
        while studio.gpu.frame().map(|()| studio.entity(fractal).contains::<MeshingJob>()).unwrap() {}
    }
    assert!(covered(&studio.picture()) > 0);
    assert_eq!((studio.pipelines(), studio.assets()), before);
}

/// The log belongs to the whole process, so this test runs itself again in one of its own.
#[test]
fn leaving_the_set_and_coming_back_logs_nothing() {
    const IS_ALONE: &str = "HYPERFRACTAL_TEST_IS_ALONE";
    if std::env::var_os(IS_ALONE).is_none() {
        let mut alone = std::process::Command::new(std::env::current_exe().unwrap());
        let output = alone
            .args(["leaving_the_set_and_coming_back", "--nocapture"])
            .env(IS_ALONE, "1")
            .output()
            .unwrap();
        let log = String::from_utf8(output.stdout).unwrap();
        let lines = log.split_once("sweep begins").and_then(|(_, rest)| rest.split_once("sweep ends"));
        return assert!(output.status.success() && lines.unwrap().0.lines().count() == 2, "{log}");
    }
    bevy::log::tracing_subscriber::fmt().with_max_level(bevy::log::Level::WARN).init();
    let mut studio = Studio::new();
    warn!("sweep begins");
    for mode in [RenderMode::mesh(24), MARCHED] {
        let fractal = studio.spawn((Fractal::julia(0.0), mode));
        for (w, is_seen) in [(0.0, true), (3.0, false), (0.5, true)] {
            studio.entity(fractal).insert(Slice::at_w(w));
            assert_eq!(covered(&studio.picture()) > 0, is_seen, "{mode:?} at {w}");
        }
        studio.entity(fractal).despawn();
    }
    warn!("sweep ends");
}
