//! `mesh` and `list` when all goes well.

use glam::Vec3;
use serde_json::Value;

use crate::program::{BALL, Folder};
use crate::stl::{is_closed, stl_triangles};

fn volume(report: &Value) -> f64 {
    report["volume"].as_f64().unwrap()
}

#[test]
fn every_preset_is_closed_through_stl() {
    let folder = Folder::new();
    let as_meshes =
        folder.listed("presets").into_iter().map(|preset| preset + " --mode mesh --resolution 64");
    for preset in as_meshes.chain(["stardust --points 2000".to_owned()]) {
        let report = folder.json(&format!("mesh {preset} -o model.stl"));
        let triangles = stl_triangles(&folder.read("model.stl"));
        assert!(
            report["closed"] == true && report["triangles"] == triangles.len() && volume(&report) > 0.0,
            "{preset}"
        );
        assert!(is_closed(&triangles), "{preset}");
    }
}

#[test]
fn a_glb_holds_the_same_triangles_as_an_stl() {
    let folder = Folder::new();
    let report = folder.json(&format!("mesh {BALL} --resolution 48 -o new/folder/ball.GLB"));
    folder.json(&format!("mesh {BALL} --resolution 48 -o ball.stl"));
    for key in ["triangles", "vertices", "volume", "area", "seconds"] {
        assert!(report[key].as_f64().unwrap() > 0.0, "{key}");
    }
    assert!(report["simd"].is_string() && (volume(&report) / 4.19 - 1.0).abs() < 0.01);

    let glb = gltf::Gltf::from_slice(&folder.read("new/folder/ball.GLB")).unwrap();
    let primitive = glb.meshes().next().unwrap().primitives().next().unwrap();
    let reader = primitive.reader(|_| glb.blob.as_deref());
    let positions: Vec<_> = reader.read_positions().unwrap().map(Vec3::from).collect();
    let corners: Vec<_> =
        reader.read_indices().unwrap().into_u32().map(|vertex| positions[vertex as usize]).collect();
    assert_eq!(corners, stl_triangles(&folder.read("ball.stl")).as_flattened());
    assert!(
        reader.read_normals().unwrap().zip(&positions).all(|(normal, point)| point.dot(normal.into()) > 0.98)
    );
    assert_eq!(positions.into_iter().reduce(Vec3::max).unwrap().to_array(), primitive.bounding_box().max);
}

#[test]
fn different_spellings_write_the_same_bytes() {
    let folder = Folder::new();
    let bytes = |flags: &str| {
        folder.json(&format!("mesh --resolution 32 -o model.stl {flags}"));
        folder.read("model.stl")
    };
    for (one, other) in [
        ("--julia -0.2,0.6,0.2,0.2", "--julia '(−0.2, 0.6, 0.2, 0.2)'"),
        ("--julia -0.2,0.6", "--julia=-0.2+0.6i"),
        ("--w 0.5", "--w 0,5"),
        ("--w 0", "--julia -0.08,0,-0.8,-0.03 --iterations 12 --bailout 2 --formula 'Z² + C'"),
        ("--algebra bicomplex", "--algebra Davenport"),
        ("--formula power --param p=3", "--formula z^P+c --param P=3"),
        ("--formula -z^2+c --threads 1", "--formula c-z*z --threads 3"),
        ("--bounds -1,1", "--bounds -1,-1,-1,1,1,1"),
        ("", "julia"),
        ("reference --w -0.1", "--w -0.1 --repeat 2"),
    ] {
        assert!(bytes(one) == bytes(other), "{one} and {other} differ");
    }
    let plain = bytes("--w 0");
    for flags in [
        "--w 0.1",
        "--hold i",
        "--rotate xw=-30",
        "--mandelbrot",
        "--escape length",
        "--cut -1,0,0,0",
        "--bisections 2",
    ] {
        assert!(bytes(flags) != plain, "{flags} changed nothing");
    }
}

#[test]
fn listed_formulas_can_be_pasted_back() {
    let folder = Folder::new();
    let listing = folder.run("list formulas").stdout;
    let rows: Vec<_> = listing.lines().map(|line| line.split_once(' ').unwrap()).collect();
    assert_eq!(rows.iter().map(|row| row.0).collect::<Vec<_>>(), folder.listed("formulas"));
    for (name, text) in rows {
        let report = |formula: &str| {
            let output = folder
                .command("mesh --iterations 3 --resolution 24 --detail 1 --dry-run --json --formula")
                .arg(formula)
                .output();
            volume(&serde_json::from_slice(&output.unwrap().stdout).unwrap())
        };
        assert_eq!(report(name), report(text), "{name}");
    }
    assert_eq!(folder.names(), [""; 0]);
}

#[test]
fn notes_go_to_standard_error_unless_quiet() {
    let folder = Folder::new();
    folder.run("mesh --formula c*sin(z) --resolution 24 --dry-run").assert(0, "unbounded");
    folder.run("mesh --formula spider --mandelbrot --resolution 24 --dry-run").assert(0, "has no c");
    let quiet = folder.run("mesh --formula c*sin(z) --resolution 24 --dry-run --quiet");
    assert_eq!((quiet.code, quiet.stdout + &quiet.stderr), (Some(0), String::new()));
}

#[test]
fn with_no_arguments_and_no_display_the_default_fractal_is_written() {
    let folder = Folder::new();
    folder.run("view").assert(1, "hyperfractal mesh");
    assert_eq!(folder.names(), [""; 0]);
    folder.run("").assert(0, "cannot open the viewer");
    assert!(folder.read("out/fractal.glb").starts_with(b"glTF"));
    assert_eq!(image::image_dimensions(folder.path("out/fractal.png")).unwrap(), (1280, 720));
}

#[cfg(target_os = "linux")]
#[test]
fn memory_grows_with_the_surface_and_not_the_volume() {
    let folder = Folder::new();
    let peak = |resolution: u32| {
        let (peak, report) =
            folder.peak_bytes(&format!("mesh {BALL} --resolution {resolution} --dry-run --threads 2"));
        (peak, 24.0 * report["vertices"].as_f64().unwrap() + 12.0 * report["triangles"].as_f64().unwrap())
    };
    let ((small, _), (large, mesh)) = (peak(128), peak(512));
    assert!(large - small < 1.5 * mesh, "{small} and {large} bytes for a mesh of {mesh}");
}
