//! Distances, against those to a fine mesh.

use bevy_hyperfractal::{CatalogueEntry, Field, FractalMesh, FractalScene, MeshSettings, Progress};
use glam::{DVec3, Vec3A};
use serde_json::Value;

use crate::program::Folder;

const CELLS: u32 = 224;
const POINTS: usize = 1200;

/// Knuth's linear congruential generator.
pub struct Random(pub u64);

impl Random {
    /// From −1 to 1.
    pub fn number(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 11) as f64 / (1u64 << 52) as f64 - 1.0
    }

    pub fn vector(&mut self) -> DVec3 {
        DVec3::new(self.number(), self.number(), self.number())
    }

    pub fn choose<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[((self.number() + 1.0) / 2.0 * choices.len() as f64) as usize]
    }
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

fn share(ratios: &[f64], holds: impl Fn(f64) -> bool) -> f64 {
    ratios.iter().filter(|&&ratio| holds(ratio)).count() as f64 / ratios.len().max(1) as f64
}

/// What `probe` gives, over the truth.
#[derive(Default)]
struct Ratios {
    /// Of points outside, sorted.
    bounds: Vec<f64>,
    /// Of points within a twentieth of the bounds from the surface, on either side.
    refined: Vec<f64>,
}

/// Half of the points are near the surface, and the others anywhere. `None` if the set is too thin to mesh.
fn measure(folder: &Folder, flags: &str) -> Option<Ratios> {
    folder.json(&format!("scene {flags} -o a.fractal.ron"));
    let scene: FractalScene = String::from_utf8(folder.read("a.fractal.ron")).unwrap().parse().unwrap();
    let field = Field::new(&scene.fractals[0].fractal, &scene.fractals[0].slice).unwrap();
    let mesh = FractalMesh::build(&field, &MeshSettings::new(CELLS), &Progress::new()).unwrap();
    let (bounds, mut random) = (field.bounds(), Random(1));
    let (side, vertices) =
        (bounds.size().max_element(), mesh.positions.get(1000..).map(|_| &mesh.positions)?);
    let points = (0..POINTS).map(|n| match n % 2 {
        0 => bounds.center() + 0.55 * bounds.size() * random.vector(),
        _ => Vec3A::from(random.choose(vertices)).as_dvec3() + 0.05 * side * random.vector(),
    });
    let points: Vec<_> = points.collect();
    folder.write(
        "points.csv",
        points.iter().map(|it| format!("{},{},{}\n", it.x, it.y, it.z)).collect::<Vec<_>>().concat(),
    );
    let [found, refined] = ["", "--refine"].map(|flag| {
        numbers(&folder.json(&format!("probe a.fractal.ron --points-file points.csv {flag}"))["distances"])
    });

    let mut ratios = Ratios::default();
    for ((point, bound), refined) in points.into_iter().zip(found).zip(refined) {
        assert!(
            (bound < 0.0) == field.contains(point) && (refined < 0.0) == (bound < 0.0),
            "{flags} at {point}"
        );
        let squares = vertices.iter().map(|&vertex| point.as_vec3a().distance_squared(vertex.into()));
        let truth = f64::from(squares.fold(f32::MAX, f32::min).sqrt());
        // Nearer than this, the mesh is no measure.
        if truth > 2.0 * side / f64::from(CELLS) {
            ratios.bounds.extend((bound >= 0.0).then_some(bound / truth));
            ratios.refined.extend((truth < side / 20.0).then_some(refined.abs() / truth));
        }
    }
    ratios.bounds.sort_by(f64::total_cmp);
    Some(ratios)
}

/// A refined distance is to a real point, so it is shorter than the mesh's only where that misses thin parts.
/// Some sets have many of those, so shortness is judged over all of the sets together.
fn judge(cases: impl IntoIterator<Item = String>, fewest: usize) {
    let (folder, mut faults, mut all, mut count) = (Folder::new(), Vec::new(), Vec::new(), 0);
    for flags in cases {
        let Some(Ratios { bounds, refined }) = measure(&folder, &flags) else { continue };
        let (over, median, long) =
            (share(&bounds, |it| it > 1.1), bounds[bounds.len() / 2], share(&refined, |it| it > 1.15));
        if over >= 0.01 || median < 0.35 || long > 0.1 {
            faults.push(format!(
                "{flags}: {over:.3} overshoot, the median is {median:.2}, and {long:.3} are long"
            ));
        }
        count += 1;
        all.extend(refined);
    }
    let close = share(&all, |it| (it - 1.0).abs() <= 0.15);
    assert!(
        faults.is_empty() && count >= fewest && close >= 0.9,
        "{close:.3} are close in {count} sets; {faults:#?}"
    );
}

