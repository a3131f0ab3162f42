//! `animate`, `encode` and `scene`, and the scenes that files carry.

use std::fs;
use std::process::Stdio;

use serde_json::Value;

use crate::program::{BALL, Folder, eventually};

const SMALL: &str = "--size 32x24 --samples 1 --preview";
const SWEEP: &str = "--julia 0 --iterations 6 --bounds -1.2,1.2 --sweep w=0..0.8";

fn frame_counts(report: &Value) -> [u64; 2] {
    ["written", "skipped"].map(|key| report[key].as_u64().unwrap())
}

fn frames(folder: &Folder, name: &str) -> Vec<Vec<u8>> {
    let mut paths: Vec<_> = fs::read_dir(folder.path(name))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file())
        .collect();
    paths.sort();
    paths.iter().map(|path| fs::read(path).unwrap()).collect()
}

#[test]
fn the_first_and_last_frames_are_stills_of_the_keys_for_every_easing() {
    let folder = Folder::new();
    let scene =
        |rest: &str| format!("(fractals: [(slice: (bounds: (min: (-2, -2, -2), max: (2, 2, 2))))], {rest})");
    for (name, w) in [("first.png", -0.1), ("last.png", 0.5)] {
        folder.json(&format!("render '{}' --w {w} {SMALL} -o {name}", scene("")));
    }
    assert_ne!(folder.picture("first.png"), folder.picture("last.png"));
    for easing in ["Step", "Linear", "Ease", "EaseIn", "EaseOut", "Spline"] {
        folder.write("a.ron", scene(&format!("timeline: (duration: 0.7, tracks: [(target: \"w\", easing: {easing}, keys: [(0, -0.1), (0.7, 0.5)])])")));
        folder.json(&format!("animate a.ron --frames 4 {SMALL} -o f_#.png"));
        assert!(
            folder.picture("f_0.png") == folder.picture("first.png")
                && folder.picture("f_3.png") == folder.picture("last.png"),
            "{easing}"
        );
    }
}

#[test]
fn each_mesh_of_a_sweep_equals_the_single_export() {
    let folder = Folder::new();
    assert_eq!(
        frame_counts(&folder.json(&format!("animate {SWEEP} --frames 5 --resolution 20 -o out/m_####.stl"))),
        [5, 0]
    );
    for (frame, w) in frames(&folder, "out").into_iter().zip(["0", "0.2", "0.4", "0.6", "0.8"]) {
        folder.json(&format!(
            "mesh --julia 0 --iterations 6 --bounds -1.2,1.2 --w {w} --resolution 20 -o one.stl"
        ));
        assert!(frame == folder.read("one.stl"), "{w}");
    }
    folder.json(&format!("animate {SWEEP} --frames 4 --loop --resolution 20 -o loop/m_####.stl"));
    assert!(frames(&folder, "loop") == frames(&folder, "out")[..4]);
    folder.json(&format!("animate {BALL} --sweep w=0..3 --frames 11 --resolution 8 -o wide/m_#.stl"));
    assert!(folder.path("wide/m_00.stl").exists() && folder.read("wide/m_10.stl").len() == 84);
}

#[test]
fn shards_make_each_frame_once_and_no_stale_frame_is_kept() {
    let folder = Folder::new();
    let line = |flags: &str| format!("animate {SWEEP} {SMALL} --frames 7 {flags}");
    folder.json(&line("-o whole/f_####.png"));
    let shards = [0, 1, 2].map(|shard| {
        folder
            .command(&line(&format!("--shard {shard}/3 -o parts/f_####.png --json")))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap()
    });
    assert_eq!(
        shards.map(|shard| frame_counts(
            &serde_json::from_slice(&shard.wait_with_output().unwrap().stdout).unwrap()
        )),
        [[3, 0], [2, 0], [2, 0]]
    );
    assert!(frames(&folder, "parts") == frames(&folder, "whole"));

    fs::remove_file(folder.path("parts/f_0001.png")).unwrap();
    folder.write("parts/f_0002.png", &folder.read("parts/f_0002.png")[..99]);
    assert_eq!(frame_counts(&folder.json(&line("-o parts/f_####.png"))), [2, 5]);
    assert!(frames(&folder, "parts") == frames(&folder, "whole"));
    assert_eq!(frame_counts(&folder.json(&line("--julia 0.1 --range 2..4 -o parts/f_####.png"))), [3, 0]);
    folder.run("encode parts -o a.gif").assert(2, "different scenes");
    (0..3).for_each(|shard| {
        _ = folder.json(&line(&format!("--julia 0.1 --shard {shard}/3 -o parts/f_####.png")))
    });
    folder.json(&line("--julia 0.1 -o fresh/f_####.png"));
    assert!(
        frames(&folder, "parts") == frames(&folder, "fresh")
            && frames(&folder, "fresh") != frames(&folder, "whole")
    );

    folder.write("parts/f_0099.png", "not ours");
    folder
        .run(&line("--frames 2 --range 0..0 --time 1 -o parts/f_####.png"))
        .assert(0, "--time has no effect");
    assert_eq!(frames(&folder, "parts").len(), 8);
    assert_eq!(frame_counts(&folder.json(&line("--frames 3 -o parts/f_####.png"))), [3, 0]);
    assert_eq!(frames(&folder, "parts").len(), 4);
}

