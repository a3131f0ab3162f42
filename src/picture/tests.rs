use glam::{DVec3, Vec3, Vec4};

use super::*;
use crate::solid::Solid;
use crate::testing::levels;
use crate::{
    Algebra, Bounds, Escape, Field, Floor, Fractal, FractalError, Lens, LightSource, Method, Progress, Slice,
    Srgb, Stage, StageLight, Surface,
};

/// The radius of `ball`.
const RADIUS: f64 = 1.000_677;

#[derive(Clone)]
struct Scene {
    fractal: Fractal,
    slice: Slice,
    surface: Surface,
    stage: Stage,
    settings: PictureSettings,
}

impl Scene {
    fn of(fractal: Fractal, side: u32) -> Self {
        let settings = PictureSettings { samples: 1, preview: true, ..PictureSettings::new(side, side) };
        Self {
            fractal,
            slice: Slice::default(),
            surface: Surface::plain(Srgb([255; 3])),
            stage: Stage::default(),
            settings,
        }
    }

    fn ball(side: u32) -> Self {
        Self::of(Fractal::julia(0.0).with_iterations(10), side).seen([0.0, 0.0, 5.0], Lens::Orthographic(3.0))
    }

    fn seen(mut self, eye: impl Into<DVec3>, lens: Lens) -> Self {
        let camera = &mut self.stage.camera;
        (camera.eye, camera.look_at, camera.lens) = (Some(eye.into()), Some(DVec3::ZERO), lens);
        self
    }

    fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        self
    }

    fn try_trace(&self) -> Result<Picture, FractalError> {
        let field = Field::new(&self.fractal, &self.slice)?;
        Picture::trace(&field, &self.surface, &self.stage, &self.settings, &Progress::new())
    }

    fn trace(&self) -> Picture {
        self.try_trace().unwrap()
    }
}

fn mean(picture: &Picture) -> Vec4 {
    picture.pixels.iter().map(|&pixel| Vec4::from(pixel)).sum::<Vec4>() / picture.pixels.len() as f32
}

fn middle<T: Copy>(pixels: &[T]) -> T {
    pixels[pixels.len() / 2]
}

fn light(from: [f64; 3], color: u32) -> StageLight {
    StageLight::new(LightSource::Direction(from.into()), Srgb::hex(color), 1.0)
}

#[test]
fn every_method_finds_the_ball_at_its_depth() {
    for (method, tolerance) in [(Method::Distance, 5e-5), (Method::Refined, 5e-5), (Method::Step, 2.2e-3)] {
        let picture = Scene::ball(31).with(|scene| scene.settings.method = method).trace();
        for (index, &depth) in picture.depth.iter().enumerate() {
            let [x, y] = [index % 31, index / 31].map(|pixel| (pixel as f64 - 15.0) * 3.0 / 31.0);
            let expected = 5.0 - (RADIUS * RADIUS - x * x - y * y).sqrt();
            let is_near = (f64::from(depth) - expected).abs() < tolerance;
            let both_miss = expected.is_nan() && depth == f32::INFINITY;
            assert!(is_near || both_miss, "{method}: {depth}, not {expected}");
        }
    }
}

#[test]
fn distance_steps_miss_no_more_than_a_few_thin_sheets() {
    let julia = |c: [f64; 4], formula, iterations| {
        Fractal::julia(c).with_formula(formula).with_iterations(iterations)
    };
    let named = |formula, iterations| julia([0.3, 0.5, 0.4, 0.2], formula, iterations);
    for fractal in [
        Fractal::default(),
        Fractal::default().with_bailout(1.2),
        Fractal::default().with_bailout(1e6),
        Fractal::mandelbrot(),
        Fractal::default().with_algebra(Algebra::Bicomplex),
        named("quadratic", 8).with_escape(Escape::Length).with_bailout(4.0),
        named("quadratic", 8).with_escape(Escape::Displacement),
        named("sine", 8).with_bailout(4.0),
        named("z^-2 + c", 6),
        named("newton", 10),
        named("sierpinski", 4),
        named("sails3", 8).with_bailout(8.4),
        named("z^2 + c; escape when abs(z) > 2", 8),
        julia([1.0, 0.3, 0.0, 0.0], "barnsley", 20),
    ] {
        let scene = Scene::of(fractal, 56).with(|scene| scene.stage.lights.clear());
        let exact = scene
            .clone()
            .with(|scene| (scene.settings.method, scene.settings.steps) = (Method::Refined, Some(4000)))
            .trace();
        let hits = exact.depth.iter().filter(|depth| depth.is_finite()).count();
        let depth = scene.trace().depth;
        let passed = depth.iter().zip(&exact.depth).filter(|&(ours, exact)| *ours > exact + 0.01).count();
        assert!(hits > 100 && passed * 100 <= hits, "{passed} of {hits} rays for {:?}", scene.fractal);
    }
}

