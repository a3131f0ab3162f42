use glam::{DVec3, Vec3};

use super::noise::perlin;
use super::*;
use crate::algebra::Vector;
use crate::{Bounds, Field, Fractal, FractalMesh, MeshSettings, Progress, Slice};

fn points() -> impl Iterator<Item = DVec3> + Clone {
    (0..4000).map(|n| (f64::from(n) * DVec3::new(0.819_172, 0.671_043, 0.549_7)).fract() * 40.0 - 20.0)
}

fn noise(noise: Noise) -> impl Fn(DVec3) -> f64 {
    let packed = Packed::new(&Surface { noise, ..Surface::default() });
    move |point| packed.noise(Vector(point.into()), noise.octaves, 1.0).0
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    values.sum::<f64>() / points().count() as f64
}

#[test]
fn an_octave_is_zero_on_the_lattice_bounded_and_has_its_own_gradient() {
    let at = |point: DVec3| perlin(Vector(point.into()), Vector([3.0, 100.0, 288.0])).0;
    for point in points() {
        let [value, gradient @ ..] = at(point);
        assert!(value.abs() <= 1.0 && at(point.round())[0] == 0.0);
        let difference =
            DVec3::AXES.map(|axis| (at(point + 1e-6 * axis)[0] - at(point - 1e-6 * axis)[0]) / 2e-6);
        assert!(DVec3::from(gradient).distance(difference.into()) < 1e-6);
        // Across the faces of cells, the period's among them.
        let face = point.with_x(point.x.round() * 289.0);
        assert!((at(face + 1e-9)[0] - at(face - 1e-9)[0]).abs() < 1e-7);
    }
}

#[test]
fn noise_is_centred_and_seeds_are_unrelated() {
    let [one, other] = [0, 1].map(|seed| noise(Noise { seed, ..Noise::default() }));
    let variance = mean(points().map(|point| one(point).powi(2)));
    assert!(mean(points().map(&one)).abs() < 0.01 && variance > 0.005);
    assert!(mean(points().map(|point| one(point) * other(point))).abs() < 0.1 * variance);
}

#[test]
fn octaves_persistence_and_lacunarity_each_add_fine_detail() {
    let coarseness = |settings| {
        let noise = noise(settings);
        mean(points().map(|point| (noise(point + 1e-4) - noise(point)).powi(2)))
            / mean(points().map(|point| noise(point).powi(2)))
    };
    let usual = Noise::default();
    for finer in [
        Noise { octaves: 8, ..usual },
        Noise { persistence: 0.8, ..usual },
        Noise { lacunarity: 3.0, ..usual },
    ] {
        assert!(coarseness(finer) > 1.5 * coarseness(usual), "{finer:?}");
    }
}

#[test]
fn colours_are_read_and_converted_once() {
    assert!((Srgb([128; 3]).to_linear().x - 0.216).abs() < 5e-4);
    assert!((0..=255).all(|level| Srgb::encode(Srgb::decode(level)).round() == f32::from(level)));
    assert_eq!(" #F80, e0a040 ,white".parse(), Ok(Palette::of(&[0xff8800, 0xe0a040, 0xffffff])));
    assert!("embr".parse::<Palette>().unwrap_err().to_string().contains("`ember`"));
    assert!(["#12", "#gggggg", "", "#ééé"].iter().all(|text| text.parse::<Srgb>().is_err()));
}

fn ball(slice: &Slice, surface: &Surface) -> FractalMesh {
    let field = Field::new(&Fractal::julia(0.0).with_iterations(10), slice).unwrap();
    FractalMesh::build_with_surface(&field, surface, &MeshSettings::new(48), &Progress::new()).unwrap()
}

#[test]
fn each_colouring_picks_its_place_in_the_palette() {
    let half = Slice::default().with_cut([0.0, 0.0, 1.0], 0.0);
    let places: [(Coloring, fn(Vec3, Vec3) -> Option<f32>); 3] = [
        (Coloring::Position, |point, _| Some(0.5 + 0.5 * point.y)),
        (Coloring::Normal, |_, normal| Some(0.5 + 0.5 * normal.y)),
        // An orbit of z² that starts well inside falls to the origin.
        (Coloring::OrbitTrap, |point, _| (point.length() < 0.9).then_some(0.0)),
    ];
    for (coloring, place) in places {
        let surface = Surface { coloring, palette: Palette::of(&[0, 0xffffff]), ..Surface::default() };
        let mut mesh = ball(&half, &surface);
        mesh.paint(&surface).unwrap();
        let vertices = mesh.positions.iter().zip(&mesh.normals);
        let expected = vertices.map(|(&point, &normal)| place(point.into(), normal.into()));
        let errors = mesh.colors.iter().zip(expected).filter_map(|(color, place)| Some(color[0] - place?));
        let errors: Vec<_> = errors.map(f32::abs).collect();
        assert!(errors.len() > 500 && errors.iter().all(|&error| error < 2e-3), "{coloring}");
    }
    assert!(ball(&half, &Surface::default()).paint(&Surface::enamel()).is_err());
}

#[test]
fn displacement_moves_vertices_and_leaves_the_mesh_closed_and_its_cuts_flat() {
    let slice = Slice::default().with_bounds(Bounds::cube(-1.4, 1.4)).with_cut([0.0, -1.0, 0.0], 0.0);
    let (plain, rough) = (
        ball(&slice, &Surface::default()),
        ball(&slice, &Surface { displacement: 0.08, ..Surface::default() }),
    );
    assert!(rough.is_closed() && rough.indices == plain.indices);
    let moves = || {
        plain
            .positions
            .iter()
            .zip(&rough.positions)
            .map(|(&from, &to)| (from[1], Vec3::from(from).distance(to.into())))
    };
    assert!(
        moves().any(|(_, distance)| distance > 0.05)
            && moves().all(|(height, distance)| height > 1e-3 || distance < 1e-3)
    );
}

#[test]
fn a_mirrored_picture_wraps_around_the_scene() {
    let mut pixels = [[0; 3]; 8];
    pixels[2] = [255, 0, 0];
    let picture = MirroredPicture::new(4, 2, pixels).unwrap();
    assert!(picture.light_from(Vec3::new(0.5, 0.5f32.sqrt(), 0.5)).abs_diff_eq(Vec3::X, 1e-5));
    assert_eq!(picture.light_from(Vec3::NEG_Y), Vec3::ZERO);
    assert!(MirroredPicture::new(3, 2, pixels).is_err() && MirroredPicture::new(0, 0, []).is_err());
}
