//! The GPU beside the CPU, and a mesh beside a ray march, on one stage.

use super::*;
use crate::plugin::capture::drawing::draw;
use crate::plugin::capture::submission::Submission;
use crate::scene::FittedScene;
use crate::{
    Algebra, CatalogueEntry, Floor, FractalScene, Lens, LightSource, MirroredPicture, PictureSettings,
    StageLight,
};

/// The exact picture from the CPU, and the GPU's in tiles of `side`, of a `mesh` if one is given.
fn both(gpu: &mut Headless, scene: &FractalScene, mesh: Option<u32>, side: u32) -> [Pixels; 2] {
    let settings =
        PictureSettings { samples: 1, occlusion: false, reflections: 0, ..PictureSettings::new(160, 120) };
    let (mut fitted, progress) = (FittedScene::new(scene, &Progress::new()).unwrap(), Progress::new());
    let exact = fitted.shot(0.0, &settings, &progress).unwrap().1.trace(&progress);
    fitted.scene.fractals[0].mode = mesh.map(RenderMode::mesh);
    let (posed, shot) = fitted.shot(0.0, &settings, &progress).unwrap();
    [exact, draw(gpu, &posed, &shot, Submission { tile: side, shadow_map: 512 }, &progress)]
        .map(|picture| picture.unwrap().pixels)
}

fn smooth_scene() -> FractalScene {
    let mut scene = FractalScene::new(Fractal::julia([-0.2, 0.4, 0.2, 0.0]).with_iterations(4));
    scene.stage.lights.iter_mut().for_each(|light| light.shadows = false);
    scene
}

#[test]
fn every_catalogue_entry_has_the_same_silhouette_on_both() {
    let mut gpu = Headless::new().unwrap();
    let of_entry = |entry: &CatalogueEntry| {
        FractalScene::preset(if entry.name == "quadratic" { "julia" } else { entry.name }).unwrap()
    };
    let mut scenes: Vec<_> = CatalogueEntry::ALL.iter().map(of_entry).collect();
    let (plain, mut sliced) = (FractalScene::new, FractalScene::default());
    sliced.fractals[0].slice = Slice::at_w(0.1)
        .holding(crate::Part::I)
        .rotated(crate::RotationPlane::Xw, 30.0)
        .with_cut([1.0, 1.0, 1.0], 0.1);
    let mut mirrored = FractalScene::preset("julia").unwrap();
    mirrored.stage.camera.mirrored = true;
    let hybrid = crate::field::tests::HYBRIDS[0];
    scenes.extend([
        mirrored,
        plain(Fractal::mandelbrot().with_formula(hybrid).with_iterations(5).with_bailout(4.0)),
        plain(Fractal::mandelbrot()),
        plain(
            Fractal::default()
                .with_algebra(Algebra::Bicomplex)
                .with_escape(crate::Escape::Length)
                .with_bailout(12.0),
        ),
        plain(
            Fractal::default()
                .with_formula("x' = x^p - y^p - z^p - 0.5; y' = 2x*y; z' = 2x*z")
                .with_parameter("p", 2.0),
        ),
        sliced,
        FractalScene::preset("trio").unwrap(),
    ]);
    let mut disagreements = Vec::new();
    for mut scene in scenes {
        (scene.stage.floor, scene.stage.lights) = (None, vec![]);
        (scene.fractals[0].surface, scene.fractals[0].mode) = default();
        let [cpu, gpu] = both(&mut gpu, &scene, None, 256);
        if !(covered(&cpu) > 300 && overlap(&cpu, &gpu) > 0.98) {
            let formula = scene.fractals[0].fractal.formula.clone();
            disagreements.push((formula, covered(&cpu), overlap(&cpu, &gpu)));
        }
    }
    assert_eq!(disagreements, []);
}

