//! Environments, projections, the shutter and glass, from the command line.

use image::Rgb32FImage;

use crate::program::{BALL, Folder};

#[test]
fn a_panorama_of_an_environment_is_that_environment_and_travels_in_the_scene() {
    let folder = Folder::new();
    let light = |x: u32, y: u32| [1.0 + x as f32, 0.25 * y as f32, 8.0];
    let picture = Rgb32FImage::from_fn(32, 16, |x, y| light(x, y).into());
    for name in ["sky.hdr", "rgbe.hdr", "SKY.EXR"] {
        picture.save(folder.path(name)).unwrap();
        if name == "rgbe.hdr" {
            let saved = std::fs::read(folder.path(name)).unwrap();
            let respelt = [b"#?RGBE", saved.strip_prefix(b"#?RADIANCE").unwrap()].concat();
            std::fs::write(folder.path(name), respelt).unwrap();
        }
        let view = "--projection equirectangular --eye 0,900,0 --look-at 0,900,-1 --size 32x16 --samples 1";
        folder.json(&format!("render {BALL} {view} --environment {name} --environment-turn 90 -o a.png"));
        std::fs::remove_file(folder.path(name)).unwrap();
        folder.json("render a.png --size 32x16 --samples 1 -o a.exr");
        let seen = folder.channels("a.exr");
        for (x, y) in [(3, 2), (20, 12), (28, 7)] {
            let (found, expected) =
                (["R", "G", "B"].map(|it| seen[it][(32 * y + x) as usize]), light((x + 8) % 32, y));
            assert!(
                (0..3).all(|part| (found[part] - expected[part]).abs() < 0.1),
                "{name}: {found:?} {expected:?}"
            );
        }
    }
}

#[test]
fn a_broken_or_oversized_environment_is_refused() {
    let folder = Folder::new();
    folder.write("huge.hdr", "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 30000 +X 60000\n");
    folder.write("short.hdr", "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 8 +X 16\nabc");
    folder.write("text.exr", "not a picture");
    Rgb32FImage::from_pixel(4, 2, [f32::NAN; 3].into()).save(folder.path("nan.exr")).unwrap();
    for (name, words) in [
        ("huge.hdr", "16384x8192"),
        ("short.hdr", "short.hdr"),
        ("text.exr", "text.exr"),
        ("nan.exr", "not numbers"),
        ("none.hdr", "none.hdr"),
    ] {
        folder.run(&format!("render --environment {name} -o a.png")).assert(2, words);
    }
}

#[test]
fn a_shutter_blurs_over_its_share_of_a_frame() {
    let folder = Folder::new();
    // Each moves by 1 between its two frames.
    let ball = "version: 1, fractals: [(c: (0, 0), iterations: 10)]";
    let stage = "stage: (camera: (eye: (0, 0, 5), look_at: (0, 0, 0), lens: Orthographic(1)))";
    let track = |target| format!("(target: \"{target}\", keys: [(0, (0, 0, 0)), (1, (1, 0, 0))])");
    let camera = "(target: \"camera.eye\", keys: [(0, (0, 0, 5)), (1, (1, 0, 5))]), ".to_owned()
        + &track("camera.look_at");
    for tracks in [track("translation"), camera] {
        folder.write("a.ron", format!("({ball}, {stage}, timeline: (duration: 1, tracks: [{tracks}]))"));
        for (shutter, expected) in [(0.0, 0..=4), (0.5, 19..=23)] {
            folder.json(&format!("animate a.ron --frames 2 --size 100x1 --ortho 0.05 --samples 64 --transparent --shutter {shutter} -o f#.exr"));
            let blurred =
                folder.channels("f0.exr")["A"].iter().filter(|&&alpha| alpha > 0.0 && alpha < 1.0).count();
            assert!(expected.contains(&blurred), "{tracks} {shutter}: {blurred}");
        }
    }
}

#[test]
fn gltf_carries_glass_and_the_path_of_the_camera() {
    let folder = Folder::new();
    let glass = "--transmission 0.75 --ior 1.25 --absorption #ff0000 --scale 2 --resolution 12";
    folder.json(&format!(
        "animate julia {glass} --eye 0,0,4 --sweep camera.eye=0,0,4..4,0,0 --frames 3 -o a.glb"
    ));
    let file = gltf::Gltf::open(folder.path("a.glb")).unwrap();
    let material = file.materials().next().unwrap();
    let extension = |name| material.extension_value(&format!("KHR_materials_{name}")).unwrap();
    assert_eq!(extension("transmission")["transmissionFactor"], 0.75);
    assert_eq!(extension("ior")["ior"], 1.25);
    assert_eq!(extension("volume")["attenuationDistance"], 2.0);
    assert_eq!(file.extensions_used().count(), 3);
    let of_the_camera =
        file.animations().flat_map(|it| it.channels()).filter(|it| it.target().node().camera().is_some());
    let places = of_the_camera.filter_map(|channel| {
        match channel.reader(|_| file.blob.as_deref()).read_outputs()? {
            gltf::animation::util::ReadOutputs::Translations(places) => Some(places.collect::<Vec<_>>()),
            _ => None,
        }
    });
    assert_eq!(places.collect::<Vec<_>>(), [[[0.0, 0.0, 8.0], [4.0, 0.0, 4.0], [8.0, 0.0, 0.0]]]);
}

#[test]
fn what_a_back_end_lacks_is_named_before_the_work() {
    let folder = Folder::new();
    for flag in
        ["--method path", "--transmission 1", "--fog 1", "--glow 1", "--shutter 1", "--stereo anaglyph"]
    {
        folder
            .run(&format!("render {flag} --backend gpu -o a.png"))
            .assert(2, flag.split(' ').next().unwrap());
    }
    folder.run("render --transmission 1 --preview --size 8x8 -o a.png").assert(0, "opaque");
    folder.run("render --bounces 2 --size 8x8 -o a.png").assert(0, "--bounces has no effect");
}
