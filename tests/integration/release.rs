//! Meshes and pictures beside those of the first release.
//!
//! `tests/release/figures.jsonl` holds what that release's program gave for the commands below. It is never
//! made again from a later one.

use serde::Deserialize;

use crate::program::Folder;

const BLOCK: u32 = 12;
/// In levels of 255, for one block and for the mean of all. Where a set is finer than a pixel, the very
/// place at which a ray stops decides that pixel, and that release put its four samples elsewhere in a pixel.
const TOLERANCES: (f64, f64) = (9.0, 1.1);

#[derive(Deserialize)]
struct Figures {
    scene: String,
    triangles: f64,
    volume: f64,
    area: f64,
    bounds: [f64; 6],
    /// The mean red, green and blue of each block of pixels, row by row, in hexadecimal.
    render: String,
    plane: String,
}

fn released() -> impl Iterator<Item = Figures> {
    include_str!("../release/figures.jsonl").lines().map(|line| serde_json::from_str(line).unwrap())
}

#[test]
fn meshes_are_those_of_the_release() {
    let folder = Folder::new();
    for figures in released() {
        let mesh = folder.json(&format!("mesh {} --mode mesh --resolution 64 --dry-run", figures.scene));
        for (key, was) in
            [("triangles", figures.triangles), ("volume", figures.volume), ("area", figures.area)]
        {
            let now = mesh[key].as_f64().unwrap();
            // Its orbits are chaotic for 200 steps, so rounding decides a few of its samples.
            let tolerance = if figures.scene == "plane-phoenix" { 4e-2 } else { 3e-3 };
            assert!((now / was - 1.0).abs() < tolerance, "{}: {key} was {was} and is {now}", figures.scene);
        }
        for (now, was) in mesh["bounds"].as_array().unwrap().iter().zip(figures.bounds) {
            assert!((now.as_f64().unwrap() - was).abs() < 1e-3, "{}: {}", figures.scene, mesh["bounds"]);
        }
    }
}

#[test]
fn pictures_are_those_of_the_release() {
    let (folder, mut changed) = (Folder::new(), Vec::new());
    for Figures { scene, render, plane, bounds, .. } in released() {
        // That release cropped its corner. A camera that is aimed stands as near as it did then.
        let [x, y, z] = [0, 1, 2].map(|axis| bounds[axis].midpoint(bounds[axis + 3]));
        let aimed =
            if scene == "plane-sierpinski" { &format!("{scene} --look-at {x},{y},{z}") } else { &scene };
        // A plane has no surface.
        let flat = scene.split(" --surface").next().unwrap();
        for (command, scene, samples, blocks) in [("render", &**aimed, 4, render), ("plane", flat, 1, plane)]
        {
            folder.json(&format!("{command} {scene} --detail 0 --size 96x72 --samples {samples} -o a.png"));
            let picture = folder.picture("a.png");
            let change = |n: u32| {
                let (left, top) = (n / 3 % 8 * BLOCK, n / 24 * BLOCK);
                let level =
                    |at: u32| f64::from(picture[(left + at % BLOCK, top + at / BLOCK)][n as usize % 3]);
                let was = u8::from_str_radix(&blocks[2 * n as usize..][..2], 16).unwrap();
                ((0..BLOCK * BLOCK).map(level).sum::<f64>() / f64::from(BLOCK * BLOCK) - f64::from(was)).abs()
            };
            let changes: Vec<_> = (0..8 * 6 * 3).map(change).collect();
            let worst = changes.iter().copied().fold(0.0, f64::max);
            let mean = changes.iter().sum::<f64>() / changes.len() as f64;
            if worst > TOLERANCES.0 || mean > TOLERANCES.1 {
                changed.push(format!("{command} {scene}: {worst:.1} at most, and {mean:.2} in the mean"));
            }
        }
    }
    assert_eq!(changed, [""; 0]);
}