#[test]
fn one_ray_has_the_same_hit_from_any_distance() {
    let way = DVec3::new(0.3, 0.5, 0.8).normalize();
    let hits = [1.2, 3.0, 100.0, 1.0].map(|distance| {
        let scene = Scene::of(Fractal::default(), 1).seen(distance * way, Lens::Perspective(1.0));
        distance
            - f64::from(
                scene.with(|scene| scene.slice.bounds = Some(Bounds::cube(-1.5, 1.5))).trace().depth[0],
            )
    });
    assert!(hits.iter().all(|hit| (hit - hits[0]).abs() < 1e-4 && *hit < 1.0), "{hits:?}");
}

#[test]
fn coverage_and_brightness_do_not_depend_on_the_size() {
    let [small, large] = [128, 512].map(|side| {
        mean(&Scene::of(Fractal::default(), side).with(|scene| scene.settings.preview = false).trace())
    });
    assert!((small / large).abs_diff_eq(Vec4::ONE, 0.03), "{small} and {large}");
}

#[test]
fn a_view_too_close_for_f32_is_traced_in_f64() {
    // The ball's rim, 1e-9 across: the picture's left half is covered.
    let edge = 2f64.powf(1.0 / 1024.0);
    let close = Scene::ball(16).with(|scene| {
        scene.slice = Slice::default().with_bounds(Bounds::new([-2.0, -2.0, -1.0], [2.0, 2.0, 0.0]));
        let camera = &mut scene.stage.camera;
        (camera.eye, camera.look_at, camera.lens) =
            (Some([edge, 0.0, 5.0].into()), Some([edge, 0.0, 0.0].into()), Lens::Orthographic(1e-9));
    });
    let picture = close.trace();
    assert!(picture.is_f64 && !Scene::ball(16).trace().is_f64);
    assert!(picture.pixels.iter().enumerate().all(|(index, pixel)| pixel[3] == f32::from(index % 16 < 8)));
}

#[test]
fn lights_add_up_in_their_own_colours() {
    let lit = |lights: Vec<StageLight>| {
        let scene = Scene::ball(9).with(|scene| {
            (scene.stage.lights, scene.stage.sky.intensity) = (lights, 0.0);
            (scene.surface.roughness, scene.settings.preview) = (1.0, false);
        });
        Vec4::from(middle(&scene.trace().pixels)).truncate()
    };
    let red = lit(vec![light([0.0, 0.0, 1.0], 0xff0000)]);
    assert!(red.abs_diff_eq(Vec3::X, 0.03), "{red}");
    assert!(lit(vec![light([0.0, 0.0, 1.0], 0xff0000); 30]).abs_diff_eq(30.0 * red, 1e-3));
    let point =
        StageLight::new(LightSource::Point([0.0, 0.0, RADIUS + 2.0].into()), Srgb::hex(0xff0000), 4.0);
    assert!(lit(vec![point]).abs_diff_eq(red, 0.01));
}

/// The floor, seen from straight above with the ball cut away by the near plane, along one row.
fn floor_under_the_ball(change: impl FnOnce(&mut Scene)) -> Vec<f32> {
    let scene = Scene::ball(41).seen([0.0, 5.0, 0.0], Lens::Orthographic(4.0)).with(|scene| {
        (scene.stage.floor, scene.stage.camera.near) =
            (Some(Floor { color: Srgb([255; 3]), ..Floor::default() }), 6.01);
        (scene.settings.preview, scene.settings.samples) = (false, 32);
    });
    scene.with(change).trace().pixels[20 * 41..][..41].iter().map(|pixel| pixel[0] / pixel[3]).collect()
}

#[test]
fn a_soft_light_widens_the_edge_of_a_shadow() {
    let in_between = |softness| {
        let row = floor_under_the_ball(|scene| {
            (scene.stage.lights, scene.stage.sky.intensity) =
                (vec![StageLight { softness, ..light([0.0, 1.0, 0.0], 0xffffff) }], 0.0);
        });
        assert!(row[20] == 0.0 && row[0] > 0.9);
        row.iter().filter(|light| (0.05..0.9).contains(*light)).count()
    };
    assert!(in_between(0.0) <= 2 && in_between(20.0) >= 8);
}

#[test]
fn occlusion_darkens_what_is_sheltered() {
    let [with, without] = [true, false].map(|occlusion| {
        floor_under_the_ball(|scene| (scene.stage.lights, scene.settings.occlusion) = (vec![], occlusion))
    });
    assert!(with[20] < 0.4 * without[20] && with[0] > 0.85 * without[0]);
}

#[test]
fn a_shiny_surface_reflects_the_floor() {
    let underside = |reflections| {
        let scene = Scene::ball(21).with(|scene| {
            (scene.surface.metallic, scene.surface.roughness) = (1.0, 0.0);
            (scene.settings.preview, scene.settings.reflections) = (false, reflections);
            scene.stage.floor = Some(Floor { color: Srgb::hex(0x00ff00), ..Floor::default() });
        });
        Vec4::from(scene.trace().pixels[14 * 21 + 10])
    };
    assert!(underside(1).y > 4.0 * underside(1).x && underside(0).y < underside(0).x);
}

