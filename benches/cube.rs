//! The suite's `cube` in the interpreter, on one thread and 128-bit vectors. It runs in a browser too, for comparison.

#[cfg_attr(target_family = "wasm", expect(dead_code, reason = "a page has no standard output"))]
mod common;

use bevy_hyperfractal::prelude::*;
use bevy_hyperfractal::{Engine, Field, FractalMesh, Progress};

/// The best time at 128 cells.
#[cfg_attr(target_family = "wasm", wasm_bindgen::prelude::wasm_bindgen)]
pub fn seconds() -> f64 {
    let cube =
        Fractal::julia([0.4, 0.3, 0.2, -0.3]).with_formula("z^3 + c").with_iterations(10).with_bailout(2.0);
    common::best_seconds(|| {
        let field = Field::new(&cube, &Slice::default().with_bounds(Bounds::cube(-1.5, 1.5)));
        let field = field
            .expect("its settings are valid")
            .with_engine(Engine::VectorInterpreter)
            .with_narrow_vectors();
        FractalMesh::build(&field, &MeshSettings::new(128), &Progress::new()).expect("its mesh is small")
    })
}

fn main() {
    #[cfg(not(target_family = "wasm"))]
    {
        rayon::ThreadPoolBuilder::new().num_threads(1).build_global().expect("a thread can start");
        common::report(&[("cube_128", seconds())]);
    }
}
