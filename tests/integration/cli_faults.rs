//! Death and a full disk in the middle of a write, and input past the limits with little memory.

use crate::program::Folder;

/// The system kills a process as it writes a file past 8 KiB.
const KILLED: &str = "ulimit -f 8";
/// With that signal ignored, the write fails as on a full disk.
const FULL_DISK: &str = "trap '' XFSZ; ulimit -f 8";

/// Each kind of write, and the file that it makes.
fn writes(folder: &Folder) -> Vec<(String, String)> {
    let picture = "forge --size 320x240 --samples 1 --preview";
    folder.json(&format!("animate {picture} --sweep xw=0..90 --frames 6 -o frames/#.png"));
    (0..2).for_each(|n| _ = folder.json(&format!("render {picture} --shard {n}/2 -o frames/{n}.exr")));
    let kinds = [
        ("mesh --resolution 24 -o".to_owned(), "glb gltf stl obj ply 3mf x3d wrl h"),
        ("mesh --resolution 24 --triangles 300 --bake 128 --collider 50 -o".to_owned(), "glb"),
        (format!("render {picture} -o"), "png jpg bmp exr"),
        (format!("render {picture} --passes normal,depth -o"), "exr"),
        (format!("render {picture} --shard 0/2 -o"), "exr"),
        ("merge frames/0.exr frames/1.exr -o".to_owned(), "png"),
        (
            "render --size 64x48 --samples 1 --transparent --cut 1,0,0,-9 -o frames/blank.png --depth"
                .to_owned(),
            "pfm",
        ),
        ("encode frames/#.png -o".to_owned(), "gif mp4 webm"),
        ("animate --julia 0 --sweep w=0..0.5 --resolution 3 --frames 12 -o".to_owned(), "GLB"),
        ("orbit --at 0 --to 1 -o".to_owned(), "csv png"),
        (format!("scene --name {} -o", "long".repeat(3000)), "ron"),
    ];
    let of_kind = |(line, extensions): (String, &'static str)| {
        extensions
            .split(' ')
            .map(move |extension| (format!("{line} a.{extension}"), format!("a.{extension}")))
    };
    kinds.into_iter().flat_map(of_kind).collect()
}

#[test]
fn a_kill_or_a_full_disk_leaves_the_old_file_and_the_next_run_tidies_up() {
    let folder = Folder::new();
    for (line, file) in writes(&folder) {
        folder.write(&file, "precious");
        let full = folder.run_under(FULL_DISK, &line);
        assert!(full.code == Some(1) && full.stderr.contains("too large"), "{file}: {}", full.stderr);
        assert!(
            !full.stderr.contains("Zip") && !full.stderr.contains("i/o error"),
            "{file}: {}",
            full.stderr
        );
        let killed = folder.run_under(KILLED, &line);
        // For a video it is ffmpeg that dies.
        assert!(killed.code.is_none() || killed.stderr.contains("SIGXFSZ"), "{file}: {}", killed.stderr);
        assert!(folder.read(&file) == b"precious", "{file}");
        assert!(
            killed.code.is_some() || folder.names().iter().any(|name| name.ends_with(".partial")),
            "{file}"
        );

        folder.json(&line);
        assert!(
            folder.read(&file).len() > 8192 && folder.names() == [&file, "frames"],
            "{:?}",
            folder.names()
        );
        std::fs::remove_file(folder.path(&file)).unwrap();
    }
}

