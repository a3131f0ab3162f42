//! Every operation, on every back end, against `f64`.

use std::collections::HashSet;
use std::mem::discriminant;

use super::*;
use crate::algebra::{Dual, Function, Packet};
use crate::field::with_lanes;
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
        "arg(z + c)",
        "dot(z, c)",
        "re(z) + im(z)",
        "imj(z) - imk(z)",
        "re(z)*im(z)",
        "re(z)/(3 + im(z))",
        "if re(z) < 0.1 and not im(z) >= 0.3 or imj(z) > 0.5 then z else c*z",
        "x' = (3 + y)^x; y' = (-2 - x^2)^3; z' = w; w' = z",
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

fn for_every_case(check: impl Fn(&Program, Quad<f64>, Quad<f64>, &str)) {
    for text in operations() {
        for &algebra in Algebra::ALL {
            let program = compile(&text, algebra, Form::Julia);
            let project = |parts| Quad(algebra.project(Number(parts)).0);
            for point in POINTS {
                let case = format!("{text} at {point:?} in {algebra}");
                check(&program, project(point), project(DIRECTION), &case);
            }
        }
    }
}

#[inline(always)]
fn last_lane<T: Packet>(value: T) -> f64 {
    let mut lanes = [0.0; 16];
    value.store(&mut lanes);
    lanes[T::LANES - 1].into()
}

/// The value after one step, and its derivative along `direction`.
#[inline(always)]
pub(crate) fn with_duals<T: Packet>(
    zero: T,
    program: &Program,
    point: Quad<f64>,
    direction: Quad<f64>,
) -> [Quad<T>; 2] {
    let seed =
        Quad([0, 1, 2, 3].map(|n| Dual::new(zero.constant(point.0[n]), zero.constant(direction.0[n]))));
    let result = orbit::<_, 4>(program, seed, 1).0;
    [Quad(result.map(|part| part.value)), Quad(result.map(|part| part.slope))]
}

#[test]
fn the_suite_uses_every_operation() {
    let programs = operations().into_iter().map(|text| compile(&text, Algebra::Quaternion, Form::Julia));
    let used: HashSet<_> =
        programs.flat_map(|program| program.step.code).map(|step| discriminant(&step.call.op)).collect();
    assert_eq!(used.len(), code::op::Op::COUNT);
}

#[test]
fn lanes_agree_with_f64() {
    for_every_case(|program, point, _, case| {
        for level in levels() {
            let actual = with_lanes!(level, zero => {
                Quad(orbit::<_, 1>(program, Quad::constant(zero, Number(point.0)), 1).0.map(last_lane))
            });
            assert_close!(actual, orbit::<f64, 1>(program, point, 1), 5e-6, "for {case} on {level:?}");
        }
    });
}

#[test]
fn duals_give_the_value_and_its_derivative() {
    for_every_case(|program, point, direction, case| {
        let at = |along: f64| orbit::<f64, 1>(program, direction.scale_add(along, point), 1);
        let difference = (at(1e-6) - at(-1e-6)).scale(0.5e6);
        let [value, slope] = with_duals(0.0, program, point, direction);
        assert_close!(value, at(0.0), 1e-12, "for {case}");
        assert_close!(slope, difference, 1e-6, "for the slope of {case}");
        for level in levels() {
            let [lane_value, lane_slope] = with_lanes!(level, zero => {
                with_duals(zero, program, point, direction).map(|quad| Quad(quad.0.map(last_lane)))
            });
            assert_close!(lane_value, value, 5e-6, "for {case} on {level:?}");
            assert_close!(lane_slope, slope, 5e-5, "for the slope of {case} on {level:?}");
        }
    });
}
