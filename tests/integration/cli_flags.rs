//! Every flag of every command changes what comes out, or is spoken of.

use std::collections::HashMap;

use rayon::prelude::*;

use crate::program::{Folder, Outcome};

/// A value for each flag, unlike those of the commands below. A command's own come first.
const VALUES: &str = "
    orbit --points 7 --to 0.5|orbit --bailout 0.5|dimension --method correlation|dimension --space 2|histogram --space 2|plane --coloring angle|
    plane --size 10|explore --kind mutations|probe --at 0.3,0.2,1|
    --add sphere:0.6,0.6,0.3,0.6|--algebra bicomplex|--aperture 0.3|--at 0.2,0.3|--backend cpu|--background #ff0000|--bailout 1.1|
    --bins 3|--bisections 1|--blend 0.4|--bounds -0.7,0.8|--bump 0.8|--color #ff0000|--color-scale 3|--coloring normal|--count 2|
    --cut 1,0,1,0|--depth d#.pfm|--detail 1|--displacement 0.1|--drain-mm 16 --print --wall-mm 12|--dry-run|--duration 0.1|
    --emission 1|--escape length|--exposure 1|--eye 1,4,4|--far 4|--flat-base --print|--floor|--focus 2|--formula z^3+c|
    --fov 50|--fps 10|--frames 3|--hold i|--inside #ff0000|--intersect sphere:0,0,0,0.6|--iterations 2|--julia 0.3,0.2|
    --lacunarity 3|--lattice 5|--light 1,1,0|--lods 2|--look-at 0.3,0,0|--loop|--mandelbrot|--metallic 1|--method step|
    --mirror mirror.png|--mirrored|--mode vertices|--model model.ply|--name other|--near 6.5|--no-floor|--no-occlusion|
    --noise-frequency 7|--noise-seed 4|--normals flat|--octaves 2|--only 1|--ortho 3|--palette #ff0000,#0000ff|--param p=3|
    --pattern rings|--persistence 0.9|--point-light 2,2,2|--points 90|--points-file points.csv|--power 2|--preview|--print|
    --range 1..1|--refine|--reflections 0|--resolution 9|--rotate xw=40|--roughness 0.9|--samples 2|--seed 5|--shard 1/2|
    --size 10x9|--size-mm 30 --print|--sizes 0.5,0.3|--sky 2|--softness 30|--steps 9|--subsamples 3|--subtract sphere:0.4,0.2,0.6,0.7|
    --surface wood|--sweep xw=0..40|--thicken 0.1|--thin-mm 30 --print|--time 0.7|--to 0.5|--transparent|--triangles 40|--up 1,0,0|
    --bake 128 --triangles 60|--collider 20|--scale 3|--pivot base|--no-camera|
    --bounces 0|--environment #ff0000|--environment-intensity 2|--environment-turn 90|--fog 0.3|--fog-color #ff0000|--fog-shafts 0|
    --glow 2|--glow-color #ff0000|--projection fisheye|--separation 1|--shutter 1|--stereo anaglyph|--absorption #ff0000|--ior 2|
    --transmission 1|--passes normal|--time-limit 1e-9|
    --w 0.3|--wall-mm 12 --print|--window -1,0,-1,0|--x-matrix 0,0,1 --y-matrix 0;0,2|--y-matrix 0;0,2 --x-matrix 0,0,1";
/// They say how the work is done or reported. `--repeat` changes only a time, and the GPU has tests of its own.
const OF_THE_MANNER: &str = "--help --json --quiet --threads --output --repeat --backend --resume";

const SCENE: &str = r#"(version: 1, fractals: [(c: (-0.5, 0.4, 0.3, 0.1), iterations: 5, slice: (w: 0.1))], stage: (floor: ()))"#;
/// Each is tried with every flag. No file carries its scene, which any flag would change.
const COMMANDS: [&str; 23] = [
    "mesh a.ron --resolution 12 -o out.stl",
    "mesh a.ron --resolution 12 -o out.ply",
    "mesh a.ron --resolution 12 --print -o out.3mf",
    "mesh a.ron --resolution 12 --surface marble -o out.x3d",
    "mesh a.ron --resolution 12 --dry-run",
    "mesh a.ron --mode points --points 200 -o out.ply",
    "render a.ron --size 24x18 --samples 3 -o out.bmp",
    "render a.ron --size 24x18 --samples 3 --preview --surface marble -o out.bmp",
    "render a.ron --size 24x18 --samples 3 --mode mesh --resolution 12 --transparent -o out.exr",
    "render a.ron --size 24x18 --samples 3 --method path --environment mirror.png -o out.exr",
    "animate a.ron --size 24x18 --samples 3 --sweep w=0..0.2 --frames 2 -o out.gif",
    "animate a.ron --resolution 12 --sweep w=0..0.2 --frames 2 -o out#.obj",
    "plane a.ron --size 24 -o out.bmp",
    "plane a.ron --size 24 --window -2,2,-2,2 -o out.stl",
    "dimension a.ron --sizes 0.4,0.2",
    "dimension a.ron --sizes 0.8,0.6 --space 4",
    "orbit a.ron --at 0.7,0.3,0.2,0.1",
    "probe a.ron --at 0.7,0.6,0.9 --at 0.1,0,0.1 --at 0,-1.2,0",
    "histogram a.ron --lattice 6",
    "scene a.ron",
    "convert model.ply -o out.obj",
    "explore a.ron --count 1 --kind constants -o .",
    "encode frames -o out.gif",
];

