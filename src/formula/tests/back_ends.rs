//! Every operation, on every back end, against `f64`.

use std::collections::HashSet;
use std::mem::discriminant;

use super::*;
use crate::Progress;
use crate::algebra::{BATCH, Dual, Function, Packet, Vector, with_lanes};
use crate::tape::{Backend, Routine, Runner};
use crate::testing::{assert_close, levels};

/// One formula or more for each operation.
pub(crate) fn operations() -> Vec<String> {
    let direct = [
        "z",
        "-z",
        "z + c",
        "c - z",
        "z*c",
        "c*z",
        "z^2 + c",
        "z^3",
        "(z/2)^6",
        "z*re(z)",
        "z*c + z",
        "c + z*re(z)",
        "re(z)*im(z) + imj(z)",
        "imk(z) - re(z)*im(z)",
        "inv(z + 3)",
        "(z + 3)^c",
        "(z + 3)^2.5",
        "conj(z)",
        "sgn(z + c)",
        "min(z, c)",
        "max(z, c)",
        "abs(z + c)",
        "abs(re(z) - 0.1)",
        "arg(z + c)",
        "dot(z, c)",
        "re(z) + im(z)",
        "imj(z) - imk(z)",
        "re(z)*im(z)",
        "re(z)/(3 + im(z))",
        "if re(z) < 0.1 and not im(z) >= 0.3 or imj(z) > 0.5 then z else c*z",
        "x' = (3 + y)^x; y' = (-2 - x^2)^3; z' = w; w' = z",
        "vec(z.y, z.w, z.x) + fabs(z + c)",
        "scale(z, z + c) + mix(z, c, z.x)",
        "clamp(z, z.x - 0.33, 0.47)",
        "mod(z + c, 0.62) + floor(z.x + 0.4)",
        "atan2(z.y + 0.1, z.x - 0.3)",
        "sort(z + c + 0.01i) + 2sort4(z - c + 0.01i)",
        "boxfold(z, 0.6) + boxfold4(z, vec(0.3, 0.4, 0.2, 0.1))",
        "3spherefold(z, 0.6, 1.1) + spherefold4(z, 0.4, 1.5)",
        "reflect(z, c, 0.1)",
        "rotate(rotate(z, xy, 40z.x), wy, 25)",
        "bulb(z/2 + c, 7) + bulb4(z/2 + c, 2, 30)",
        "bulb(z/2 + c, 2.5, z.x) + bulb4(z/2 + c, 3 + z.y)",
    ];
    let functions = Function::NAMED.iter().flat_map(|&(name, function)| {
        let shift = match function {
            Function::Ln | Function::Sqrt | Function::Acosh => 3.0,
            _ => 0.0,
        };
        [format!("{name}({shift} + z/2)"), format!("x' = {name}({shift} + x/2)"), format!("{name}(z + c)")]
    });
    direct.into_iter().map(String::from).chain(functions).collect()
}

/// The origin and the real axis are where lifted functions are delicate.
pub(crate) const POINTS: [[f64; 4]; 6] = [
    [0.0; 4],
    [0.75, 0.0, 0.0, 0.0],
    [-1.25, 0.0, 0.0, 0.0],
    [0.5, 0.0009765625, 0.0, 0.0],
    [0.375, -0.625, 0.25, 0.125],
    [-0.875, 0.4375, 0.8125, -0.3125],
];
pub(crate) const DIRECTION: [f64; 4] = [0.5, -0.25, 0.75, 0.375];

fn for_every_case(check: impl Fn(&Program, [Quad<f64>; 6], Quad<f64>, &str)) {
    for text in operations() {
        for &algebra in Algebra::ALL {
            let (program, project) =
                (compile(&text, algebra, Form::Julia), |parts| Quad(algebra.project(Number(parts)).0));
            check(&program, POINTS.map(project), project(DIRECTION), &format!("{text} in {algebra}"));
        }
    }
}

/// The value after one step, and its derivative along `direction`.
pub(crate) fn with_duals<T: Real>(program: &Program, point: Quad<T>, direction: Quad<T>) -> [Quad<T>; 2] {
    let seed = Quad([0, 1, 2, 3].map(|n| Dual::new(point.0[n], Vector([direction.0[n]; 3]))));
    let result = orbit(program, seed, 1);
    [result.values(), result.slopes()[0]]
}

/// The same for each of `points`, from a routine. They take the last places of its batch.
fn with_a_routine<T: Packet>(
    zero: T,
    backend: Backend,
    program: &Program,
    points: &[Quad<f64>],
    direction: Quad<f64>,
) -> Vec<[Quad<f64>; 2]> {
    let routine = Routine::new(backend, 4, |_, point| {
        let direction = Quad::constant(point[0], Number(direction.0));
        with_duals(program, Quad([0, 1, 2, 3].map(|n| point[n])), direction)
            .iter()
            .flat_map(|it| it.0)
            .collect()
    });
    assert!(routine.is_run_by(backend), "{backend:?} is not what runs");
    let (progress, places) = (Progress::new(), BATCH - points.len()..BATCH);
    let mut runner = Runner::new(zero, routine.into(), 0, &progress);
    for (place, point) in places.clone().zip(points) {
        runner.arguments().iter_mut().zip(point.0).for_each(|(row, part)| row.set(place, part));
    }
    let rows = runner.run::<8>(BATCH);
    places
        .map(|place| [0, 4].map(|first| Quad([0, 1, 2, 3].map(|n| rows[first + n][place].into()))))
        .collect()
}

#[test]
fn the_suite_uses_every_operation() {
    let programs = operations().into_iter().map(|text| compile(&text, Algebra::Quaternion, Form::Julia));
    let used: HashSet<_> =
        programs.flat_map(|program| program.step.code).map(|step| discriminant(&step.call.op)).collect();
    assert_eq!(used.len(), code::op::Op::COUNT);
}

#[test]
fn duals_give_the_value_and_its_derivative() {
    for_every_case(|program, points, direction, case| {
        for point in points {
            let at = |along: f64| orbit(program, direction.scale_add(along, point), 1);
            let [value, slope] = with_duals(program, point, direction);
            assert_close!(value, at(0.0), 1e-12, "for {case} at {point:?}");
            assert_close!(
                slope,
                (at(1e-6) - at(-1e-6)).scale(0.5e6),
                1e-6,
                "for the slope of {case} at {point:?}"
            );
        }
    });
}

#[test]
fn machine_code_and_the_interpreter_agree_with_f64() {
    fn check<T: Packet>(zero: T, level: fearless_simd::Level, tolerance: f64) {
        for_every_case(|program, points, direction, case| {
            for backend in [false, true].map(|is_compiled| Backend::new::<T>(level, is_compiled)) {
                let found = with_a_routine(zero, backend, program, &points, direction);
                for (point, [value, slope]) in points.into_iter().zip(found) {
                    let expected = with_duals(program, point, direction);
                    assert_close!(
                        value,
                        expected[0],
                        tolerance,
                        "for {case} at {point:?} with {backend:?} on {level:?}"
                    );
                    assert_close!(
                        slope,
                        expected[1],
                        10.0 * tolerance,
                        "for the slope of {case} at {point:?} with {backend:?}"
                    );
                }
            }
        });
    }
    for level in levels() {
        check(0.0, level, 1e-13);
        with_lanes!(level, zero => check(zero, level, 5e-6));
    }
}