#[test]
fn input_past_a_limit_is_refused_within_two_gigabytes() {
    let folder = Folder::new();
    let scene = |name: &str, before: &str, member: &dyn Fn(usize) -> String, count: usize, after: &str| {
        folder.write(name, format!("({before}{}{after})", (0..count).map(member).collect::<String>()));
    };
    scene("fractals.ron", "fractals: [", &|_| "(), ".into(), 4097, "]");
    scene("list.ron", "fractals: [", &|_| "(), ".into(), 1_000_000, "]");
    scene("lights.ron", "stage: (lights: [", &|_| "(source: Point(0, 0, 1)), ".into(), 257, "])");
    scene("turns.ron", "fractals: [(slice: (rotations: [", &|_| "(Xw, 1), ".into(), 65, "]))]");
    scene("cuts.ron", "fractals: [(slice: (cuts: [", &|_| "(normal: (0, 0, 1)), ".into(), 17, "]))]");
    scene("parameters.ron", "fractals: [(parameters: {", &|n| format!("\"p{n}\": 1, "), 65, "})]");
    scene(
        "tracks.ron",
        "timeline: (tracks: [",
        &|n| format!("(target: \"w\", fractal: {n}, keys: []), "),
        16_385,
        "])",
    );
    scene(
        "keys.ron",
        "timeline: (tracks: [(target: \"w\", keys: [",
        &|n| format!("({n}, 0), "),
        100_001,
        "])])",
    );
    scene("mirrors.ron", "fractals: [", &|_| "(surface: (mirror: (png: \"\"))), ".into(), 33, "]");
    let ball = |_| "(operation: Add, kind: Sphere, radius: 1), ".into();
    scene("shapes.ron", "fractals: [(slice: (shapes: [", &ball, 65_537, "]))]");
    scene("bookmarks.ron", "bookmarks: [", &|_| "(eye: (0, 0, 1), look_at: (0, 0, 0)), ".into(), 257, "]");
    scene("markers.ron", "timeline: (markers: [", &|_| "(name: \"\", time: 0), ".into(), 16_385, "])");
    folder.write("points.csv", "0,0,0\n".repeat(1_000_001));
    folder.write("loop.pov", "#while (1) #declare A = 1; #end");
    folder.write("wide.hdr", "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 8193 +X 16384\n");
    for (name, megabytes) in
        [("ron", 129), ("pov", 129), ("fract", 129), ("csv", 101), ("ply", 1025), ("map", 2)]
    {
        std::fs::File::create(folder.path(&format!("long.{name}")))
            .unwrap()
            .set_len(megabytes << 20)
            .unwrap();
    }
    let calls: String = (1..20).map(|n| format!("fn f{n}(q)=f{0}(q)*f{0}(q+1);", n - 1)).collect();
    let (long, deep, before) = ("z+".repeat(5001), "(".repeat(65), folder.names());
    for (line, words) in [
        ("scene fractals.ron", "4096"),
        ("scene list.ron", "at most"),
        ("scene lights.ron", "lights must be from 0 to 256"),
        ("scene turns.ron", "rotations must be from 0 to 64"),
        ("scene cuts.ron", "cuts must be from 0 to 16"),
        ("scene parameters.ron", "parameters must be from 0 to 64"),
        ("scene tracks.ron", "tracks must be from 0 to 16384"),
        ("scene keys.ron", "100000"),
        ("scene mirrors.ron", "mirrored pictures must be from 0 to 32"),
        ("scene long.ron", "128 MB"),
        ("scene shapes.ron", "shapes must be from 0 to 65536"),
        ("scene bookmarks.ron", "bookmarks must be from 0 to 256"),
        ("scene markers.ron", "markers must be from 0 to 16384"),
        ("scene long.pov", "128 MB"),
        ("scene long.fract", "128 MB"),
        ("scene loop.pov", "loop"),
        ("scene --environment wide.hdr", "16384x8192"),
        (&format!("scene #scene={}", "A".repeat(64_001)), "64000"),
        (&format!("scene --formula 'fn f0(q)=q;{calls}f19(z)'"), "10000 terms"),
        ("probe --points-file points.csv", "1000000"),
        ("probe --points-file long.csv", "100 MB"),
        ("mesh --bake 16384 -o a.glb", "8192"),
        ("render --detail 1001 -o a.png", "1000"),
        ("render --bounces 257 -o a.png", "256"),
        ("convert long.ply -o a.stl", "1024 MB"),
        ("scene --palette long.map", "1 MB"),
        ("scene --mirror /dev/zero", "not an ordinary file"),
        (&format!("scene --formula {long}c"), "10000"),
        (&format!("scene --formula {deep}z"), "64"),
        ("mesh --resolution 4097 -o a.stl", "4096"),
        ("mesh --resolution 3000 --normals flat -o a.stl", "50000000 triangles"),
        ("mesh --iterations 100001 -o a.stl", "100000"),
        ("mesh --bounds -2e6,2e6 -o a.stl", "1000000"),
        ("mesh --lods 9 -o a.glb", "from 1 to 8"),
        ("mesh --mode points --points 2000001 -o a.ply", "2000000"),
        ("mesh --print --wall-mm 2 --resolution 641 -o a.stl", "640"),
        ("render --size 32769x1 -o a.png", "32768"),
        ("render --size 20000x20000 -o a.png", "150000000"),
        ("render --samples 65537 -o a.png", "65536"),
        ("render --reflections 9 -o a.png", "from 0 to 8"),
        ("render --method step --steps 1000001 -o a.png", "1000000"),
        ("animate tumble --frames 1000001 -o a.gif", "1000000"),
        ("animate tumble --fps 1001 -o a.mp4", "1000"),
        ("animate tumble --size 16385x2 -o a.mp4", "16384"),
        ("dimension --space 4 --sizes 0.0001,0.00001", "limit"),
        ("histogram --lattice 100000", "limit"),
        ("histogram --bins 100001", "100000"),
        ("orbit --at 0 --to 1 --points 100001", "100000"),
        ("explore --count 401 -o finds", "400"),
    ] {
        folder.run_under("ulimit -v 2000000", &format!("{line} --threads 2")).assert(2, words);
    }
    assert_eq!(folder.names(), before);
}
