//! Prints, measured in the files that are written.

use glam::Vec3;
use serde_json::Value;

use crate::cli_probe::Random;
use crate::program::{BALL, Folder};
use crate::stl::{faults, is_closed, shells, sole, stl_triangles};

fn number(report: &Value, key: &str) -> f64 {
    report[key].as_f64().unwrap()
}

/// The report of a print that is sound, and that is as its report says.
#[track_caller]
fn sound_print(folder: &Folder, flags: &str) -> Value {
    let report = folder.json(&format!("mesh {flags} --print -o a.stl"));
    let (triangles, case) = (stl_triangles(&folder.read("a.stl")), format!("{flags}: {report}"));
    let [low, high] = [Vec3::min, Vec3::max].map(|end| triangles.concat().into_iter().reduce(end).unwrap());
    let size = Vec3::from_array([0, 1, 2].map(|axis| report["size_mm"][axis].as_f64().unwrap() as f32));
    assert!(low.z == 0.0 && size.abs_diff_eq(high - low, 1e-3) && is_closed(&triangles), "{case}");
    assert!(report["pieces"] == 1 && report["sealed_cavities"] == shells(&triangles) - 1, "{case}");
    assert!(
        report["faulty_triangles"] == 0 && (triangles.len() > 100_000 || faults(&triangles) == 0),
        "{case}"
    );
    assert!(
        (f64::from(sole(&triangles)) - number(&report, "sole_mm2")).abs()
            < 0.02 * number(&report, "sole_mm2") + 1.0,
        "{case}"
    );
    report
}

#[test]
fn a_print_is_in_millimetres_and_stands_on_its_flat_side() {
    let folder = Folder::new();
    let report = folder.json(&format!("mesh {BALL} --bounds -2,0,-2,2,2,2 --print --size-mm 40 -o a.stl"));
    let triangles = stl_triangles(&folder.read("a.stl"));
    let corners = || triangles.as_flattened().iter().copied();
    assert!(
        corners().reduce(Vec3::min).unwrap().abs_diff_eq(Vec3::new(-20.0, -20.0, 0.0), 0.01)
            && corners().reduce(Vec3::max).unwrap().abs_diff_eq(Vec3::splat(20.0), 0.05)
    );
    let size = [0, 1, 2].map(|axis| report["size_mm"][axis].as_f64().unwrap() as f32);
    assert!(Vec3::from(size).abs_diff_eq(Vec3::new(40.0, 40.0, 20.0), 0.05), "{size:?}");
    // The rim is bevelled by up to a cell.
    assert!((sole(&triangles) / 1256.6 - 1.0).abs() < 0.045 && report["thin_share"].as_f64().unwrap() < 0.01);
    assert!(folder.json(&format!("mesh {BALL} --bounds -2,0,-2,2,0.1,2 --print --size-mm 10 --dry-run"))["thin_share"].as_f64().unwrap() > 0.8);

    folder.json(&format!("mesh {BALL} --print --size-mm 40 --flat-base --resolution 64 -o a.stl"));
    assert!(sole(&stl_triangles(&folder.read("a.stl"))) > 500.0);
}

#[test]
fn hollowing_leaves_walls_and_every_cavity_is_drained_or_filled() {
    let folder = Folder::new();
    let shell =
        folder.json(&format!("mesh {BALL} --print --size-mm 40 --wall-mm 3 --resolution 96 --dry-run"));
    let expected = 4.0 / 3.0 * std::f64::consts::PI * (8000.0 - 17f64.powi(3));
    assert!(
        (shell["volume"].as_f64().unwrap() / expected - 1.0).abs() < 0.05 && shell["sealed_cavities"] == 1,
        "{shell}"
    );

    let line = "mesh reference --print --size-mm 100 --wall-mm 2 -o a.stl";
    let surfaces = || shells(&stl_triangles(&folder.read("a.stl")));
    folder.run(line).assert(0, "open them with --drain-mm");
    let sealed = folder.json(line);
    assert!(surfaces() > 2 && sealed["sealed_cavities"] == surfaces() - 1, "{sealed}");
    let drained = folder.json(&format!("{line} --drain-mm 3"));
    assert!(surfaces() == 1 && drained["sealed_cavities"] == 0, "{drained}");
    // Were the cavities filled and not drained, it would weigh three times as much.
    assert!(
        (drained["volume"].as_f64().unwrap() / sealed["volume"].as_f64().unwrap() - 1.0).abs() < 0.05
            && is_closed(&stl_triangles(&folder.read("a.stl")))
    );
    folder.run(&format!("{line} --wall-mm 0.01")).assert(2, "wall");
    folder.run("mesh trio --print --dry-run").assert(2, "--only");
    folder.json("mesh --resolution 8 -o model.ply");
    folder.run("mesh model.ply --print --dry-run").assert(2, "models cannot be printed");
}

