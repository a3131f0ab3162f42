use std::collections::{HashMap, HashSet};
use std::f64::consts::PI;

use glam::{IVec3, Vec3};
use proptest::prelude::*;

use super::extraction::cases::CASES;
use super::*;
use crate::algebra::{BATCH, Points};
use crate::solid::{Edit, Solid};
use crate::testing::{levels, seeded};
use crate::{Bounds, Field, Fractal, FractalError, Progress, Slice, Surface};

fn ball() -> Fractal {
    Fractal::julia(0.0).with_iterations(10)
}

fn within(low: f64, high: f64) -> Slice {
    Slice::default().with_bounds(Bounds::cube(low, high))
}

fn mesh(fractal: &Fractal, slice: &Slice, settings: MeshSettings) -> FractalMesh {
    FractalMesh::build(&Field::new(fractal, slice).unwrap(), &settings, &Progress::new()).unwrap()
}

fn corners(mesh: &FractalMesh) -> impl Iterator<Item = [Vec3; 3]> {
    mesh.triangles().iter().map(|triangle| triangle.map(|vertex| mesh.positions[vertex as usize].into()))
}

/// Closed, manifold at every edge and vertex, wound outwards, and with nothing degenerate.
fn assert_sound(mesh: &FractalMesh) {
    let mut fans = vec![HashMap::new(); mesh.positions.len()];
    for &[a, b, c] in mesh.triangles() {
        for (hub, from, to) in [(a, b, c), (b, c, a), (c, a, b)] {
            assert_eq!(fans[hub as usize].insert(from, to), None, "a directed edge occurs twice");
        }
    }
    for fan in &fans {
        let first = *fan.keys().next().expect("every vertex is used");
        let around = std::iter::successors(Some(first), |at| Some(fan[at]).filter(|&next| next != first));
        assert_eq!(around.take(fan.len() + 1).count(), fan.len(), "the triangles at a vertex form one ring");
    }
    let places: HashSet<_> = mesh.positions.iter().map(|position| position.map(f32::to_bits)).collect();
    assert_eq!(places.len(), mesh.positions.len(), "vertices coincide");
    assert!(corners(mesh).all(|[a, b, c]| (b - a).as_dvec3().cross((c - a).as_dvec3()).length() > 0.0));
    assert!(mesh.normals.iter().all(|&normal| Vec3::from(normal).is_normalized()));
    assert!(mesh.is_closed());
    assert!(mesh.indices.is_empty() || mesh.statistics().volume > 0.0);
}

fn assert_volume(mesh: &FractalMesh, expected: f64, tolerance: f64) {
    let volume = mesh.statistics().volume;
    assert!((volume / expected - 1.0).abs() < tolerance, "the volume is {volume}, not {expected}");
}

#[test]
fn every_case_meets_every_possible_neighbour() {
    // The directed sides that a case has in one face, in that face's own coordinates.
    let sides = |case: u8, axis: usize, level: i32| {
        let triangles = CASES[usize::from(case)].triangles().iter();
        let all =
            triangles.flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).map(|(a, b)| (a.middle(), b.middle()));
        let flatten = |point: IVec3| (point - level * IVec3::AXES[axis]).to_array();
        let mut sides: Vec<_> = all
            .filter(|(a, b)| a[axis] == level && b[axis] == level)
            .map(|(a, b)| (flatten(a), flatten(b)))
            .collect();
        sides.sort_unstable();
        sides
    };
    for (axis, low_face) in [0x55u8, 0x33, 0x0f].into_iter().enumerate() {
        for case in 0..=255u8 {
            let shared = case >> (1 << axis) & low_face;
            let mut reversed: Vec<_> = sides(case, axis, 2).into_iter().map(|(a, b)| (b, a)).collect();
            reversed.sort_unstable();
            assert_eq!(reversed.is_empty(), shared == 0 || shared == low_face);
            assert!(
                reversed.iter().all(|&(a, b)| !reversed.contains(&(b, a))),
                "case {case} has an inner side in a face"
            );
            for neighbour in (0..=255).filter(|neighbour| neighbour & low_face == shared) {
                assert_eq!(sides(neighbour, axis, 0), reversed, "cases {case} and {neighbour} along {axis}");
            }
        }
    }
}

fn solid(field: Field) -> Solid {
    Solid::new(field, &Surface::default()).unwrap()
}

fn edited(field: Field, edit: impl Edit + 'static) -> Solid {
    solid(field).edited(edit)
}

/// Inside where a hash of the point says so: noise at every scale, bisections included.
struct Noise {
    seed: u64,
    density: u8,
}

