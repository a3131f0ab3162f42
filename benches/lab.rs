//! Box counting and the plane, beside plain one-thread loops in `f64` over the same samples.

mod common;

use std::time::Instant;

use bevy_hyperfractal::measure::{Dimension, DimensionSettings};
use bevy_hyperfractal::prelude::*;
use bevy_hyperfractal::{Field, PictureSettings, Plane, PlaneWindow, Progress};

fn main() {
    let slice = Slice::default().with_bounds(Bounds::cube(-2.0, 1.2));
    let field = |iterations| {
        Field::new(&Fractal::mandelbrot().with_iterations(iterations), &slice)
            .expect("the settings are valid")
    };
    let (set, mut settings) = (field(100), DimensionSettings::default());
    (settings.space, settings.sizes) = (4, vec![0.1]);
    let count =
        || Dimension::measure(&set, &settings, &Progress::new()).expect("the set is not empty").counts[0];
    let (started, plain_count) = (Instant::now(), plain_boxes());
    let plain_seconds = started.elapsed().as_secs_f64();

    let (set, mut plane, mut size) = (field(256), Plane::default(), PictureSettings::new(1600, 1200));
    (plane.window, size.samples) = (Some(PlaneWindow { x: [-2.3, 0.9], y: [-1.2, 1.2] }), 1);
    let draw = || plane.draw(&set, &size, &Progress::new()).expect("the settings are valid");
    assert!((draw().inside_fraction / plain_plane() - 1.0).abs() < 0.002, "the two planes differ");
    common::report(&[
        ("boxes", common::best_seconds(count)),
        ("boxes_plain", plain_seconds),
        ("count", count() as f64),
        ("count_plain", plain_count as f64),
        ("plane", common::best_seconds(draw)),
        ("plane_plain", common::best_seconds(plain_plane)),
    ]);
}

/// It leaves a box as soon as that is known to be mixed, as ours does.
fn plain_boxes() -> usize {
    let is_inside = |[p, q, r, s]: [f64; 4]| {
        let (mut a, mut b, mut c, mut d) = (0.0, 0.0, 0.0, 0.0);
        (0..100).all(|_| {
            (a, b, c, d) =
                (a * a - b * b - c * c - d * d + p, 2.0 * a * b + q, 2.0 * a * c + r, 2.0 * a * d + s);
            a * a + b * b + c * c + d * d <= 4.0
        })
    };
    let is_mixed = |&index: &i32| {
        let sample = |n: i32| {
            is_inside([0, 1, 2, 3].map(|axis| {
                f64::from(4 * ((index >> (5 * axis) & 31) - 20) + (n >> (2 * axis) & 3)) * 0.1 / 4.0
            }))
        };
        let first = sample(0);
        (1..256).any(|n| sample(n) != first)
    };
    (0..1 << 20).filter(is_mixed).count()
}

/// Complex numbers, and no colours: only the share that is inside.
fn plain_plane() -> f64 {
    let is_inside = |&n: &i32| {
        let (p, q, mut x, mut y) =
            (-2.3 + 0.002 * (f64::from(n % 1600) + 0.5), 1.2 - 0.002 * (f64::from(n / 1600) + 0.5), 0.0, 0.0);
        (0..256).all(|_| {
            (x, y) = (x * x - y * y + p, 2.0 * x * y + q);
            x * x + y * y <= 4.0
        })
    };
    (0..1600 * 1200).filter(is_inside).count() as f64 / 1600.0 / 1200.0
}
