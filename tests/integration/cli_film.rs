//! Renders that are stopped, resumed and shared out, and their passes.

use crate::program::{BALL, Folder};

/// With tiles and bands that are cut short, and enough samples for calm blocks to be left out.
const PATH: &str =
    "render julia --size 134x50 --method path --floor --passes depth,normal,position,albedo,id";

#[test]
fn a_picture_is_the_same_however_it_is_threaded_resumed_or_shared_out() {
    let folder = Folder::new();
    let moving = "render tumble --size 40x36 --shutter 8 --fog 0.1 --glow 1";
    for (n, (line, kind)) in [(PATH, "exr"), (moving, "png")].into_iter().enumerate() {
        let name = |name: &str| format!("{name}{n}.{kind}");
        folder.json(&format!("{line} --samples 24 --threads 1 -o {}", name("whole")));
        for samples in [1, 19, 24] {
            let report = folder
                .json(&format!("{line} --samples {samples} --threads 3 --resume -o {}", name("resumed")));
            assert_eq!(report["samples"], samples);
        }
        for share in 0..3 {
            folder.json(&format!("{line} --samples 24 --shard {share}/3 -o {share}.exr"));
        }
        folder.json(&format!("merge 2.exr 0.exr 1.exr -o {}", name("merged")));
        let [whole, resumed, merged] = ["whole", "resumed", "merged"].map(|it| folder.read(&name(it)));
        assert!(resumed == whole, "{line}");
        assert!(merged == whole, "{line}");
    }
    let films: Vec<_> = folder.names().into_iter().filter(|name| name.ends_with("film")).collect();
    assert_eq!(films, ["resumed0.exr.film", "resumed1.png.film"]);
}

#[test]
fn a_time_limit_leaves_a_film_that_goes_on_to_the_same_picture() {
    let folder = Folder::new();
    let reached =
        folder.json(&format!("{PATH} --time-limit 0.2 --resume -o a.exr"))["samples"].as_u64().unwrap();
    assert!(reached >= 1);
    let more = format!("{PATH} --samples {}", 2 * reached + 2);
    folder.json(&format!("{more} --resume -o a.exr"));
    folder.json(&format!("{more} -o b.exr"));
    assert!(folder.read("a.exr") == folder.read("b.exr"));
}

#[cfg(unix)]
#[test]
fn a_killed_render_has_left_a_picture_and_a_film() {
    let (folder, line) = (Folder::new(), "render julia --size 320x200 --method path --threads 1 -o a.png");
    let mut child = folder.command(&format!("{line} --samples 65536")).spawn().unwrap();
    crate::program::eventually("a preview", || folder.path("a.png.preview.png").exists().then_some(()));
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(folder.picture("a.png.preview.png").dimensions(), (320, 200));
    folder.run(&format!("{line} --samples 1 --resume")).assert(0, "the film already had");
    assert_eq!(folder.names(), ["a.png", "a.png.film"]);
}

#[test]
fn a_film_or_a_share_of_something_else_is_refused_by_name() {
    let (folder, line) = (Folder::new(), "render julia --size 16x48 --samples 2");
    folder.json(&format!("{line} --resume -o a.png"));
    let film = folder.read("a.png.film");
    folder.run(&format!("{line} --w 0.1 --resume -o a.png")).assert(2, "another scene");
    folder.json(&format!("{line} --w 0.1 -o a.png"));
    assert_eq!(folder.read("a.png.film"), film);
    let mut changed = film.clone();
    changed[100] ^= 1;
    for damaged in [&film[..film.len() / 2], &changed, &[]] {
        folder.write("a.png.film", damaged);
        folder.run(&format!("{line} --resume -o a.png")).assert(2, "damaged");
    }
    for flags in ["--shard 0/3 -o 0.exr", "--shard 1/3 --w 0.1 -o 1.exr", "-o plain.exr"] {
        folder.json(&format!("{line} {flags}"));
    }
    for (line, words) in [
        ("merge 0.exr -o b.png", "1/3, 2/3"),
        ("merge 0.exr 1.exr -o b.png", "not of the same picture"),
        ("merge 0.exr 0.exr -o b.png", "and so is"),
        ("merge plain.exr -o b.png", "--shard"),
        ("merge a.png -o b.png", "a.png"),
        ("render --shard 0/2 -o b.png", ".exr"),
        ("render --shard 2/2 -o b.exr", "numbered from 0"),
        ("render --passes id -o b.png", ".exr"),
        ("render --passes colour -o b.exr", "albedo"),
        ("render --time-limit 0 -o b.png", "above 0"),
    ] {
        folder.run(line).assert(2, words);
    }
    assert!(!folder.path("b.png").exists());
}

#[test]
fn passes_hold_what_is_in_each_pixel() {
    let folder = Folder::new();
    let view = "--eye 0,0,5 --look-at 0,0,0 --ortho 3 --size 15x15 --color #ff8000";
    for method in ["path", "distance"] {
        folder.json(&format!(
            "render {BALL} {view} --method {method} --passes id,albedo,position,normal,depth -o a.exr"
        ));
        let channels = folder.channels("a.exr");
        assert_eq!(channels.len(), 15);
        // At x = 0.6.
        for (name, on_the_ball, in_a_corner) in [
            ("depth.Z", 4.2, f32::INFINITY),
            ("normal.X", 0.6, 0.0),
            ("normal.Y", 0.0, 0.0),
            ("position.X", 0.6, 0.0),
            ("position.Z", 0.8, 0.0),
            ("albedo.G", 0.216, 0.0),
            ("id.X", 1.0, 0.0),
            ("A", 1.0, 1.0),
        ] {
            let found = [channels[name][7 * 15 + 10], channels[name][0]];
            assert!((found[0] - on_the_ball).abs() < 0.02 && found[1] == in_a_corner, "{name}: {found:?}");
        }
    }
}