impl Edit for Noise {
    fn apply(&self, points: Points<'_>, _: &mut dyn FnMut() -> u64) -> u64 {
        let mix = |hash: u64, value: f32| {
            (hash.rotate_left(29) ^ u64::from(value.to_bits())).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let hash = |n: usize| mix(points.0.iter().fold(self.seed, |hash, row| mix(hash, row[n])), 0.0);
        (0..BATCH).map(|n| u64::from(((hash(n) >> 56) as u8) < self.density) << n).sum()
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn random_signs_give_a_sound_solid(
        seed: u64,
        density: u8,
        size in (1.0..130.0, 0.3..12.0, 0.3..6.0),
        bisections in 0..9u32,
        cut in prop::option::of(prop::array::uniform3(-1.0..1.0)),
    ) {
        let mut slice = Slice::default().with_bounds(Bounds::new([0.0; 3], size));
        if let Some(normal) = cut {
            slice = slice.with_cut(normal, 1.0);
        }
        let field = Field::new(&ball(), &slice).unwrap();
        let settings = MeshSettings::new(field.bounds().size().max_element() as u32 + 2).with_bisections(bisections);
        let solid = edited(field, Noise { seed, density });
        assert_sound(&FractalMesh::of_solid(&solid, &settings, &Progress::new()).unwrap());
    }
}

#[test]
fn the_ball_has_its_volume_and_faces_outwards() {
    let mesh = mesh(&ball(), &Slice::default(), MeshSettings::new(64));
    assert_sound(&mesh);
    assert_volume(&mesh, 4.0 / 3.0 * PI, 0.01);
    assert!((mesh.statistics().area / (4.0 * PI) - 1.0).abs() < 0.01);
    assert!(corners(&mesh).all(|[a, b, c]| (b - a).cross(c - a).dot(a + b + c) > 0.0));
}

#[test]
fn each_bisection_halves_the_error() {
    let radius = 2f32.powf(1.0 / 1024.0);
    for bisections in [0, 2, 5, 8] {
        let mesh = mesh(&ball(), &within(-1.2, 1.2), MeshSettings::new(24).with_bisections(bisections));
        let errors = mesh.positions.iter().map(|&point| (Vec3::from(point).length() - radius).abs());
        let worst = errors.fold(0.0, f32::max);
        let promised = 0.1 / 2f32.powi(bisections as i32 + 1);
        assert!(worst <= 1.01 * promised && worst > 0.25 * promised, "{bisections}: {worst}");
    }
}

#[test]
fn the_reference_set_has_its_volume_on_every_instruction_set() {
    let mut field = Field::new(&Fractal::default(), &within(-1.5, 1.5)).unwrap();
    for level in levels() {
        field.level = level;
        let mesh = FractalMesh::build(&field, &MeshSettings::new(256), &Progress::new()).unwrap();
        assert_volume(&mesh, 1.487, 0.005);
        assert!(mesh.is_closed());
    }
}

#[test]
fn bounds_and_cuts_are_capped_flat() {
    let eighth = mesh(&ball(), &within(0.0, 2.0), MeshSettings::new(96));
    assert_sound(&eighth);
    assert_volume(&eighth, PI / 6.0, 0.01);
    assert_eq!(eighth.positions.iter().map(|&point| Vec3::from(point)).reduce(Vec3::min), Some(Vec3::ZERO));

    let normal = Vec3::new(1.0, 2.0, -2.0);
    let half = mesh(&ball(), &Slice::default().with_cut(normal.as_dvec3(), 0.0), MeshSettings::new(65));
    assert_sound(&half);
    assert_volume(&half, 2.0 / 3.0 * PI, 0.01);
    let cap = half.positions.iter().map(|&point| Vec3::from(point)).filter(|point| point.length() < 0.9);
    assert!(cap.clone().count() > 1000 && cap.into_iter().all(|point| point.dot(normal).abs() < 2e-4));
}

#[test]
fn dust_is_sound() {
    let mesh =
        mesh(&Fractal::julia([0.3, 0.6]).with_iterations(14), &Slice::default(), MeshSettings::new(64));
    assert!(!mesh.indices.is_empty());
    assert_sound(&mesh);
}

/// An odd resolution puts samples on the origin and the real axis.
#[test]
fn singular_points_leave_no_nan_and_no_spike() {
    for formula in ["z^-2 + c", "ln(z) + c", "c*sin(z)", "newton"] {
        for normals in [Normals::Smooth, Normals::Gradient] {
            let fractal =
                Fractal::julia([0.9, 0.2]).with_formula(formula).with_iterations(8).with_bailout(4.0);
            let mesh = mesh(&fractal, &within(-2.0, 2.0), MeshSettings::new(33).with_normals(normals));
            assert!(!mesh.indices.is_empty(), "{formula}");
            assert_sound(&mesh);
            let diagonal = 3f32.sqrt() * 4.0 / 33.0;
            assert!(
                corners(&mesh)
                    .all(|[a, b, c]| a.distance(b).max(b.distance(c)).max(c.distance(a)) < diagonal)
            );
        }
    }
}

#[test]
fn each_kind_of_normal_follows_the_ball() {
    for (normals, degrees) in [(Normals::Smooth, 4.0), (Normals::Flat, 40.0), (Normals::Gradient, 0.1)] {
        let mesh =
            mesh(&ball(), &Slice::default(), MeshSettings::new(48).with_normals(normals).with_bisections(9));
        let off =
            |(&point, &normal): (&[f32; 3], &[f32; 3])| Vec3::from(point).normalize().distance(normal.into());
        let worst = mesh.positions.iter().zip(&mesh.normals).map(off).fold(0.0, f32::max).to_degrees();
        assert!(worst < degrees, "{normals}: {worst}°");
        assert!(mesh.is_closed());
        assert_eq!(mesh.positions.len() == mesh.indices.len(), normals == Normals::Flat);
    }
}

#[test]
fn gradient_normals_follow_a_comparison_where_it_makes_the_surface() {
    let pyramid = Fractal::default().with_formula("sierpinski").with_iterations(1);
    let mesh = mesh(&pyramid, &within(-0.107, 1.1), MeshSettings::new(40).with_normals(Normals::Gradient));
    let faces = [Vec3::NEG_X, Vec3::NEG_Y, Vec3::NEG_Z, Vec3::ONE.normalize()];
    let exact =
        mesh.normals.iter().filter(|&&normal| faces.iter().any(|face| face.distance(normal.into()) < 1e-4));
    assert!(exact.count() * 100 > 98 * mesh.normals.len());
}

#[test]
fn the_bytes_are_the_same_at_any_thread_count() {
    for (formula, normals) in [("quadratic", Normals::Smooth), ("sine", Normals::Gradient)] {
        let results = [1, 2, 7].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| {
                let settings = MeshSettings::new(230).with_normals(normals);
                let mesh = mesh(&Fractal::default().with_formula(formula), &Slice::at_w(0.1), settings);
                (mesh.statistics(), mesh)
            })
        });
        assert!(results[0].0.triangles > 10_000 && results[0] == results[1] && results[0] == results[2]);
    }
}