#[test]
fn a_series_leaves_the_frames_of_one_with_a_longer_name() {
    let folder = Folder::new();
    for (name, frames) in [("take2", 3), ("take0", 4), ("take", 2)] {
        folder.json(&format!("animate {SWEEP} {SMALL} --frames {frames} -o out/{name}##.png"));
    }
    assert_eq!(frames(&folder, "out").len(), 9);
    folder.run(&format!("animate {SWEEP} {SMALL} -o {}.png", "#".repeat(70_000))).assert(1, "cannot write");
}

#[test]
fn a_killed_run_goes_on_where_it_was_and_leaves_nothing_over() {
    let folder = Folder::new();
    let line = format!("animate {SWEEP} --size 96x64 --samples 4 --frames 60 -o a.gif");
    let mut run = folder.command(&line).spawn().unwrap();
    eventually("two frames", || folder.path(".a.gif.frames/02.png").exists().then_some(()));
    run.kill().unwrap();
    run.wait().unwrap();
    let [written, skipped] = frame_counts(&folder.json(&line));
    assert!(skipped >= 2 && written + skipped == 60 && folder.names() == ["a.gif"]);
    folder.json(&line.replace("a.gif", "b.gif"));
    assert!(folder.read("a.gif") == folder.read("b.gif"));
}