#[test]
fn the_catalogue_has_safe_and_useful_distances() {
    let preset = |entry: &CatalogueEntry| entry.name.replace("quadratic", "reference");
    judge(CatalogueEntry::ALL.iter().map(preset), CatalogueEntry::ALL.len());
}

#[test]
fn random_formulas_have_safe_and_useful_distances() {
    let mut random = Random(7);
    let case = |n: usize| {
        let [a, b, c] = (0.6 * random.vector()).to_array().map(|number| (100.0 * number).round() / 100.0);
        let term = random.choose(&["z", "z^3", "c*z", "sin(z)", "exp(z)", "conj(z)", "z*cos(z)"]);
        let formula = match n % 4 {
            0 => format!("'z^{} + {a}*{term} + c'", random.choose(&[2, 3, 4, 6])),
            1 => format!("'z^2 + {a}*{term} + c' --algebra bicomplex --rotate yw={}", 90.0 * b),
            2 => format!("\"x' = x^2 - y^2 - z^2 + {a}; y' = 2x*y + {b}*z; z' = 2x*z + {c}*x*y\"")
                .replace('\'', "\u{2032}")
                .replace('"', "'"),
            _ => format!("'{}*max(z, -z) - 1 - i - j + c/2' --iterations 5 --bailout 4", 1.8 + a / 2.0),
        };
        format!("--iterations 7 --julia {b},{c},{a},0 --formula {formula}")
    };
    judge((0..20).map(case), 16);
}

#[test]
fn hybrids_have_safe_and_useful_distances() {
    let (bulb, sponge) = ("bulb(z, 4) + c", "reflect(3sort(fabs(z)) - vec(2, 2), -j, -1)");
    let mandelbox = "-1.8spherefold(boxfold(z, 1), 0.5, 1) + c";
    let case = |(one, other)| {
        let formula = format!("start z = c; if mod(step, 3) < 2 then {one} else {other}");
        format!("--mandelbrot --iterations 6 --bailout 6 --formula '{formula}'")
    };
    judge([(sponge, bulb), (bulb, sponge), (mandelbox, sponge)].map(case), 3);
}

#[test]
fn probe_gives_sides_distances_and_normals() {
    let folder = Folder::new();
    folder.write("points.csv", "x,y,z\n0,0,-9\n0.8,0,0\n");
    let ball =
        "probe --julia 0 --cut 0,1,0,0.5 --at 1.5,0,0 --at 0,0.7,0 --points-file points.csv --detail 3";
    let (bounds, refined) = (folder.json(ball), folder.json(&format!("{ball} --refine")));
    for (n, (truth, normal)) in
        [(0.5, DVec3::X), (0.2, DVec3::Y), (8.0, -DVec3::Z), (-0.2, DVec3::X)].into_iter().enumerate()
    {
        let [bound, distance] = [&bounds, &refined].map(|it| it["distances"][n].as_f64().unwrap() / truth);
        assert!(
            (0.1..=1.001).contains(&bound) && (0.995..1.02).contains(&distance),
            "{n}: {bound} and {distance}"
        );
        for json in [&bounds, &refined] {
            assert_eq!(json["inside"][n], truth < 0.0);
            assert!(DVec3::from_slice(&numbers(&json["normals"][n])).dot(normal) > 0.97, "{n}: {json}");
        }
    }
    folder.run(ball).assert(0, "--detail has no effect");
}

#[test]
fn dust_with_no_volume_has_a_closest_point() {
    // The Julia set of −3 lies on the real axis, and ends at its fixed point.
    let json = Folder::new()
        .json("probe --julia -3 --bailout 4 --iterations 500 --bounds -4,4 --at 3.5,0,0 --refine");
    let (found, truth) = (json["distances"][0].as_f64().unwrap(), 3.0 - 13f64.sqrt() / 2.0);
    assert!((0.999..1.05).contains(&(found / truth)), "{found}, not {truth}");
}

#[test]
fn bad_points_are_refused_by_their_cause() {
    let folder = Folder::new();
    folder.write("points.csv", "1,2,3\n4,five,6\n");
    folder.run("probe --points-file points.csv").assert(2, "line 2");
    folder.run("probe --at 1,2").assert(2, "3 numbers");
    folder.run("probe").assert(2, "--at");
    folder.run("probe --julia 0 --bounds 3,4 --at 0,0,0 --refine").assert(2, "no part of the solid");
}
