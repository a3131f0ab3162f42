use std::f32::consts::PI;

use glam::{DVec3, Vec2, Vec3, Vec4};

use super::bsdf::Bsdf;
use super::phase::Phase;
use crate::solid::{Hit, PixelSample};
use crate::{
    Bounds, Environment, Floor, Fractal, FractalScene, Lens, LightSource, Picture, PictureSettings, Progress,
    RenderMode, Srgb, Stage, StageLight, Stereo, Surface,
};

const WHITE: Srgb = Srgb([255; 3]);
const SIDE: usize = 24;

/// The unit ball in white light, seen from +z over a height of 3.
fn furnace(change: impl FnOnce(&mut FractalScene)) -> FractalScene {
    let mut scene = FractalScene::new(Fractal::julia(0.0).with_iterations(10));
    scene.fractals[0].slice.bounds = Some(Bounds::cube(-1.25, 1.25));
    scene.fractals[0].surface = Surface { roughness: 1.0, ..Surface::plain(WHITE) };
    let stage = &mut scene.stage;
    (stage.camera.eye, stage.camera.lens) = (Some(5.0 * DVec3::Z), Lens::Orthographic(3.0));
    (stage.lights, stage.environment, stage.path_traced) =
        (Vec::new(), Some(Environment::uniform(WHITE)), true);
    change(&mut scene);
    scene
}

fn trace(scene: &FractalScene, samples: u32) -> Picture {
    let settings = PictureSettings { samples, ..PictureSettings::new(SIDE as u32, SIDE as u32) };
    let picture = scene.trace(&settings, &Progress::new()).unwrap();
    assert!(picture.pixels.as_flattened().iter().all(|part| part.is_finite()));
    picture
}

/// Of the pixels whose places in the scene's x and y are `wanted`.
fn mean(picture: &Picture, wanted: impl Fn(Vec2) -> bool) -> Vec3 {
    let place =
        |n: usize| (Vec2::new((n % SIDE) as f32, (n / SIDE) as f32) + 0.5 - 12.0) * Vec2::new(0.125, -0.125);
    let own = (0..SIDE * SIDE).filter(|&n| wanted(place(n)));
    let sum: Vec4 = own.map(|n| Vec4::from(picture.pixels[n]).with_w(1.0)).sum();
    sum.truncate() / sum.w
}

fn middle(picture: &Picture) -> Vec3 {
    mean(picture, |place| place.length() < 0.2)
}

#[track_caller]
fn assert_near(found: Vec3, expected: impl Into<Vec3>, share: f32) {
    let expected = expected.into();
    assert!(found.abs_diff_eq(expected, share * expected.max_element()), "{found} is not {expected}");
}

#[test]
fn what_absorbs_nothing_vanishes_in_white_light() {
    // Roughness, metal and transmission.
    for finish in [[1.0, 0.0, 0.0], [0.3, 0.0, 0.0], [0.7, 1.0, 0.0], [0.0, 0.0, 1.0], [0.4, 0.0, 1.0]] {
        for mode in [None, Some(RenderMode::mesh(48))] {
            let scene = furnace(|scene| {
                let surface = &mut scene.fractals[0].surface;
                [surface.roughness, surface.metallic, surface.transmission] = finish;
                scene.fractals[0].mode = mode;
                // Frosted glass holds some light for longer than the usual bounces.
                scene.stage.bounces *= if finish == [0.4, 0.0, 1.0] { 4 } else { 1 };
            });
            let picture = trace(&scene, 32);
            for ring in [0.0..0.5, 0.5..0.8, 0.8..1.0] {
                let light = mean(&picture, |place| ring.contains(&place.length()));
                assert!(light.abs_diff_eq(Vec3::ONE, 0.025), "{finish:?} {mode:?} {ring:?}: {light}");
            }
        }
    }
}

#[test]
fn glass_absorbs_by_its_thickness_and_turns_the_world_round() {
    let glass = |scene: &mut FractalScene| {
        let surface = &mut scene.fractals[0].surface;
        (surface.roughness, surface.transmission) = (0.0, 1.0);
    };
    let tinted = furnace(|scene| {
        glass(scene);
        scene.fractals[0].surface.absorption = Srgb([255, 188, 0]);
    });
    // Head on, 4% is mirrored at each face, and the rest crosses two units.
    let through = |left: f32| 0.04 + 0.96 * 0.96 * left * left / (1.0 - 0.04 * left * left);
    assert_near(middle(&trace(&tinted, 128)), [1.0, 0.503, 0.0].map(through), 0.02);

    let bright_above = Environment::from_pixels(1, 32, &[[[1.0; 3]; 16], [[0.0; 3]; 16]].concat()).unwrap();
    let picture = trace(&furnace(|scene| (glass(scene), scene.stage.environment = Some(bright_above)).0), 16);
    let [upper, lower] = [0.5, -0.5].map(|y| mean(&picture, |place| place.distance(y * Vec2::Y) < 0.2).x);
    assert!(upper < 0.1 && lower > 0.9, "{upper} {lower}");
}