#[test]
fn every_surface_looks_the_same_traced_marched_and_meshed() {
    let mut gpu = Headless::new().unwrap();
    let stripes: Vec<_> = (0..128u8).map(|n| [n % 16 * 16, n / 16 * 32, 200]).collect();
    let mirror = Surface { mirror: MirroredPicture::new(16, 8, stripes).ok(), ..default() };
    let displaced = Surface {
        displacement: 0.1,
        noise: crate::Noise { octaves: 2, frequency: 1.5, ..default() },
        ..default()
    };
    for surface in Surface::names().map(|name| name.parse().unwrap()).chain([mirror, displaced]) {
        let mut scene = smooth_scene();
        scene.fractals[0].surface = surface;
        for (mesh, tolerance) in [(None, 0.02), (Some(200), 0.05)] {
            let [cpu, gpu] = both(&mut gpu, &scene, mesh, 256);
            let (apart, surface) = (difference(&cpu, &gpu), &scene.fractals[0].surface);
            assert!(overlap(&cpu, &gpu) > 0.99 && apart < tolerance, "{mesh:?}, {apart}: {surface:?}");
        }
    }
}

#[test]
fn both_give_the_same_light_and_shadow_on_a_floor() {
    let mut scene = smooth_scene();
    let hard = |source, intensity| StageLight {
        softness: 0.0,
        ..StageLight::new(source, Srgb::hex(0xffd0a0), intensity)
    };
    scene.stage.lights = vec![
        hard(LightSource::Direction([-1.0, 2.0, 1.0].into()), 0.7),
        hard(LightSource::Point([2.0, 3.0, 1.0].into()), 6.0),
    ];
    (scene.stage.floor, scene.stage.exposure) = (Some(Floor::default()), 0.5);
    let [cpu, gpu] = both(&mut Headless::new().unwrap(), &scene, None, 2048);
    assert!(difference(&cpu, &gpu) < 0.03, "{}", difference(&cpu, &gpu));
}

#[test]
fn tiles_leave_no_seams() {
    let mut gpu = Headless::new().unwrap();
    for lens in [Lens::Perspective(30.0), Lens::Orthographic(2.5)] {
        let mut scene = smooth_scene();
        scene.stage.camera.lens = lens;
        let ([_, whole], [_, tiled]) = (both(&mut gpu, &scene, None, 256), both(&mut gpu, &scene, None, 50));
        let apart = difference(&whole, &tiled);
        assert!(overlap(&whole, &tiled) > 0.999 && apart < 2e-3, "{lens:?}: {apart}");
    }
}

#[test]
fn wires_beads_and_models_look_the_same_on_both() {
    let (mut gpu, progress) = (Headless::new().unwrap(), Progress::new());
    let settings =
        PictureSettings { samples: 4, occlusion: false, reflections: 0, ..PictureSettings::new(160, 120) };
    let coarse = crate::MeshSettings::new(12);
    for mode in [
        RenderMode::Wireframe(coarse),
        RenderMode::Vertices(coarse),
        RenderMode::Points(crate::CloudSettings { points: 900, seed: 1 }),
    ] {
        let mut scene = smooth_scene();
        let mesh =
            crate::FractalMesh::build(&scene.first_set(&progress).unwrap(), &coarse, &progress).unwrap();
        scene.models.push(crate::SceneModel {
            transform: crate::Placement::at([0.0, 2.0, 0.0]),
            ..crate::SceneModel::new(mesh).unwrap()
        });
        scene.fractals[0].mode = Some(mode);
        let (posed, shot) =
            FittedScene::new(&scene, &progress).unwrap().shot(0.0, &settings, &progress).unwrap();
        let [cpu, gpu] = [
            shot.trace(&progress),
            draw(&mut gpu, &posed, &shot, Submission { tile: 256, shadow_map: 512 }, &progress),
        ]
        .map(|picture| picture.unwrap().pixels);
        let (pixels, apart) = (covered(&cpu), difference(&cpu, &gpu));
        assert!(pixels > 800 && apart < 0.05, "{mode:?}: {pixels}, {apart}");
    }
}

#[test]
fn what_is_undefined_escapes_on_both() {
    let mut gpu = Headless::new().unwrap();
    for step in [
        "x + 0.01/(1 + sqrt(x))",
        "x + 0.01max(1, ln(x))",
        "if acos(x - 1) > 9 then 0 else x",
        "x + 0min(1, x^0.5)",
    ] {
        let mut scene =
            FractalScene::new(Fractal::default().with_formula(format!("x' = {step}")).with_iterations(1));
        (scene.fractals[0].slice.bounds, scene.stage.camera.eye) =
            (Some(Bounds::UNFITTED), Some([0.0, 0.0, 9.0].into()));
        let [cpu, gpu] = both(&mut gpu, &scene, None, 256);
        let on_the_left: usize = gpu.chunks(160).map(|row| covered(&row[..79])).sum();
        assert!(
            covered(&cpu) > 3000 && on_the_left == 0 && overlap(&cpu, &gpu) > 0.97,
            "{step}: {}",
            overlap(&cpu, &gpu)
        );
    }
}

