//! Binding new numbers to a compiled formula, which an animation does in every frame.

mod common;

use bevy_hyperfractal::prelude::*;
use bevy_hyperfractal::{CatalogueEntry, Field};

const BINDINGS: u32 = 2000;

fn main() {
    let typed = ["z^3 + c*sin(z)", "param p = 2.5; param q = 0.3; z' = z^p + sin(q*pi)*exp(z) + c/(1 + q^2)"];
    let formulas = CatalogueEntry::ALL.iter().map(|entry| entry.name).chain(typed);
    let mut times: Vec<_> = formulas.map(seconds_to_bind).collect();
    times.sort_by(f64::total_cmp);
    common::report(&[("median", times[times.len() / 2]), ("slowest", times[times.len() - 1])]);
}

/// From the settings to a `Field`, checks included. c, every parameter, w and an angle are new each time.
fn seconds_to_bind(formula: &str) -> f64 {
    let mut fractal = Fractal::default().with_formula(formula);
    let mut slice = Slice::default().rotated(RotationPlane::Xw, 0.0).with_bounds(Bounds::cube(-2.0, 2.0));
    fractal.parameters = Field::new(&fractal, &slice).expect("the formula is valid").parameters().clone();
    let bind_many = || {
        for _ in 0..BINDINGS {
            fractal
                .parameters
                .values_mut()
                .chain([&mut fractal.c])
                .for_each(|number| number[Part::R] += 1e-7);
            (slice.w, slice.rotations[0].degrees) = (slice.w + 1e-7, slice.rotations[0].degrees + 1e-3);
            std::hint::black_box(Field::new(&fractal, &slice).expect("the numbers are valid"));
        }
    };
    common::best_seconds(bind_many) / f64::from(BINDINGS)
}