#[test]
fn a_lamp_is_as_bright_as_in_the_fast_tracer_whatever_its_size() {
    let sources = [(LightSource::Direction(DVec3::Z), 1.0), (LightSource::Point(4.0 * DVec3::Z), 9.0)];
    for ((source, intensity), softness) in
        sources.into_iter().flat_map(|it| [(it, 0.0), (it, 5.0), (it, 20.0)])
    {
        let lit = |path_traced| {
            furnace(|scene| {
                scene.stage.environment = Some(Environment::uniform(Srgb([0; 3])));
                scene.stage.lights =
                    vec![StageLight { softness, ..StageLight::new(source, WHITE, intensity) }];
                scene.stage.path_traced = path_traced;
            })
        };
        assert_near(middle(&trace(&lit(true), 64)), middle(&trace(&lit(false), 4)), 0.06);
    }
}

#[test]
fn a_small_sun_in_a_panorama_lights_by_its_power_and_turns_with_it() {
    // Two texels of 64 × 32 on each side of the horizon, towards +z.
    let mut pixels = vec![[0.0; 3]; 64 * 32];
    [15 * 64, 15 * 64 + 63, 16 * 64, 16 * 64 + 63].into_iter().for_each(|n| pixels[n] = [64.0; 3]);
    let sun = Environment::from_pixels(64, 32, &pixels).unwrap();
    let irradiance = 64.0 * (2.0 * PI / 32.0) * (2.0 * (PI / 32.0).sin());
    for path_traced in [true, false] {
        let lit = |turn| {
            let environment = Some(Environment { turn, ..sun.clone() });
            trace(
                &furnace(|scene| {
                    (scene.stage.environment, scene.stage.path_traced) = (environment, path_traced)
                }),
                16,
            )
        };
        assert_near(middle(&lit(0.0)), [irradiance / PI; 3], 0.05);
        let turned = lit(90.0);
        let [left, right] = [-0.6, 0.6].map(|x| mean(&turned, |place| place.distance(x * Vec2::X) < 0.2).x);
        assert!(left < 0.02 && (right / (0.6 * irradiance / PI) - 1.0).abs() < 0.1, "{left} {right}");
    }
}

#[test]
fn emission_lights_the_floor_as_a_glowing_ball_does() {
    let scene = furnace(|scene| {
        scene.stage.environment = Some(Environment::uniform(Srgb([0; 3])));
        scene.stage.floor = Some(Floor { height: Some(-1.25), color: WHITE, roughness: 1.0 });
        (scene.stage.camera.eye, scene.stage.bounces) = (Some(5.0 * DVec3::Y), 0);
        scene.fractals[0].surface.emission = 2.0;
    });
    // The ball's form factor at 1.25 below and 1.35 aside, and the floor's opacity there.
    let expected = 2.0 * 1.25 / 1.25f32.hypot(1.35).powi(3) * (1.0 - (1.35f32 / 5.63).powi(2)).powi(5);
    assert_near(
        mean(&trace(&scene, 256), |place| (1.25..1.45).contains(&place.length())),
        [expected; 3],
        0.05,
    );
}

#[test]
fn fog_hides_by_its_length_and_is_dark_in_a_shadow() {
    for path_traced in [true, false] {
        let flat = furnace(|scene| {
            scene.stage.path_traced = path_traced;
            (scene.stage.fog.density, scene.stage.fog.color, scene.stage.fog.shafts) =
                (0.25, Srgb([0; 3]), 0.0);
        });
        assert_near(middle(&trace(&flat, 32)), [(-1.0f32).exp(); 3], 0.04);
        let shafts = furnace(|scene| {
            (scene.stage.path_traced, scene.stage.fog.density) = (path_traced, 0.1);
            scene.stage.environment = Some(Environment::uniform(Srgb([0; 3])));
            scene.stage.lights = vec![StageLight::new(LightSource::Direction(DVec3::Y), WHITE, 1.0)];
        });
        let picture = trace(&shafts, 64);
        let [above, below] = [1.3, -1.3].map(|y| mean(&picture, |place| place.distance(y * Vec2::Y) < 0.2).x);
        assert!(above > 0.05 && below < 0.85 * above, "{above} {below}");
    }
}