#[test]
fn long_orbits_give_the_right_picture_or_none() {
    let (settings, progress) =
        (PictureSettings { samples: 1, ..PictureSettings::new(32, 24) }, Progress::new());
    let mut scene = FractalScene::new(Fractal::julia([-0.2, 0.5]).with_iterations(10_000));
    scene.stage.lights.clear();
    let (posed, shot) = FittedScene::new(&scene, &progress).unwrap().shot(0.0, &settings, &progress).unwrap();
    match draw(
        &mut Headless::new().unwrap(),
        &posed,
        &shot,
        Submission { tile: 32, shadow_map: 8 },
        &progress,
    ) {
        Ok(picture) => assert!(overlap(&picture.pixels, &shot.trace(&progress).unwrap().pixels) > 0.95),
        Err(error) => assert!(error.to_string().contains("loops early"), "{error}"),
    }
}

#[test]
fn more_distant_lights_than_bevy_takes_all_shine() {
    let mut scene = FractalScene::new(Fractal::julia(0.0));
    let light = |n: usize| {
        let source = LightSource::Direction(glam::DVec3::new(n as f64 / 10.0 - 1.0, 0.5, 1.0));
        StageLight { shadows: false, ..StageLight::new(source, Srgb([255; 3]), 0.05) }
    };
    scene.stage.lights = (0..2 * bevy::pbr::MAX_DIRECTIONAL_LIGHTS).map(light).collect();
    (scene.stage.sky.intensity, scene.fractals[0].surface.roughness) = (0.0, 1.0);
    let [cpu, gpu] = both(&mut Headless::new().unwrap(), &scene, None, 256);
    assert!(difference(&cpu, &gpu) < 0.1, "{}", difference(&cpu, &gpu));
}

#[test]
fn occlusion_is_smooth_and_like_the_tracers() {
    let (mut gpu, progress) = (Headless::new().unwrap(), Progress::new());
    for formula in ["z^2 + c", "z^3 + c"] {
        let mut scene =
            FractalScene::new(Fractal::julia([-0.6, 0.6, 0.2, 0.0]).with_formula(formula).with_iterations(5));
        (scene.stage.lights, scene.fractals[0].surface.roughness) = (Vec::new(), 1.0);
        let fitted = FittedScene::new(&scene, &progress).unwrap();
        let mut picture = |occlusion, samples, is_on_the_gpu| {
            let settings =
                PictureSettings { samples, occlusion, reflections: 0, ..PictureSettings::new(160, 120) };
            let (posed, shot) = fitted.shot(0.0, &settings, &progress).unwrap();
            let submission = Submission { tile: 256, shadow_map: 8 };
            if is_on_the_gpu {
                draw(&mut gpu, &posed, &shot, submission, &progress)
            } else {
                shot.trace(&progress)
            }
            .unwrap()
            .pixels
        };
        let (traced, shut, open) =
            (picture(true, 32, false), picture(true, 4, true), picture(false, 4, true));
        let [with, without] = [&shut, &open].map(|drawn| difference(&traced, drawn));
        assert!(with < 0.11 && with < 0.6 * without, "{formula}: {with} and {without}");

        // Of one sample, which a window has.
        let [shut, open] = [true, false].map(|occlusion| picture(occlusion, 1, true));
        let shares: Vec<_> = shut.iter().zip(&open).map(|(shut, open)| shut[0] / open[0]).collect();
        let mut bends: Vec<_> = shares
            .array_windows()
            .map(|[a, b, c]| (a + c - 2.0 * b).abs())
            .filter(|it| it.is_finite())
            .collect();
        bends.sort_by(f32::total_cmp);
        assert!(bends[bends.len() / 2] < 0.05, "{formula}: {}", bends[bends.len() / 2]);
    }
}
