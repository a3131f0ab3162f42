//! The mesher's speed and memory. `scripts/bench.sh` runs this beside the peer.

mod common;
mod memory;

use bevy_hyperfractal::prelude::*;
use bevy_hyperfractal::{Engine, Field, FractalMesh, Progress};

fn main() {
    let reference = Fractal::default();
    let sine = Fractal::julia([0.3, 0.5, 0.4, 0.2]).with_formula("sine").with_iterations(8).with_bailout(4.0);
    let cores = rayon::current_num_threads();

    // First, while the process has used little.
    let bytes = mesh_bytes(&mesh(&reference, Engine::Fastest, 1024));
    let mut figures = vec![("mesh_bytes_1024", bytes as f64)];
    figures.extend(memory::peak_bytes().map(|peak| ("peak_bytes_1024", peak)));

    let cases = [
        ("reference_512", &reference, Engine::Fastest, 512, cores),
        ("reference_128", &reference, Engine::Fastest, 128, cores),
        ("reference_512_one_thread", &reference, Engine::Fastest, 512, 1),
        ("reference_512_two_threads", &reference, Engine::Fastest, 512, 2),
        ("general_512_one_thread", &reference, Engine::MachineCode, 512, 1),
        ("sine_128_interpreter_one_thread", &sine, Engine::VectorInterpreter, 128, 1),
        ("sine_128_vector_one_thread", &sine, Engine::Fastest, 128, 1),
        ("sine_128_scalar_one_thread", &sine, Engine::ScalarInterpreter, 128, 1),
    ];
    for (name, fractal, engine, resolution, threads) in cases {
        figures.push((name, best_seconds(threads, || mesh(fractal, engine, resolution))));
    }
    // With no triangles to make, the difference between the two engines is not diluted.
    for (name, engine) in [("orbits_kernel", Engine::Fastest), ("orbits_general", Engine::MachineCode)] {
        let field = field(&reference, engine);
        figures.push((name, best_seconds(1, || field.count_inside(256))));
    }

    // Each text is new, so nothing about it is cached. Its bounds are fitted too.
    let mut edits = 0;
    let first_mesh = common::best_seconds(|| {
        edits += 1;
        let typed =
            Fractal::julia([-0.3, 0.4, 0.2, 0.0]).with_formula(format!("z^3 + 0.3{edits:06}*sin(z) + c"));
        let field = Field::new(&typed, &Slice::default()).expect("the benchmark's formula is valid");
        FractalMesh::build(&field, &MeshSettings::new(64), &Progress::new()).expect("its mesh is small")
    });
    figures.push(("first_mesh", first_mesh));

    common::report(&figures);
}

fn field(fractal: &Fractal, engine: Engine) -> Field {
    let slice = Slice::default().with_bounds(Bounds::cube(-1.5, 1.5));
    Field::new(fractal, &slice).expect("the benchmark's settings are valid").with_engine(engine)
}

/// From the settings to an indexed mesh with normals.
fn mesh(fractal: &Fractal, engine: Engine, resolution: u32) -> FractalMesh {
    FractalMesh::build(&field(fractal, engine), &MeshSettings::new(resolution), &Progress::new())
        .expect("the benchmark's mesh is within the limits")
}

fn best_seconds<T>(threads: usize, work: impl Fn() -> T + Sync) -> f64 {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads can start");
    pool.install(|| common::best_seconds(&work))
}

fn mesh_bytes(mesh: &FractalMesh) -> usize {
    size_of_val(&*mesh.positions) + size_of_val(&*mesh.normals) + size_of_val(&*mesh.indices)
}