#[test]
fn videos_have_their_frames_their_rate_and_their_name_as_text() {
    let (folder, name) = (Folder::new(), r#"a"<b>*/ $(x)"#);
    let probe = |file: &str| -> Value {
        let entries = "stream=nb_read_frames,width,avg_frame_rate:format_tags=title";
        serde_json::from_str(
            &folder
                .tool(&format!("ffprobe -v error -count_frames -show_entries {entries} -of json ./{file}")),
        )
        .unwrap()
    };
    for (file, width) in [("-a:b.mp4", 34), ("a.WEBM", 34), ("a.gif", 33)] {
        folder.json(&format!(
            "animate {SWEEP} {SMALL} --size 33x24 --duration 0.5 --fps 10 --name '{name}' --output={file}"
        ));
        let found = probe(file);
        assert!(
            found["streams"][0]["nb_read_frames"] == "5"
                && found["streams"][0]["width"] == width
                && found["streams"][0]["avg_frame_rate"] == "10/1",
            "{found}"
        );
        assert!(file == "a.gif" || found["format"]["tags"]["title"] == name, "{found}");
    }
    assert_eq!(folder.names().len(), 3);

    folder.json(&format!("animate {SWEEP} {SMALL} --frames 7 --fps 5 -o out/f_##.png"));
    folder.json("encode out -o b.mp4");
    assert!(
        probe("b.mp4")["streams"][0]["nb_read_frames"] == "7"
            && probe("b.mp4")["streams"][0]["avg_frame_rate"] == "5/1"
    );
    ["out/f_03.png", "out/f_06.png"]
        .into_iter()
        .for_each(|frame| fs::remove_file(folder.path(frame)).unwrap());
    folder.run("encode out -o b.mp4").assert(2, "missing 2 frames: 3, 6");
}

#[test]
fn what_cannot_be_animated_is_refused_before_the_first_frame() {
    let folder = Folder::new();
    for (flags, words) in [
        ("--frames 0 -o f_#.png", "number of frames"),
        ("--shard 3/3 -o f_#.png", "numbered from 0"),
        ("--shard 0/2 -o a.mp4", "numbered files"),
        ("--range 900..901 -o f_#.png", "first frame"),
        ("--sweep q=0..1 -o f_#.png", "cannot animate `q`"),
        ("--sweep surface.roughness=0..2 -o f_#.png", "roughness"),
        ("--fps 60 -o a.gif", "GIF"),
        ("-o a.png", "f_####.png"),
        ("--size 9x9 -o m_#.stl", "meshes"),
        ("--depth d.pfm -o f_#.png", "d_####.pfm"),
        ("--backend gpu --depth d_#.pfm -o f_#.png", "--backend cpu"),
    ] {
        folder.run(&format!("animate {SWEEP} {flags}")).assert(2, words);
    }
    let without_ffmpeg =
        folder.command(&format!("animate {SWEEP} -o a.mp4")).env("PATH", "").output().unwrap();
    crate::program::Outcome::from(without_ffmpeg).assert(1, "needs ffmpeg");
    assert_eq!(folder.names(), [""; 0]);
}

#[test]
fn keys_past_the_end_are_not_reached_and_each_frame_has_its_depth() {
    let folder = Folder::new();
    let late_keys = r#"(timeline: (duration: 1, tracks: [(target: "w", keys: [(0, 0), (10, 1)])]))"#;
    for frames in [1, 3] {
        let line = format!(
            "animate '{late_keys}' --bounds -2,2 --frames {frames} {SMALL} --depth d_#.pfm -o f_#.png"
        );
        folder.run(&line).assert(0, "not reached");
    }
    folder.json(&format!("render --w 0.1 --bounds -2,2 {SMALL} --depth still.pfm -o still.png"));
    let depths = folder.depths("d_2.pfm");
    assert!(folder.picture("f_2.png") == folder.picture("still.png") && depths == folder.depths("still.pfm"));
    assert!(depths.iter().any(|depth| depth.is_finite()) && depths != folder.depths("d_0.pfm"));
}

#[test]
fn a_flag_replaces_its_track_and_a_sweep_may_have_decimal_commas() {
    let folder = Folder::new();
    let has_tracks = |flags: &str| {
        let outcome = folder.run(&format!("scene {flags}"));
        outcome.assert(0, "");
        outcome.stdout.contains("tracks")
    };
    folder.json("scene --sweep iterations=1..9 -o a.ron");
    assert!(
        has_tracks("a.ron") && !has_tracks("a.ron --iterations 77") && !has_tracks("tumble --rotate xw=5")
    );
    assert!(has_tracks("tumble --rotate yw=5"));
    let turned = folder.run("scene '(fractals: [(slice: (rotations: [(Xw, 1), (Yz, 2)]))])' --rotate xw=3");
    assert!(turned.stdout.contains("[(Xw, 3), (Yz, 2)]"), "{}", turned.stdout);
    let [comma, point] =
        ["0,5", "0.5"].map(|half| folder.run(&format!("scene --sweep exposure={half}..1")).stdout);
    assert!(comma == point && point.contains("0.5"));
}

#[test]
fn an_animated_glb_shows_one_frame_at_a_time() {
    let folder = Folder::new();
    folder.json(&format!("animate {BALL} --sweep w=0..1.2 --frames 4 --fps 2 --resolution 24 -o a.glb"));
    let glb = gltf::Gltf::from_slice(&folder.read("a.glb")).unwrap();
    let blob = |_: gltf::Buffer| glb.blob.as_deref();
    for (time, radius) in [(0.1, Some(1.0)), (0.6, Some(0.917)), (1.1, Some(0.6)), (1.6, None)] {
        let is_shown = |channel: &gltf::animation::Channel| {
            let (reader, mut scale) = (channel.reader(blob), 0.0);
            if let gltf::animation::util::ReadOutputs::Scales(scales) = reader.read_outputs().unwrap() {
                scale = reader
                    .read_inputs()
                    .unwrap()
                    .zip(scales)
                    .filter(|&(key, _)| key <= time)
                    .last()
                    .unwrap()
                    .1[0];
            }
            scale == 1.0
        };
        let shown: Vec<_> = glb.animations().next().unwrap().channels().filter(is_shown).collect();
        let meshes = shown
            .iter()
            .flat_map(|channel| channel.target().node().children())
            .map(|node| node.mesh().unwrap().primitives().next().unwrap());
        let found = meshes
            .map(|mesh| mesh.reader(blob).read_positions().unwrap().map(|[x, ..]| x).fold(0.0, f32::max))
            .next();
        assert!(
            shown.len() == 1 && (found.unwrap_or(0.0) - radius.unwrap_or(0.0)).abs() < 0.02,
            "{time}: {found:?}"
        );
    }
}

#[test]
fn every_png_and_glb_opens_again_as_its_scene() {
    let (folder, scene) = (Folder::new(), "tumble --time 2.5 --name Šupina --resolution 8");
    let expected = folder.run(&format!("scene {scene}")).stdout;
    folder.json(&format!("scene {scene} -o a.fractal.ron"));
    for line in [
        format!("render {scene} {SMALL} -o a.png"),
        format!("mesh {scene} -o a.glb"),
        format!("mesh {scene} -o a.gltf"),
        "orbit a.png --at 0 -o b.png".to_owned(),
    ] {
        folder.json(&line);
    }
    for file in ["a.fractal.ron", "a.png", "a.glb", "a.gltf", "b.png"] {
        assert_eq!(folder.run(&format!("scene {file}")).stdout, expected, "{file}");
    }
    folder.json(&format!("animate tumble --resolution 8 --frames 5 --range 1..1 {SMALL} -o f_#.png"));
    folder.json(&format!("render f_1.png {SMALL} -o again.png"));
    assert!(
        folder.picture("again.png") == folder.picture("f_1.png")
            && folder.picture("again.png") == folder.picture("a.png")
    );

    image::RgbImage::new(2, 2).save(folder.path("plain.png")).unwrap();
    folder.run("scene plain.png").assert(2, "carries no scene");
    folder.run("scene missing.ron").assert(2, "cannot read `missing.ron`");
    assert!(expected.contains("tracks"));
}

#[cfg(target_os = "linux")]
#[test]
fn memory_does_not_grow_with_the_frames() {
    let folder = Folder::new();
    let [few, many] = [4, 100].map(|frames| {
        folder
            .peak_bytes(&format!("animate {SWEEP} --frames {frames} --resolution 64 --threads 2 -o a.glb"))
            .0
    });
    assert!(many - few < 0.15 * folder.read("a.glb").len() as f64, "{few}, {many}");
}

#[cfg(feature = "plugin")]
#[test]
fn the_gpu_draws_each_frame_of_a_sequence_as_it_does_a_still() {
    let folder = Folder::new();
    folder.json(&format!("animate {SWEEP} {SMALL} --frames 3 --backend gpu -o f_#.png"));
    folder.json(&format!("render f_2.png {SMALL} --backend gpu -o still.png"));
    assert!(
        folder.picture("f_2.png") == folder.picture("still.png")
            && folder.picture("f_1.png") != folder.picture("still.png")
    );
}

#[test]
fn digits_and_hashes_in_names_are_told_from_frame_numbers() {
    let folder = Folder::new();
    for (name, place) in [("take2###.png", "d"), ("##_v2.png", "e")] {
        folder.json(&format!("animate {SWEEP} {SMALL} --frames 3 -o {place}/{name}"));
        assert_eq!(folder.json(&format!("encode {place} -o a.gif"))["frames"], 3);
    }
    folder.json(&format!("animate {SWEEP} {SMALL} --frames 2 -o take#2.gif"));
    assert!(folder.read("take#2.gif").starts_with(b"GIF"));
}

#[test]
fn a_video_says_what_it_had_to_change_and_labels_its_colours() {
    let folder = Folder::new();
    folder.run(&format!("animate {SWEEP} {SMALL} --size 33x24 --frames 2 -o a.mp4")).assert(0, "padded");
    let labels =
        folder.tool("ffprobe -v error -show_entries stream=color_space,color_primaries,color_transfer a.mp4");
    assert!(labels.matches("bt709").count() == 2 && labels.contains("iec61966-2-1"), "{labels}");
    folder.json(&format!("animate {SWEEP} {SMALL} --frames 2 --transparent -o f/#.png"));
    let outcome = folder.run("encode f -o a.mp4");
    outcome.assert(0, "flattened");
    assert!(!outcome.stderr.contains("padded"));
}

#[test]
fn a_frame_of_a_very_long_track_carries_only_its_moment() {
    let folder = Folder::new();
    let keys: String =
        (0..5000).map(|n| format!("({}, {}), ", f64::from(n) / 625.0, f64::from(n) / 1e4)).collect();
    folder.write("a.ron", format!(r#"(version: 1, timeline: (tracks: [(target: "w", keys: [{keys}])]))"#));
    folder.run(&format!("animate a.ron {SMALL} --frames 3 -o #.png")).assert(0, "only that moment");
    for line in ["1.png -o b.png", "a.ron --time 4 -o c.png"] {
        folder.json(&format!("render {line} {SMALL}"));
    }
    assert!(folder.read("1.png").len() < 4000 && folder.picture("1.png") != folder.picture("2.png"));
    assert!(
        folder.picture("1.png") == folder.picture("b.png")
            && folder.picture("1.png") == folder.picture("c.png")
    );
}

#[test]
fn a_version_within_a_nested_comment_is_not_the_files() {
    let scene = "scene '(/* old /* note */ version: 9 */ version: 1, name: \"kept\")'";
    assert!(Folder::new().json(scene)["scene"].as_str().unwrap().contains("kept"));
}