#[test]
fn progress_reaches_one_and_cancelling_stops_the_work() {
    let field = Field::new(&ball(), &Slice::default()).unwrap();
    let progress = Progress::new();
    FractalMesh::build(&field, &MeshSettings::new(32), &progress).unwrap();
    assert_eq!(progress.fraction(), 1.0);

    struct CancelPartWay(Progress);
    impl Edit for CancelPartWay {
        fn apply(&self, _: Points<'_>, before: &mut dyn FnMut() -> u64) -> u64 {
            (self.0.fraction() > 0.1).then(|| self.0.cancel());
            before()
        }
    }
    let progress = Progress::new();
    let solid = edited(field, CancelPartWay(progress.clone()));
    let result = FractalMesh::of_solid(&solid, &MeshSettings::new(512), &progress);
    assert_eq!(result, Err(FractalError::Cancelled));
    assert!(progress.fraction() < 0.5);
}

#[test]
fn what_cannot_be_meshed_is_refused() {
    let build = |slice: Slice, resolution| {
        let field = Field::new(&ball(), &slice).unwrap();
        FractalMesh::build(&field, &MeshSettings::new(resolution), &Progress::new()).unwrap_err().to_string()
    };
    assert!(build(within(-1.0, 1.0), 60_000).contains("4096"));
    assert!(build(within(1.0, 1.00001), 128).contains("32-bit"));

    let (field, progress) = (Field::new(&ball(), &Slice::default()).unwrap(), Progress::new());
    let lattice = extraction::lattice::Lattice::new(field.bounds(), 32).unwrap();
    let result = extraction::cells::find_layers(&solid(field), &lattice, 100, &progress, 1.0);
    assert!(matches!(result, Err(FractalError::TooLarge(_))));
}

#[test]
fn a_hole_or_a_doubled_or_flipped_triangle_is_not_closed() {
    let whole = mesh(&ball(), &Slice::default(), MeshSettings::new(100));
    let spoil: [fn(&mut Vec<u32>); 3] = [
        |indices| indices.truncate(indices.len() - 3),
        |indices| indices.extend_from_within(..3),
        |indices| indices.swap(0, 1),
    ];
    for spoil in spoil {
        let mut mesh = whole.clone();
        spoil(&mut mesh.indices);
        assert!(!mesh.is_closed());
    }
}

#[test]
fn a_fine_mesh_a_tenth_past_the_limit_is_foreseen_and_one_at_the_limit_passes() {
    // The second is all flat caps, on the bounds and on a cut.
    let block = within(-0.5, 0.5).with_cut([1.0, 0.0, 0.0], 0.3);
    for (fractal, slice) in [(Fractal::default(), within(-1.5, 1.5)), (ball(), block)] {
        let (field, progress) = (Field::new(&fractal, &slice).unwrap(), Progress::new());
        let lattice = extraction::lattice::Lattice::new(field.bounds, 650).unwrap();
        let solid = solid(field);
        let layers = extraction::cells::find_layers(&solid, &lattice, usize::MAX, &progress, 1.0).unwrap();
        let triangles: usize = layers.iter().map(|layer| layer.triangles).sum();
        let forecast = |most| extraction::forecast::refuse_if_too_large(&solid, &lattice, most, &progress);
        assert_eq!(forecast(triangles), Ok(()));
        assert!(matches!(forecast(triangles * 10 / 11), Err(FractalError::TooLarge(_))));
    }
}
