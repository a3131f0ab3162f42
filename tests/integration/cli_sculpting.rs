//! Thickening, shapes, fillets and detail, which meshes, pictures and prints must agree about.

use std::f64::consts::PI;

use crate::program::Folder;

const BALL: f64 = 4.0 / 3.0 * PI;
/// It looks down the z axis at a square of side 4.
const VIEW: &str =
    "--eye 0,0,5 --look-at 0,0,0 --ortho 4 --size 101x101 --samples 1 --preview -o a.png --depth a.pfm";

fn depths(folder: &Folder, flags: &str) -> Vec<f32> {
    folder.json(&format!("render {flags} {VIEW}"));
    folder.depths("a.pfm")
}

#[test]
fn sculpted_balls_have_their_volumes_and_heights() {
    let (folder, rod) = (Folder::new(), |radius: f64, length: f64| PI * radius * radius * length);
    for (flags, volume, height) in [
        ("--thicken 0.3", BALL * 1.3f64.powi(3), 1.3),
        ("--add sphere:0,0,2,0.5", BALL * 1.125, 2.5),
        ("--subtract box:2,2,2,-2,-2,0", BALL / 2.0, 0.0),
        ("--intersect cylinder:0,0,-0.5,0,0,0.5,0.4", rod(0.4, 1.0), 0.5),
        ("--intersect capsule:-0.3,-0.4,0,0.3,0.4,0,0.3", rod(0.3, 1.0) + BALL * 0.027, 0.3),
        ("--subtract sphere:0,0,0,2 --add box:-0.5,-0.5,-0.5,0.5,0.5,0.25", 0.75, 0.25),
        ("--add sphere:0,0,0,1.5 --subtract box:2,2,2,-2,-2,0 --thicken 0.1", BALL * 3.375 / 2.0, 0.0),
    ] {
        // The second is a ball too, but goes the way of any other formula.
        for ball in ["--julia 0", "--formula z^5 --rotate xy=30"] {
            let flags = format!("{ball} {flags}");
            let meshed = folder.volume(&format!("{flags} --resolution 96"));
            assert!((meshed / volume - 1.0).abs() < 0.015, "{flags}: {meshed}, not {volume}");
            let seen = 5.0 - depths(&folder, &flags)[5100];
            assert!((seen - height).abs() < 0.005, "{flags}: {seen}, not {height}");
        }
    }
}

#[test]
fn a_set_with_no_volume_is_thickened_by_a_true_offset() {
    // The Julia set of −2 is the line from −2 to 2, where an estimate is far from the truth.
    let volume =
        Folder::new().volume("--julia -2 --iterations 20 --thicken 0.2 --bounds -2.4,2.4 --resolution 128");
    let capsule = PI * 0.04 * 4.0 + BALL * 0.008;
    assert!((volume / capsule - 1.0).abs() < 0.1, "{volume}, not {capsule}");
}

#[test]
fn a_blend_fills_a_join_and_rounds_an_edge_but_leaves_the_rest() {
    let folder = Folder::new();
    for (shape, sign) in [("--add sphere:1.2,0,0,0.6", 1.0), ("--subtract sphere:1.2,0,0,0.6", -1.0)] {
        let [sharp, round] =
            [0.0, 0.25].map(|blend| format!("--julia 0 {shape} --blend {blend} --bounds -2,2"));
        let change = sign
            * (folder.volume(&format!("{round} --resolution 96"))
                - folder.volume(&format!("{sharp} --resolution 96")));
        assert!((0.01..0.15).contains(&change), "{shape}: {change}");
        let [sharp, round] = [sharp, round].map(|flags| depths(&folder, &flags)[5090]);
        assert!((sharp - round).abs() < 2e-3, "{shape}: {sharp} and {round}");
    }
    folder.run("mesh --julia 0 --blend 0.1 --dry-run --resolution 8").assert(0, "the blend has no effect");
}

#[test]
fn detail_is_in_pixels_or_in_cells_and_is_not_in_prints() {
    let folder = Folder::new();
    for ball in ["--julia 0 --bounds -1.6,1.6", "--formula z^3 --bounds -1.6,1.6"] {
        let pixels = (4.0 - depths(&folder, &format!("{ball} --detail 3"))[5100]) * 101.0 / 4.0;
        let cells =
            ((folder.volume(&format!("{ball} --detail 2 --resolution 64")) / BALL).cbrt() - 1.0) / 0.05;
        assert!((pixels - 3.0).abs() < 0.4 && (cells - 2.0).abs() < 0.5, "{ball}: {pixels} and {cells}");
    }
    let print =
        "--julia 0 --bounds -1.6,1.6 --resolution 48 --print --size-mm 20 --subtract box:2,2,2,-2,-2,0";
    let volume = folder.volume(print);
    assert!((volume / (BALL * 500.0) - 1.0).abs() < 0.03, "{volume}");
    assert_eq!(folder.volume(&format!("{print} --detail 2")), volume);
}

