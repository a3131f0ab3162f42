//! Other programs' files, against those programs.

use crate::program::{BALL, Folder};

#[test]
fn a_pov_scene_has_the_silhouette_that_povray_draws() {
    let folder = Folder::new();
    for body in [
        "<-0.083, 0, -0.83, -0.025> max_iteration 6 rotate <20, 30, 0> translate 0.4*x",
        "<-0.3, 0.5, 0.2, 0.1> cube max_iteration 5 slice <0.3, 0.2, 0.5, 1>, 0.2 scale <1, 0.6, 1> rotate 40*z",
        "<-0.745, 0, 0.113, 0.05> hypercomplex max_iteration 6 rotate <135, -30, 0>",
    ] {
        folder.write("a.pov", format!("#version 3.7; camera {{ location <1, 2, -4> right x*4/3 angle 50 look_at 0 }} julia_fractal {{ {body} }}").replace("max_", "precision 1000 max_"));
        folder.tool("povray -D +Ia.pov +Otheirs.png +W160 +H120 +UA -A -GA");
        folder.json("render a.pov --size 160x120 --samples 1 --preview --transparent -o ours.png");
        let (theirs, ours) = (folder.picture("theirs.png"), folder.picture("ours.png"));
        let count = |wanted: fn(bool, bool) -> bool| {
            theirs.pixels().zip(ours.pixels()).filter(|(one, other)| wanted(one[3] > 0, other[3] > 0)).count()
        };
        let (both, either) = (count(|one, other| one && other), count(|one, other| one || other));
        assert!(both > 1000 && both * 100 > either * 95, "{body}: {both} of {either}");
    }
}

#[test]
fn a_model_from_assimp_converts_and_shows_under_our_surfaces() {
    let folder = Folder::new();
    let volume = folder.json(&format!("mesh {BALL} --resolution 16 -o ball.obj"))["volume"].as_f64().unwrap();
    for file in ["ball.ply", "ball.3ds"] {
        folder.tool(&format!("assimp export ball.obj {file} -jiv"));
        let report = folder.json(&format!("convert {file} -o a.glb"));
        assert!(
            (report["volume"].as_f64().unwrap() / volume - 1.0).abs() < 1e-4 && report["closed"] == true,
            "{file}: {report}"
        );
    }
    folder.json("scene ball.3ds --color ff0000 -o a.ron");
    std::fs::remove_file(folder.path("ball.3ds")).unwrap();
    folder.json("render a.ron --size 9x9 --samples 1 -o a.png");
    let [red, green, ..] = folder.picture("a.png")[(4, 4)].0;
    assert!(red > 150 && green < 80);
    assert!(
        (folder.volume(&format!("{BALL} --resolution 16 --model a.ron")) - volume * (1.0 + 1.25f64.powi(3)))
            .abs()
            < 0.3
    );
}