#[test]
fn a_drain_never_severs_and_a_foot_is_never_dropped() {
    let (folder, upright) = (Folder::new(), "--julia=-1,0,0,0 --rotate xy=90 --wall-mm 2 --flat-base");
    let [sealed, drained] =
        ["", "--drain-mm 3"].map(|drain| sound_print(&folder, &format!("{upright} {drain}")));
    assert!(sealed["size_mm"] == drained["size_mm"] && drained["sealed_cavities"] == 0, "{drained}");
    assert!(
        number(&drained, "cavities") >= 3.0 && number(&drained, "volume") < 1.02 * number(&sealed, "volume"),
        "{drained}"
    );
    let needle =
        sound_print(&folder, "mandelbrot --algebra quaternion --rotate xy=-90 --flat-base --resolution 256");
    assert!(number(&needle, "sole_mm2") > 1000.0 && needle["stands"] == true, "{needle}");
    folder.run(&format!("mesh {BALL} --print --resolution 32 --dry-run")).assert(0, "will not stand");
}

#[test]
fn walls_are_as_thick_as_was_asked_under_displacement_and_simplifying() {
    let folder = Folder::new();
    let displaced = sound_print(&folder, "julia --wall-mm 2 --displacement 0.03");
    assert!(
        number(&displaced, "volume") < 33e3 && number(&displaced, "thinnest_wall_mm") >= 2.0,
        "{displaced}"
    );

    let ball = format!("{BALL} --size-mm 60 --wall-mm 2");
    let drained = sound_print(&folder, &format!("{ball} --drain-mm 3 --triangles 2000"));
    assert!((21e3..24e3).contains(&number(&drained, "volume")) && drained["cavities"] == 1, "{drained}");
    let sealed = sound_print(&folder, &format!("{ball} --resolution 80"));
    let radii =
        stl_triangles(&folder.read("a.stl")).concat().into_iter().map(|it| it.distance(30.0 * Vec3::Z));
    let wall = 30.0 - f64::from(radii.filter(|&radius| radius < 29.0).fold(0.0, f32::max));
    assert!(
        (2.0..2.3).contains(&wall) && (wall - number(&sealed, "thinnest_wall_mm")).abs() < 0.05,
        "{wall}: {sealed}"
    );

    let refusal =
        folder.run(&format!("mesh {ball} --print --drain-mm 3 --resolution 80 --triangles 100 --dry-run"));
    refusal.assert(2, "too few");
    let least =
        refusal.stderr.split(|letter: char| !letter.is_ascii_digit()).rfind(|it| !it.is_empty()).unwrap();
    sound_print(&folder, &format!("{ball} --drain-mm 3 --resolution 80 --triangles {least}"));
}

#[test]
fn simplified_prints_have_no_triangles_that_cross() {
    for flags in [
        "julia --triangles 5000",
        "reference --triangles 3000 --flat-base",
        "sine --triangles 8000 --resolution 128",
    ] {
        sound_print(&Folder::new(), flags);
    }
}

#[test]
fn random_sets_turns_and_options_give_sound_prints() {
    let (folder, mut random, mut cavities) = (Folder::new(), Random(11), 0.0);
    for _ in 0..24 {
        let [a, b, c] = (0.55 * random.vector()).to_array();
        let formula = random.choose(&["z^2+c", "z^3+c", "z^2+c --algebra bicomplex", "z^4+c*z+c"]);
        let turns =
            ["xy", "yz", "xw"].map(|plane| format!("--rotate {plane}={:.0}", 180.0 * random.number()));
        let set = format!(
            "--formula {formula} --julia {a:.2},{b:.2},{c:.2},0 --iterations 7 {} --resolution 72",
            turns.join(" ")
        );
        let set = format!(
            "{set} {}",
            random.choose(&["", "", "--displacement 0.04", "--cut 0,0,1,0.2", "--thicken 0.05"])
        );
        let (wall, foot) = (random.choose(&[3.0, 4.0, 6.0]), random.choose(&["", "--flat-base"]));
        let others =
            [random.choose(&["", "--drain-mm 3", "--drain-mm 7"]), random.choose(&["", "--triangles 6000"])]
                .join(" ");
        let solid = folder.json(&format!("mesh {set} {foot} --print --dry-run"));
        let print = sound_print(&folder, &format!("{set} {foot} --wall-mm {wall} {others}"));
        let case = format!("{set} {foot} {wall} {others}: {print} from {solid}");
        assert!(print["thinnest_wall_mm"].as_f64().is_none_or(|thinnest| thinnest >= wall), "{case}");
        assert!(foot.is_empty() || print["stands"] == true, "{case}");
        assert!(!others.contains("drain") || print["sealed_cavities"] == 0, "{case}");
        let sides = |report: &Value| [0, 1, 2].map(|axis| report["size_mm"][axis].as_f64().unwrap());
        assert!(
            sides(&print).iter().zip(sides(&solid)).all(|(one, other)| (one - other).abs() < 5.0),
            "{case}"
        );
        assert!(
            print["cavities"] == 0 || number(&print, "volume") < 1.02 * number(&solid, "volume"),
            "{case}"
        );
        cavities += number(&print, "cavities");
    }
    assert!(cavities >= 20.0, "{cavities}");
}