/// What it prints but for times, and the files that it writes.
fn run(inputs: &Folder, line: &str) -> (Outcome, Vec<Vec<u8>>) {
    let folder = Folder::new();
    let mut words: Vec<_> = line.split(' ').map(str::to_owned).collect();
    for word in words.iter_mut().filter(|word| inputs.names().contains(word)) {
        *word = format!("'{}'", inputs.path(word).display());
    }
    let mut outcome = folder.run(&(words.join(" ") + " --json"));
    if let Ok(serde_json::Value::Object(mut report)) = serde_json::from_str(&outcome.stdout) {
        report.retain(|key, _| !key.contains("second"));
        outcome.stdout = format!("{report:?}");
    }
    (
        outcome,
        folder
            .names()
            .iter()
            .filter(|name| folder.path(name).is_file())
            .map(|name| folder.read(name))
            .collect(),
    )
}

#[test]
fn every_flag_changes_the_output_or_is_spoken_of() {
    let inputs = Folder::new();
    inputs.write("a.ron", SCENE);
    inputs.write("points.csv", "1,1,1");
    for line in [
        "mesh --resolution 8 -o model.ply",
        "plane --size 8 -o mirror.png",
        "animate tide --frames 2 --size 8x8 -o frames/#.png",
    ] {
        inputs.json(line);
    }
    let listed: HashMap<_, _> =
        include_str!("../flags.txt").lines().filter_map(|line| line.split_once(": ")).collect();
    let silent = COMMANDS.par_iter().flat_map_iter(|&base| {
        let (command, (usual, files)) = (base.split(' ').next().unwrap(), run(&inputs, base));
        assert_eq!(usual.code, Some(0), "{base}: {}", usual.stderr);
        let inputs = &inputs;
        let flags = listed[command]
            .split(' ')
            .filter(|flag| flag.starts_with("--") && !OF_THE_MANNER.split(' ').any(|it| it == *flag));
        flags.filter_map(move |flag| {
            let values =
                VALUES.split('|').map(|value| value.trim().strip_prefix(command).unwrap_or(value).trim());
            let value = values.into_iter().find(|it| it.split(' ').next() == Some(flag)).expect(flag);
            // The scene has a floor, so that both flags of it have something to change.
            let base = if flag == "--floor" { &format!("{base} --no-floor") } else { base };
            let (before, files) =
                if flag == "--floor" { &run(inputs, base) } else { &(usual.clone(), files.clone()) };
            let (after, written) = run(inputs, &format!("{base} {value}"));
            assert!(matches!(after.code, Some(0 | 2)), "{base} {value}: {}", after.stderr);
            let is_spoken_of =
                after.stderr.contains(flag) || after.stderr.lines().any(|line| !before.stderr.contains(line));
            (after.stdout == before.stdout && written == *files && !is_spoken_of && !base.contains(value))
                .then(|| format!("{base} {value}"))
        })
    });
    assert_eq!(silent.collect::<Vec<_>>(), [""; 0]);
    // The viewer opens what `scene` would write, and the rest have only flags of the manner.
    assert!(listed["view"].split(' ').all(|flag| listed["scene"].split(' ').any(|it| it == flag)));
    let is_tried = |command: &&str| COMMANDS.iter().any(|base| base.starts_with(command));
    assert_eq!(
        listed.into_keys().filter(|command| !is_tried(command)).count(),
        ["view", "list", "merge", "completions"].len()
    );
}

#[test]
fn a_flag_that_cannot_act_is_told_why_and_one_that_can_is_not() {
    let folder = Folder::new();
    for (line, note) in [
        ("mesh --mode wireframe -o a.stl", "--mode"),
        ("plane julia --cut 1,0,0,0 --size 8 -o a.png", "--cut has no effect"),
        ("plane sails --bounds -1,1 --size 8 -o a.png", "--window"),
        ("render --mode mesh --method step --size 8x8 -o a.png", "--method has no effect"),
        ("scene --mode points --resolution 9", "--resolution has no effect"),
        (
            "render --julia 0 --octaves 2 --noise-seed 1 --size 8x8 -o a.png",
            "--noise-seed and --octaves have no",
        ),
        ("mesh --print --normals flat --resolution 9 -o a.glb", "--normals has no effect"),
        ("render --focus 2 --size 8x8 -o a.png", "--aperture"),
        (
            "scene --palette #000000,#111111,#222222,#333333,#444444,#555555,#666666,#777777,#888888",
            "these 9",
        ),
        ("scene --formula x′=x^2 --algebra bicomplex", "--algebra has no effect"),
        ("orbit --at 0 --formula 'x′ = x^2\n- y^2'", "begins with a sign"),
    ] {
        folder.run(line).assert(0, note);
    }
    let used = "render --julia 0 --bump 0.2 --octaves 2 --aperture 0.1 --focus 4 --softness 9 --name a --size 8x8 -o a.png";
    assert_eq!(folder.run(used).stderr, "");
}