#[test]
fn detail_calms_a_mesh_and_keeps_it_closed() {
    let folder = Folder::new();
    let [rough, calm] = [0, 1]
        .map(|detail| folder.json(&format!("mesh reference --resolution 96 --detail {detail} --dry-run")));
    assert_eq!((&rough["closed"], &calm["closed"]), (&true.into(), &true.into()));
    // By Euler's formula. A ridge that is thinner than a cell is a row of them.
    let holes = |mesh: &serde_json::Value| {
        mesh["triangles"].as_i64().unwrap() / 4 - mesh["vertices"].as_i64().unwrap() / 2 + 1
    };
    assert!(holes(&rough) > 50 && holes(&calm) < 10, "{rough} and {calm}");
}

#[test]
fn detail_takes_the_teeth_out_of_edges_that_run_across_the_cells() {
    let folder = Folder::new();
    let notched = "--formula 'x′ = 3max(abs(x), max(abs(y), abs(z))); y′ = 0; z′ = 0; w′ = 0' --iterations 1 --bounds -1.3,1.3";
    let [rough, calm] = [0, 1].map(|detail| {
        let flags =
            format!("{notched} --rotate xy=25 --rotate yz=35 --subtract sphere:0,0,1,0.6 --detail {detail}");
        folder.json(&format!("mesh {flags} --resolution 48 --cut 0,-1,0,0.5 -o a.stl"));
        let triangles = crate::stl::stl_triangles(&folder.read("a.stl"));
        assert!(
            crate::stl::is_closed(&triangles) && triangles.concat().iter().all(|corner| corner.y > -0.5001)
        );
        let mut normals = std::collections::HashMap::new();
        for &[a, b, c] in triangles.iter().filter(|corners| corners.iter().all(|corner| corner.y > -0.4)) {
            for middle in [a + b, b + c, c + a] {
                normals
                    .entry(middle.to_array().map(f32::to_bits))
                    .or_insert(Vec::new())
                    .push((b - a).cross(c - a));
            }
        }
        normals.values().filter(|both| both[0].angle_between(both[both.len() - 1]) > 0.9).count()
    });
    assert!(rough > 150 && calm < rough / 10, "{rough} and {calm} sharp folds");
}

#[test]
fn sculpting_is_stored_keyed_and_in_every_mode() {
    let folder = Folder::new();
    folder.json("scene --julia 0 --thicken 0.1 --subtract box:2,2,2,-2,-2,0 -o half.fractal.ron");
    let stored = folder.volume("half.fractal.ron --intersect box:0,-2,-2,2,2,2 --resolution 64");
    assert!((stored / (BALL * 1.331 / 4.0) - 1.0).abs() < 0.02, "{stored}");
    for mode in ["mesh", "wireframe", "vertices", "points"] {
        let nearest =
            depths(&folder, &format!("half.fractal.ron --mode {mode}")).into_iter().fold(9.0, f32::min);
        assert!((nearest - 5.0).abs() < 0.05, "{mode}: {nearest}");
    }
    // Fitted bounds hold the shape wherever it goes.
    let moving = r#"'(version: 1, fractals: [(c: 0, slice: (shapes: [(operation: add, kind: sphere, radius: 0.5)]))],
        timeline: (duration: 1, tracks: [(target: "shape.0.center", keys: [(0, 0), (1, (0, 0, 3))])]))'"#;
    assert!((depths(&folder, &format!("{moving} --time 0.9"))[5100] - 1.8).abs() < 0.01);
    folder.run("histogram half.fractal.ron").assert(0, "thickening and shapes have no effect");
}

#[test]
fn bad_sculpting_is_refused_by_its_cause() {
    let (folder, shapes) = (Folder::new(), "(operation: Add, kind: Sphere, radius: 1),".repeat(65_537));
    folder.write("many.ron", format!("(version: 1, fractals: [(slice: (shapes: [{shapes}]))])"));
    for (flags, cause) in [
        ("--detail -1", "the detail"),
        ("--thicken -0.1", "thicken"),
        ("--add sphere:0,0,0,0", "no size"),
        ("--add sphere:0,0,0,-1", "radius"),
        ("--subtract box:0,0,0,1,0,1", "no size"),
        ("--intersect cylinder:1,1,1,1,1,1,2", "no size"),
        ("--add capsule:0,0,0,1", "7 numbers"),
        ("--add shpere:0,0,0,1", "sphere"),
        ("many.ron", "the number of shapes"),
    ] {
        folder.run(&format!("mesh {flags} --dry-run")).assert(2, cause);
    }
}