#[test]
fn samples_and_a_wide_aperture_soften_edges_that_are_out_of_focus() {
    let soft_pixels = |samples, aperture, focus| {
        let scene = Scene::ball(48).with(|scene| {
            (scene.settings.samples, scene.stage.camera.aperture, scene.stage.camera.focus) =
                (samples, aperture, Some(focus))
        });
        scene.trace().pixels.iter().filter(|pixel| (0.01..0.99).contains(&pixel[3])).count()
    };
    assert_eq!(soft_pixels(1, 0.0, 5.0), 0);
    let sharp = soft_pixels(16, 0.0, 5.0);
    assert!(sharp > 60 && soft_pixels(16, 0.2, 5.0) < sharp * 3 / 2 && soft_pixels(16, 0.2, 2.5) > 3 * sharp);
}

#[test]
fn near_and_far_planes_and_cuts_open_the_solid() {
    let depth = |change: fn(&mut Scene)| middle(&Scene::ball(5).with(change).trace().depth);
    assert_eq!(depth(|scene| scene.stage.camera.near = 4.5), 4.5);
    assert_eq!(depth(|scene| scene.stage.camera.far = Some(3.9)), f32::INFINITY);
    assert_eq!(depth(|scene| scene.slice = Slice::default().with_cut([0.0, 0.0, 2.0], 0.5)), 4.75);
}

#[test]
fn the_picture_is_the_same_at_any_thread_count_and_close_on_every_instruction_set() {
    let scene = Scene::of(Fractal::default().with_iterations(6), 70)
        .with(|scene| (scene.surface, scene.settings.preview) = (Surface::clouds(), false));
    let on = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| scene.trace())
    };
    assert_eq!(on(1), on(3));
    let mut field = Field::new(&scene.fractal, &scene.slice).unwrap();
    for level in levels() {
        field.level = level;
        let picture =
            Picture::trace(&field, &scene.surface, &scene.stage, &scene.settings, &Progress::new()).unwrap();
        assert!(mean(&picture).abs_diff_eq(mean(&on(1)), 1e-3));
    }
}

#[test]
fn developing_keeps_the_background_and_never_clips_a_highlight() {
    let mut picture = Scene::ball(3).with(|scene| scene.stage.background = [Srgb::hex(0x0580fa); 2]).trace();
    picture.pixels[1..4].copy_from_slice(&[
        [0.256, 0.256, 0.256, 1.0],
        [1.5, 1.5, 1.5, 1.0],
        [0.128, 0.128, 0.128, 0.5],
    ]);
    let shown = picture.to_srgb();
    assert_eq!([shown[0], shown[1]], [[0x05, 0x80, 0xfa, 255], [128, 128, 128, 255]]);
    assert!((240..255).contains(&shown[2][0]) && picture.to_linear()[2] == [1.5, 1.5, 1.5, 1.0]);
    picture.background = None;
    assert_eq!([picture.to_srgb()[0], picture.to_srgb()[3]], [[0; 4], [128; 4]]);
}

#[test]
fn a_bad_camera_or_setting_is_refused_by_name() {
    let changes: [(fn(&mut Scene), &str); 8] = [
        (|scene| scene.stage.camera.eye = Some(DVec3::ZERO), "eye"),
        (|scene| scene.stage.camera.eye = Some(DVec3::NAN), "camera"),
        (|scene| scene.stage.camera.lens = Lens::Perspective(180.0), "field of view"),
        (|scene| scene.stage.camera.lens = Lens::Orthographic(0.0), "height"),
        (|scene| scene.stage.lights[0] = light([0.0; 3], 0), "direction"),
        (|scene| scene.settings.width = 0, "width"),
        (|scene| scene.surface.palette.0.clear(), "palette"),
        (|scene| scene.surface.roughness = f64::NAN, "roughness"),
    ];
    for (change, name) in changes {
        let error = Scene::ball(4).with(change).try_trace().unwrap_err().to_string();
        assert!(error.contains(name), "{error}");
    }
}

fn shot_of(solid: Solid, scene: &Scene) -> Shot {
    let (extent, body) = (solid.clip.bounds, Body::Solid(solid.into()));
    let object = Object::new(body, &scene.surface, glam::DAffine3::IDENTITY).unwrap();
    Shot::new(vec![object], extent, &[], &scene.stage, &scene.settings).unwrap()
}

#[test]
fn a_film_is_the_same_however_its_samples_are_gathered() {
    let scene =
        Scene::of(Fractal::default(), 24).with(|it| (it.settings.samples, it.settings.preview) = (5, false));
    let solid = Solid::new(Field::new(&scene.fractal, &scene.slice).unwrap(), &scene.surface).unwrap();
    let (shot, whole) = (shot_of(solid, &scene), scene.trace());
    let mut film = Film::new(&shot, &[]).unwrap();
    [1, 4, 5].into_iter().for_each(|total| film.gather(&shot, total, None, &Progress::new()).unwrap());
    let parts = film.develop(&shot);
    assert!(parts.pixels == whole.pixels && parts.depth == whole.depth && whole.depth[300].is_finite());
}
