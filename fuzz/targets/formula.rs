//! Any text either compiles and runs, or gives an error that points into it.
#![no_main]

use bevy_hyperfractal::{Field, prelude::*};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = str::from_utf8(bytes) else { return };
    let slice = Slice::at_w(0.1).with_bounds(Bounds::cube(-2.0, 2.0));
    for &algebra in Algebra::ALL {
        for form in [Fractal::default(), Fractal::mandelbrot()] {
            let fractal = form.with_formula(text).with_algebra(algebra).with_iterations(3);
            match Field::new(&fractal, &slice) {
                Ok(field) => _ = field.contains([0.3, 0.2, 0.1]),
                Err(FractalError::Formula(mistake)) => {
                    assert!(fractal.formula_text().get(mistake.span()).is_some(), "{mistake:?}");
                }
                Err(_) => {}
            }
        }
    }
});
