//! `plane`, `dimension`, `orbit`, `histogram`, `explore` and point clouds. The library's tests check the numbers.

use crate::program::{BALL, Folder};

fn csv(folder: &Folder, name: &str) -> Vec<String> {
    String::from_utf8(folder.read(name)).unwrap().lines().map(str::to_owned).collect()
}

#[test]
fn a_plane_takes_matrices_a_window_and_a_fractint_palette() {
    let folder = Folder::new();
    folder.write("green.map", "0 255 0 a comment\r\n0 255 0\r\n");
    let report = folder.json("plane --x-matrix -0.9,0,1;0;-1 --y-matrix 0;0,2 --window -2,2,-1,1 --size 400x400 --samples 4 --palette green.map -o a.png");
    assert!(
        (report["inside_fraction"].as_f64().unwrap() - 0.2111).abs() < 5e-4
            && folder.picture("a.png")[(0, 0)].0 == [0, 255, 0, 255]
    );
    folder.json("plane a.png --size 400x400 --samples 4 -o b.png");
    assert!(folder.picture("a.png") == folder.picture("b.png"));
    assert_eq!(folder.json("plane buds --size 20x10 -o relief.stl")["closed"], true);
    for (flags, words) in [
        ("--window 1,0,0,1", "greater"),
        ("--window 1,1.00000000000001,1,1.00000000000001", "64-bit"),
        ("--coloring smoth", "`smooth`"),
        ("--palette none.map", "none.map"),
    ] {
        folder.run(&format!("plane {flags} -o c.png")).assert(2, words);
    }
}

#[test]
fn measurements_come_as_json_csv_and_plots() {
    let folder = Folder::new();
    let dimension = "dimension --mandelbrot --algebra complex --iterations 10 --space 2 --sizes 0.05,0.1";
    let report = folder.json(&format!("{dimension} -o a.csv"));
    assert!(
        report["counts"] == serde_json::json!([89, 205])
            && (report["dimension"].as_f64().unwrap() - (205f64 / 89.0).log2()).abs() < 1e-9
    );
    assert_eq!(csv(&folder, "a.csv")[..2], ["size,count,slope", "0.1,89,"]);

    let orbit = "orbit --julia 0.2 --iterations 8 --bailout 4 --at -1.5";
    let report = folder.json(&format!("{orbit} -o a.csv"));
    assert!(
        report["points"][1][0] == 2.45
            && report["escaped"] == true
            && report["sinuosity"].as_f64().unwrap() > 0.99
            && csv(&folder, "a.csv").len() == 4
    );
    assert_eq!(
        folder.json(&format!("{orbit} --to 0 --points 3"))["escaped"],
        serde_json::json!([true, false, false])
    );

    let histogram = "histogram halayka --lattice 9 --bins 5 --space 2";
    let length = &folder.json(&format!("{histogram} -o a.csv"))["length"];
    assert!(
        length["edges"][5] == length["max"]
            && length["counts"].as_array().unwrap().iter().filter_map(serde_json::Value::as_u64).sum::<u64>()
                == 81
    );
    assert_eq!(csv(&folder, "a.csv").len(), 21);

    for line in [
        dimension,
        orbit,
        histogram,
        "orbit --formula 1/z --at 0",
        "histogram --formula z/0 --lattice 3",
        "orbit --at 0 --to 1",
    ] {
        folder.json(&format!("{line} -o plot.png"));
        assert!(folder.picture("plot.png").pixels().filter(|pixel| pixel[0] < 128).count() > 500, "{line}");
    }
}

#[test]
fn hopeless_measurements_are_refused_and_coarse_ones_warned_of() {
    let folder = Folder::new();
    folder.run("dimension --space 4 --sizes 0.0001").assert(2, "samples, and the limit is");
    folder.run("histogram --lattice 100000").assert(2, "1.00e15 samples");
    folder.run("dimension --w 9").assert(2, "empty");
    folder.run("dimension --space 5").assert(2, "space");
    folder.run("dimension --julia 0,1 --iterations 25 --sizes 0.2,0.1").assert(0, "too coarse");
}

#[test]
fn a_search_writes_a_sheet_and_scenes_that_open() {
    let folder = Folder::new();
    let finds = folder.json("explore --kind maps --count 2 --seed 5 -o finds")["finds"].take();
    assert_eq!(folder.picture("finds/maps_5.png").width(), 560);
    let inside = folder.json(&format!("plane {} --size 64x64 -o a.png", finds[1]["file"].as_str().unwrap()))
        ["inside_fraction"]
        .as_f64()
        .unwrap();
    assert!((inside - finds[1]["filled"].as_f64().unwrap()).abs() < 0.01);
}

#[test]
fn inverse_iteration_gives_a_picture_and_a_ply_of_points() {
    let folder = Folder::new();
    folder.json(&format!("render {BALL} --iterations 3 --method inverse --points 3000 --size 40x30 --samples 1 --transparent -o a.png"));
    assert!((100..900).contains(&folder.picture("a.png").pixels().filter(|pixel| pixel[3] > 0).count()));
    let report = folder.json(&format!("mesh {BALL} --iterations 3 --points 300 -o a.ply"));
    assert!(
        report["vertices"] == 300
            && report["triangles"] == 0
            && folder.json("convert a.ply -o b.ply")["vertices"] == 300
    );
    folder.run("mesh --algebra bicomplex --mode points -o a.ply").assert(2, "bicomplex");
}