#[test]
fn a_glow_falls_off_from_the_outline() {
    for mode in [None, Some(RenderMode::mesh(32))] {
        let scene = furnace(|scene| {
            (scene.stage.environment, scene.stage.path_traced, scene.fractals[0].mode) = (None, false, mode);
            (scene.stage.glow.amount, scene.stage.glow.color) = (1.0, WHITE);
        });
        let picture = trace(&scene, 4);
        let [near, far, none] =
            [1.08..1.15, 1.2..1.3, 1.7..2.0].map(|ring| mean(&picture, |it| ring.contains(&it.length())).x);
        assert!(near > 0.08 && far > 0.005 && near > 2.0 * far && none == 0.0, "{near} {far} {none}");
    }
    let in_black_fog = furnace(|scene| {
        let Stage { fog, glow, .. } = &mut scene.stage;
        (glow.amount, fog.density, fog.color) = (1.0, 3.0, Srgb([0; 3]));
    });
    assert!(mean(&trace(&in_black_fog, 1), |_| true).max_element() < 1e-3);
}

#[test]
fn twice_the_samples_leave_less_error() {
    let mut scene = FractalScene::new(Fractal::default());
    (scene.stage.path_traced, scene.stage.floor) = (true, Some(Floor::default()));
    let truth = trace(&scene, 1024);
    let error = |samples| {
        let pixels = trace(&scene, samples).pixels;
        let squares = pixels
            .iter()
            .zip(&truth.pixels)
            .map(|(&own, &truth)| Vec4::from(own).distance_squared(truth.into()));
        squares.sum::<f32>().sqrt()
    };
    let [few, many] = [16, 64].map(error);
    assert!(few > 1.35 * 1.35 * many, "{few} {many}");
}

#[test]
fn each_eye_sees_what_is_near_shifted_to_the_other_side() {
    let seen = |stereo| {
        trace(
            &furnace(|scene| {
                let camera = &mut scene.stage.camera;
                (camera.lens, camera.stereo) = (Lens::Perspective(60.0), stereo);
                (camera.focus, camera.separation) = (Some(1e3), Some(1.0));
                scene.stage.environment = Some(Environment::uniform(Srgb([0; 3])));
                scene.fractals[0].surface.emission = 1.0;
            }),
            8,
        )
    };
    let rightwards = |picture: &Picture, middle: f32, part: usize, is_own: &dyn Fn(Vec2) -> bool| {
        let side = |sign: f32| mean(picture, |place| is_own(place) && sign * (place.x - middle) > 0.0)[part];
        side(1.0) / side(-1.0)
    };
    let [beside, stacked, coloured] = [Stereo::SideBySide, Stereo::TopBottom, Stereo::Anaglyph].map(seen);
    for (left, right) in [
        (rightwards(&beside, -0.75, 0, &|it| it.x < 0.0), rightwards(&beside, 0.75, 0, &|it| it.x > 0.0)),
        (rightwards(&stacked, 0.0, 0, &|it| it.y > 0.0), rightwards(&stacked, 0.0, 0, &|it| it.y < 0.0)),
        (rightwards(&coloured, 0.0, 0, &|_| true), rightwards(&coloured, 0.0, 2, &|_| true)),
    ] {
        assert!(left > 2.0 && right < 0.5, "{left} {right}");
    }
}

#[test]
fn directions_are_as_likely_as_their_densities_say() {
    let numbers = || (0..4096).map(|sample| PixelSample { pixel: 0, sample }.sobol(0));
    let (to_eye, normal) = (Vec3::new(0.6, 0.0, 0.8), Vec3::Z);
    let hit = Hit {
        object: 0,
        distance: 1.0,
        lifted: DVec3::ZERO,
        normal,
        shading_normal: normal,
        color: Vec3::splat(0.3),
        roughness: 0.6,
    };
    let (bsdf, phase) = (Bsdf::new(&hit, None, to_eye, 0.0), Phase { direction: normal, anisotropy: 0.6 });
    // The mean of 1 over the density, within a region, is that region's solid angle.
    let cap = |bounce: super::bsdf::Bounce| {
        if bounce.direction.z > 0.5 { bounce.density.recip() / 4096.0 } else { 0.0 }
    };
    let of_surface: f32 = numbers().filter_map(|it| bsdf.sample(Vec2::new(it.x, it.y), it.z)).map(cap).sum();
    let of_fog: f32 = numbers().map(|it| phase.sample(Vec2::new(it.x, it.y))).map(cap).sum();
    assert_near(Vec3::new(of_surface, of_fog, PI), [PI; 3], 0.01);
}
