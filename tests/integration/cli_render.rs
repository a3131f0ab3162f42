//! `render`, and surfaces in files.

use std::fs;

use image::{Rgba, RgbaImage};

use crate::program::{BALL, Folder};

const VIEW: &str = "--eye 0,0,5 --look-at 0,0,0 --ortho 3 --size 60x40 --samples 1";

/// The ball's area in the pixels of `VIEW`, within 3%.
fn assert_shows_the_ball(picture: &RgbaImage) {
    let covered = picture.pixels().filter(|pixel| pixel[3] == 255).count();
    assert!((543..577).contains(&covered) && picture[(0, 0)] == Rgba([0; 4]), "{covered}");
}

#[test]
fn every_format_holds_the_picture() {
    let folder = Folder::new();
    let report = folder.json(&format!("render {BALL} {VIEW} --preview --transparent -o ball.png"));
    assert!(
        (report["pixels_per_second"].as_f64().unwrap() * report["seconds"].as_f64().unwrap() - 2400.0).abs()
            < 1e-6
    );
    assert_shows_the_ball(&folder.picture("ball.png"));

    let glow = format!("render {BALL} {VIEW} --color white --emission 4 --background 204080");
    for name in ["a.PNG", "a.jpg", "a.bmp"] {
        folder.json(&format!("{glow} -o {name}"));
        let picture = folder.picture(name);
        let is_near = |pixel: Rgba<u8>, color: [u8; 3]| {
            (0..3).all(|channel| pixel[channel].abs_diff(color[channel]) < 5)
        };
        assert!(
            is_near(picture[(0, 0)], [0x20, 0x40, 0x80]) && is_near(picture[(30, 20)], [253; 3]),
            "{name}"
        );
    }
    folder.json(&format!("{glow} --sky 0 --light 0,0,-1 --exposure 1 -o a.exr"));
    assert_eq!(image::open(folder.path("a.exr")).unwrap().into_rgba32f()[(30, 20)].0, [8.0, 8.0, 8.0, 1.0]);
}

#[test]
fn depth_is_the_same_for_each_method_and_starts_at_the_bottom_row() {
    let folder = Folder::new();
    for method in ["distance", "refined", "step"] {
        folder
            .json(&format!("render {BALL} {VIEW} --cut 0,1,0,0 --method {method} --depth d.pfm -o ball.png"));
        assert!(folder.read("d.pfm").starts_with(b"Pf\n60 40\n-1.0\n"));
        let depths = folder.depths("d.pfm");
        assert!(
            depths.len() == 2400
                && (depths[19 * 60 + 30] - 4.0).abs() < 5e-3
                && depths[20 * 60 + 30] == f32::INFINITY,
            "{method}"
        );
    }
}

#[test]
fn a_mirrored_picture_shows_in_the_surface() {
    let folder = Folder::new();
    image::RgbImage::from_pixel(4, 2, [0, 200, 0].into()).save(folder.path("green.png")).unwrap();
    folder.json(&format!("render {BALL} {VIEW} --color white --mirror green.png -o ball.png"));
    let middle = folder.picture("ball.png")[(30, 20)];
    assert!(middle[1] > 180 && middle[0] < 130, "{middle:?}");
}

#[test]
fn bad_input_exits_2_and_leaves_the_old_picture() {
    let folder = Folder::new();
    fs::write(folder.path("old.jpg"), "precious").unwrap();
    for (flags, words) in [
        ("--eye 1,2,3 --look-at 1,2,3", "eye is at the point"),
        ("--eye 1,2", "3 numbers"),
        ("--fov 180", "field of view"),
        ("--fov 30 --ortho 2", "cannot be used with"),
        ("--near 3 --far 2", "far cut"),
        ("--size 100", "1280x720"),
        ("--size 0x10", "width"),
        ("--size 30000x30000", "number of pixels"),
        ("--samples 0", "samples"),
        ("--method step --steps 0", "steps"),
        ("--transparent", "JPEG"),
        ("--depth depth.png", ".pfm"),
        ("--surface marbel", "did you mean `marble`"),
        ("--color #12345", "not a colour"),
        ("--octaves 99", "octaves"),
        ("--light 0,0,0", "direction"),
        ("--mirror old.jpg", "cannot read the picture"),
        ("--method inverse --mandelbrot", "Mandelbrot form"),
        ("--method inverse --formula sine", "only z^2 + c"),
        ("--backend gpu --depth d.pfm", "--backend cpu"),
        ("--method inverse --depth d.pfm", "only points"),
        ("-o picture.gif", ".png .jpg"),
    ] {
        folder.run(&format!("render -o old.jpg {flags}")).assert(2, words);
        assert_eq!(
            (folder.names(), folder.read("old.jpg")),
            (vec!["old.jpg".to_owned()], b"precious".to_vec())
        );
    }
    folder.run("render --w 9 --size 8x8 -o empty.png").assert(0, "nothing is in view");
}

