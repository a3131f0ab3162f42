use super::*;
use crate::{
    Algebra, Field, Fractal, FractalScene, Picture, PictureSettings, Progress, RotationPlane, Slice,
};

fn draw(fractal: &Fractal, slice: &Slice, plane: &Plane, side: u32) -> (Picture, f64) {
    let settings = PictureSettings { samples: 1, ..PictureSettings::new(side, side) };
    let drawing = plane.draw(&Field::new(fractal, slice).unwrap(), &settings, &Progress::new()).unwrap();
    (drawing.picture, drawing.inside_fraction)
}

fn of(x: [f64; 2], y: [f64; 2]) -> Plane {
    Plane { window: Some(PlaneWindow { x, y }), ..Plane::default() }
}

fn distinct_colors(picture: &Picture) -> usize {
    let coarse = picture.to_srgb().into_iter().map(|pixel| pixel.map(|level| level / 8));
    coarse.collect::<std::collections::HashSet<_>>().len()
}

#[test]
fn babbss_maps_have_the_inside_shares_of_f64() {
    let shares = [
        ("buds", 0.2111),
        ("sails", 0.0888),
        ("rings", 0.6839),
        ("dragon", 0.2402),
        ("babbs11", 0.1632),
        ("babbs12", 0.3726),
        ("islands", 0.2637),
    ];
    for (name, share) in shares {
        let scene = FractalScene::preset(name).unwrap();
        let (_, inside) =
            draw(&scene.fractals[0].fractal, &scene.fractals[0].slice, &scene.plane.unwrap(), 400);
        assert!((inside / share - 1.0).abs() < 0.005, "{name}: {inside}");
    }
}

#[test]
fn a_matrix_gives_the_same_map_as_its_text() {
    let rings = Fractal::from_matrices(
        &[vec![-1.0, 0.0, 1.0], vec![], vec![-1.0]],
        &[vec![2.0], vec![0.0, 2.0], vec![0.0, 0.0, 2.0]],
        -1,
    )
    .unwrap();
    let (_, inside) = draw(&rings, &Slice::default(), &of([-2.0, 2.0], [-2.0, 2.0]), 400);
    assert!((inside / 0.6839 - 1.0).abs() < 0.005, "{inside}");
}

#[test]
fn the_plane_follows_w_and_the_rotation_with_y_upwards() {
    let plane = of([-1.0, 1.0], [-1.0, 1.0]);
    let (_, inside) = draw(&Fractal::julia(0.0), &Slice::at_w(0.6), &plane, 101);
    assert!((inside - 0.64 * std::f64::consts::FRAC_PI_4).abs() < 0.005);
    // A quarter turn sends y to −x, so the half with negative real parts is at the top.
    let half = Fractal::default().with_formula("z; escape when re(z) > 0");
    let (picture, inside) = draw(&half, &Slice::default().rotated(RotationPlane::Xy, 90.0), &plane, 10);
    assert_eq!((inside, picture.to_srgb()[0]), (0.5, [7, 8, 13, 255]));
}

#[test]
fn every_colouring_gives_a_finite_picture_of_its_own() {
    let mut pictures = Vec::new();
    for &coloring in PlaneColoring::ALL {
        // In Mandelbrot form, displacement is magnitude; but this Julia set has only one root.
        let fractal = if coloring == PlaneColoring::Roots {
            Fractal::mandelbrot()
        } else {
            Fractal::julia([-0.8, 0.156])
        }
        .with_iterations(40);
        let (picture, _) = draw(&fractal, &Slice::default(), &Plane { coloring, ..Plane::default() }, 64);
        assert!(picture.pixels.as_flattened().iter().all(|part| part.is_finite()), "{coloring}");
        assert!(distinct_colors(&picture) >= 3 && !pictures.contains(&picture), "{coloring}");
        pictures.push(picture);
    }
}

#[test]
fn newtons_three_roots_have_three_hues() {
    let plane = Plane { coloring: PlaneColoring::Roots, ..of([-1.5, 1.5], [-1.5, 1.5]) };
    let (picture, inside) =
        draw(&Fractal::default().with_formula("newton").with_iterations(40), &Slice::default(), &plane, 30);
    let hue = |x: usize, y: usize| glam::Vec3::from_slice(&picture.pixels[30 * y + x]).normalize();
    let [one, upper, lower] = [hue(25, 15), hue(10, 6), hue(10, 23)];
    assert!(
        one.distance(hue(29, 13)) < 0.02
            && [one - upper, upper - lower, lower - one].iter().all(|gap| gap.length() > 0.2)
    );
    assert!((inside - 0.35).abs() < 0.03, "{inside}");
}

#[test]
fn a_tiny_window_moves_to_f64() {
    // The disc's edge is where z to the power 2¹² is 2.
    let (edge, fractal) = (2f64.powf(1.0 / 4096.0), Fractal::julia(0.0).with_algebra(Algebra::Complex));
    let (picture, inside) =
        draw(&fractal, &Slice::default(), &of([edge - 3e-11, edge + 1e-11], [-2e-11, 2e-11]), 40);
    assert_eq!((picture.is_f64, inside), (true, 0.75));
}

#[test]
fn a_relief_is_a_closed_slab_with_the_set_on_top() {
    let disc = Field::new(&Fractal::julia(0.0), &Slice::default()).unwrap();
    let mesh = of([-2.0, 2.0], [-1.5, 1.5]).relief(&disc, 41, 31, &Progress::new()).unwrap();
    assert!(mesh.is_closed() && mesh.statistics().volume > 0.02 && mesh.colors.len() == mesh.positions.len());
    assert!((mesh.positions[15 * 41 + 20][1] - 0.12).abs() < 1e-6 && mesh.positions[0][1] < 0.06);
}

#[test]
fn the_short_cut_for_squares_draws_what_the_interpreter_does() {
    let slice = Slice::at_w(0.1).with_bounds(crate::Bounds::cube(-2.0, 2.0));
    for fractal in [Fractal::mandelbrot(), Fractal::julia([-0.3, 0.5, 0.2, 0.1])] {
        let roundabout = fractal.clone().with_formula("(z + 1)*(z - 1) + 1 + c");
        let [(short, inside), (long, expected)] = [fractal, roundabout]
            .map(|fractal| draw(&fractal.with_iterations(20), &slice, &Plane::default(), 128));
        let parts = short.pixels.as_flattened().iter().zip(long.pixels.as_flattened());
        let unlike = parts.filter(|(one, other)| (*one - *other).abs() > 0.02).count();
        assert!(
            inside > 0.02 && (inside - expected).abs() < 1e-3 && unlike < 200,
            "{inside} {expected} {unlike}"
        );
    }
}
