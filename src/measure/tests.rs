//! The quick rows of the papers' tables, against the same sums in `f64`.

use super::*;
use crate::{Algebra, Bounds, Field, Fractal, FractalError, Progress, Slice};

fn measure(fractal: &Fractal, slice: &Slice, space: u32, sizes: &[f64]) -> Result<Dimension, FractalError> {
    let settings = DimensionSettings { space, sizes: sizes.to_vec(), ..DimensionSettings::default() };
    Dimension::measure(&Field::new(fractal, slice)?, &settings, &Progress::new())
}

fn halayka(c: [f64; 4]) -> Field {
    Field::new(
        &Fractal::julia(c).with_iterations(8).with_bailout(4.0),
        &Slice::default().with_bounds(Bounds::cube(-1.5, 1.5)),
    )
    .unwrap()
}

#[test]
fn box_counts_are_supinas() {
    let mandelbrot =
        |algebra, iterations| Fractal::mandelbrot().with_algebra(algebra).with_iterations(iterations);
    for (fractal, space, expected) in [
        (mandelbrot(Algebra::Complex, 10), 2, &[89.0, 205.0, 435.0][..]),
        (mandelbrot(Algebra::Complex, 100), 2, &[86.0, 199.0, 511.0]),
        (mandelbrot(Algebra::Bicomplex, 100), 3, &[919.0, 4258.0]),
        (Fractal::julia([0.7, 0.8]).with_formula("z^5 + c").with_iterations(100), 3, &[2110.0, 10860.0]),
        (mandelbrot(Algebra::Quaternion, 100), 4, &[14922.0]),
    ] {
        let counts = measure(&fractal, &Slice::default(), space, &[0.1, 0.05, 0.025][..expected.len()])
            .unwrap()
            .counts;
        let is_near = |(&count, expected): (&u64, &f64)| (count as f64 / expected - 1.0).abs() < 0.02;
        assert!(counts.iter().zip(expected).all(is_near), "{counts:?}, not {expected:?}");
    }
}

#[test]
fn the_sierpinski_triangle_has_its_known_dimension() {
    let field =
        Field::new(&Fractal::default().with_formula("sierpinski").with_iterations(10), &Slice::default())
            .unwrap();
    let settings = DimensionSettings {
        space: 2,
        sizes: vec![0.01, 0.005],
        subsamples: 8,
        ..DimensionSettings::default()
    };
    let dimension = Dimension::measure(&field, &settings, &Progress::new()).unwrap().dimension.unwrap();
    assert!((dimension - 3f64.log2()).abs() < 0.02, "{dimension}");
}

#[test]
fn a_sphere_has_one_dimension_less_than_its_space_wherever_the_bounds_lie() {
    let ball = Fractal::julia(0.0).with_iterations(10);
    for shift in [0.0, 0.013, 0.27] {
        let slice = Slice::default().with_bounds(Bounds::cube(shift - 1.5, shift + 1.5));
        let sphere = measure(&ball, &slice, 3, &[0.2, 0.1, 0.05]).unwrap();
        assert!((sphere.dimension.unwrap() - 2.0).abs() < 0.1, "{sphere:?}");
        assert!(sphere.error.unwrap() < 0.05 && sphere.missed.is_none(), "{sphere:?}");
    }
    for space in 2..=4 {
        let settings =
            DimensionSettings { space, method: DimensionMethod::Correlation, ..DimensionSettings::default() };
        let sphere =
            Dimension::measure(&Field::new(&ball, &Slice::default()).unwrap(), &settings, &Progress::new())
                .unwrap();
        assert!((sphere.dimension.unwrap() - f64::from(space - 1)).abs() < 0.1, "{sphere:?}");
    }
}

#[test]
fn coarse_empty_and_endless_measurements_say_so() {
    let dust = Fractal::julia([0.0, 1.0]).with_iterations(25);
    assert!(measure(&dust, &Slice::default(), 3, &[0.2, 0.1]).unwrap().missed.is_some());
    assert!(measure(&dust, &Slice::at_w(9.0), 3, &[0.2, 0.1]).unwrap_err().to_string().contains("empty"));
    assert!(
        matches!(measure(&dust, &Slice::default(), 4, &[1e-5]), Err(FractalError::TooLarge(text)) if text.contains("e24"))
    );
}

#[test]
fn trajectories_are_halaykas() {
    let field = halayka([0.2, 0.0, 0.0, 0.0]);
    let [stays, leaves] = [-0.672_414, -1.5].map(|start| Trajectory::of(&field, start).unwrap());
    let is_near = |orbit: &Trajectory, n: usize, value: f64| (orbit.points[n].0[0] - value).abs() < 1e-5;
    assert!(!stays.escaped && stays.points.len() == 9);
    assert!(is_near(&stays, 1, 0.65214) && is_near(&stays, 2, 0.625_287) && is_near(&stays, 8, 0.363_236));
    assert!(leaves.escaped && leaves.points.len() == 3 && is_near(&leaves, 1, 2.45));
    let expected = [7.7025, 7.7025, 6.2025, 1.0];
    for (&property, value) in Property::ALL.iter().zip(expected) {
        assert!((leaves.get(property) - value).abs() < 1e-9, "{property}");
    }
}

#[test]
fn histograms_have_halaykas_largest_values_and_count_every_point() {
    let field = halayka([0.3, 0.5, 0.4, 0.2]);
    let histograms =
        Histogram::of_each_property(&field, &HistogramSettings::default(), &Progress::new()).unwrap();
    for (histogram, max) in histograms.iter().zip([36.75, 18.61, 16.72]) {
        assert!((histogram.max - max).abs() < 0.01, "{}", histogram.max);
        assert_eq!(histogram.counts.iter().sum::<u64>(), 1_000_000);
    }
    // Along the x axis, vector orbits must agree with single ones in f64.
    let line = HistogramSettings { lattice: 7, space: 1, ..HistogramSettings::default() };
    for histogram in Histogram::of_each_property(&field, &line, &Progress::new()).unwrap() {
        let values =
            (0..7).map(|n| Trajectory::of(&field, 0.5 * f64::from(n) - 1.5).unwrap().get(histogram.property));
        assert!((values.fold(0.0, f64::max) / histogram.max - 1.0).abs() < 1e-4, "{}", histogram.property);
    }
}