#[test]
fn a_glb_has_the_surfaces_colours_and_an_stl_says_that_it_drops_them() {
    let folder = Folder::new();
    let colors = |flags: &str| {
        folder.json(&format!("mesh {BALL} --resolution 24 {flags} -o ball.glb"));
        let glb = gltf::Gltf::from_slice(&folder.read("ball.glb")).unwrap();
        let primitive = glb.meshes().next().unwrap().primitives().next().unwrap();
        let base = primitive.material().pbr_metallic_roughness().base_color_factor()[0];
        let vertices = primitive
            .reader(|_| glb.blob.as_deref())
            .read_colors(0)
            .map(|colors| colors.into_rgb_f32().collect());
        vertices.unwrap_or(vec![[1.0; 3]]).into_iter().map(|color| base * color[0]).collect::<Vec<_>>()
    };
    for flags in ["--color grey", "--palette 808080,808080"] {
        assert!(colors(flags).iter().all(|red| (red - 0.216).abs() < 5e-4), "{flags}");
    }
    let marble = colors("--surface marble");
    assert!(marble.iter().any(|&red| red < 0.1) && marble.iter().any(|&red| red > 0.8));
    folder.run("mesh --surface marble --resolution 24 -o ball.stl").assert(0, "STL has no colours");
}

#[cfg(not(feature = "plugin"))]
#[test]
fn a_build_without_bevy_names_the_feature_that_it_lacks() {
    Folder::new().run("render --backend gpu -o a.png").assert(1, "`plugin` feature");
    Folder::new().run("view").assert(1, "`viewer` feature");
}

#[test]
fn the_edge_of_a_ball_is_where_it_should_be_from_very_close() {
    let (folder, edge) = (Folder::new(), 2f64.powf(1.0 / 1024.0));
    for height in [2e-5, 2e-8, 2e-10] {
        let view = format!("--eye {edge},0,3 --look-at {edge},0,0 --ortho {height} --size 40x40 --samples 1");
        folder.json(&format!("render {BALL} {view} --preview --transparent -o a.png"));
        assert_eq!(folder.picture("a.png").pixels().filter(|pixel| pixel[3] > 0).count(), 800, "{height}");
    }
}

#[test]
fn a_set_that_fills_its_bounds_is_all_in_the_frame() {
    let folder = Folder::new();
    for (bounds, size) in
        [("-0.5,0.5", "64x36"), ("-0.5,0.5", "36x64"), ("-0.5,-0.4,-0.5,0.5,0.4,0.5", "48x48")]
    {
        folder
            .json(&format!("render {BALL} --bounds {bounds} --size {size} --preview --transparent -o a.png"));
        let picture = folder.picture("a.png");
        let seen = picture.enumerate_pixels().filter(|(_, _, pixel)| pixel[3] > 128);
        let gap =
            seen.map(|(x, y, _)| x.min(y).min(picture.width() - 1 - x).min(picture.height() - 1 - y)).min();
        assert!(matches!(gap, Some(1..4)), "{bounds} at {size}: {gap:?}");
    }
}

#[cfg(feature = "plugin")]
mod gpu {
    use super::*;

    #[test]
    fn the_first_cold_picture_shows_the_fractal() {
        let folder = Folder::new();
        for mode in ["", "--resolution 64"] {
            folder.json(&format!("render {BALL} {VIEW} --backend gpu --transparent {mode} -o ball.png"));
            assert_shows_the_ball(&folder.picture("ball.png"));
        }
    }

    #[test]
    fn a_picture_can_be_wider_than_any_texture() {
        let folder = Folder::new();
        folder.json(&format!("render {BALL} {VIEW} --size 20000x2 --ortho 0.0003 --backend gpu --preview --transparent -o wide.png"));
        let picture = folder.picture("wide.png");
        assert!((0..20_000).all(|x| (picture[(x, 0)][3] == 255) == (3329..=16_670).contains(&x)));
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_close_view_has_no_black_pixels_and_no_stray_words() {
        let folder = Folder::new();
        let mut command =
            folder.command(&format!("render {BALL} --size 66x65 --ortho 0.008 --backend gpu -o a.png"));
        crate::program::Outcome::from(
            command.env_remove("XDG_RUNTIME_DIR").output().inspect(|it| assert_eq!(it.stderr, b"")).unwrap(),
        )
        .assert(0, "");
        assert!(folder.picture("a.png").pixels().all(|pixel| pixel[0] > 60));
    }

    #[test]
    fn what_the_gpu_cannot_do_is_said_and_no_file_is_written() {
        let folder = Folder::new();
        folder.run("render --backend gpu --ortho 1e-7 -o a.png").assert(2, "f32");
        let mut command = folder.command("render --backend gpu -o a.png");
        command.envs([("VK_ICD_FILENAMES", "none.json"), ("VK_DRIVER_FILES", "none.json")]);
        crate::program::Outcome::from(command.output().unwrap()).assert(1, "no graphics driver");
        assert_eq!(folder.names(), [""; 0]);
    }
}

#[test]
fn a_saved_scene_is_rendered_in_its_own_mode() {
    use bevy_hyperfractal::prelude::*;
    use bevy_hyperfractal::{PictureSettings, Progress};

    let (folder, mut scene) = (Folder::new(), FractalScene::preset("julia").unwrap());
    scene.fractals[0].mode = Some(RenderMode::Wireframe(MeshSettings::new(12)));
    scene.save(folder.path("a.fractal.ron")).unwrap();
    folder.json("render a.fractal.ron --size 48x32 -o saved.png");
    folder.json("render julia --size 48x32 -o solid.png");
    let expected = scene.trace(&PictureSettings::new(48, 32), &Progress::new()).unwrap().to_srgb();
    assert!(
        *folder.picture("saved.png") == *expected.as_flattened()
            && folder.picture("saved.png") != folder.picture("solid.png")
    );
}

#[cfg(feature = "plugin")]
#[test]
fn the_gpu_takes_a_camera_that_is_very_far_away() {
    Folder::new()
        .run("render --backend gpu --size 8x8 --samples 1 --near 1e9 -o a.png")
        .assert(0, "nothing is in view");
}
