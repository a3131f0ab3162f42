use std::f64::consts::{FRAC_PI_2, PI};

use proptest::prelude::*;

use super::Algebra::*;
use super::Function::*;
use super::*;
use crate::testing::{assert_close, levels, seeded};

const ZERO: Quad<f64> = Quad([0.0; 4]);
const ONE: Quad<f64> = Quad([1.0, 0.0, 0.0, 0.0]);
const I: Quad<f64> = Quad([0.0, 1.0, 0.0, 0.0]);
const J: Quad<f64> = Quad([0.0, 0.0, 1.0, 0.0]);
const K: Quad<f64> = Quad([0.0, 0.0, 0.0, 1.0]);

fn numbers() -> impl Strategy<Value = (Algebra, [Quad<f64>; 3])> {
    let parts = prop::array::uniform3(prop::array::uniform4(-1.5..1.5));
    (prop::sample::select(Algebra::ALL), parts)
        .prop_map(|(algebra, all)| (algebra, all.map(|parts| Quad(algebra.project(Number(parts)).0))))
}

#[test]
fn units_multiply_as_defined() {
    for unit in [I, J, K] {
        assert_eq!(Quaternion.mul(unit, unit), -ONE);
    }
    assert_eq!([Quaternion.mul(I, J), Quaternion.mul(J, K), Quaternion.mul(K, I)], [K, I, J]);
    assert_eq!(Quaternion.mul(J, I), -K);
    assert_eq!([I, J, K].map(|unit| Bicomplex.mul(unit, unit)), [-ONE, -ONE, ONE]);
    assert_eq!([Bicomplex.mul(I, J), Bicomplex.mul(J, I)], [K, K]);
    assert_eq!(Complex.mul(I, I), -ONE);
}

#[test]
fn a_bicomplex_zero_divisor_has_no_inverse() {
    assert!(!Bicomplex.inverse(ONE + K).abs().is_finite());
}

#[test]
fn the_real_axis_takes_i_for_its_direction() {
    for &algebra in Algebra::ALL {
        assert_close!(algebra.apply(Sqrt, -ONE.scale(4.0)), I.scale(2.0), 1e-12);
        assert_close!(algebra.apply(Ln, -ONE), I.scale(PI), 1e-12);
        assert_close!(algebra.apply(Acosh, ZERO), I.scale(FRAC_PI_2), 1e-12);
        assert_eq!(algebra.apply(Sin, ZERO), ZERO);
        assert!(!algebra.apply(Ln, ZERO).abs().is_finite());
    }
}

#[test]
fn powers_of_zero_are_their_limits() {
    for &algebra in Algebra::ALL {
        assert_eq!(algebra.power(ZERO, ONE.scale(5.5)), ZERO);
        assert_eq!(algebra.power(ZERO, ZERO), ONE);
        assert!(!algebra.power(ZERO, ONE.scale(-0.5)).abs().is_finite());
    }
}

#[test]
fn real_functions_match_the_standard_library_and_are_nan_where_it_is() {
    let standard: [(Function, fn(f64) -> f64); 15] = [
        (Exp, f64::exp),
        (Ln, f64::ln),
        (Sqrt, f64::sqrt),
        (Sin, f64::sin),
        (Cos, f64::cos),
        (Tan, f64::tan),
        (Sinh, f64::sinh),
        (Cosh, f64::cosh),
        (Tanh, f64::tanh),
        (Asin, f64::asin),
        (Acos, f64::acos),
        (Atan, f64::atan),
        (Asinh, f64::asinh),
        (Acosh, f64::acosh),
        (Atanh, f64::atanh),
    ];
    let agrees = |ours: f64, theirs: f64| {
        (ours.is_nan() && theirs.is_nan()) || (ours - theirs).abs() <= 1e-12 * theirs.abs()
    };
    for x in [-30.0, -2.5, -0.6, -1e-5, 1e-9, 0.05, 0.7, 1.3, 25.0] {
        for (function, reference) in standard {
            assert!(agrees(function.of_real(x), reference(x)), "{function:?}({x})");
        }
        for exponent in [-3.0, -0.5, 0.0, 2.0, 2.5, 3.0] {
            assert!(agrees(x.real_power(exponent), x.powf(exponent)), "{x}^{exponent}");
        }
    }
}

/// Off the real axis, the principal value is the integral of the derivative along a line from 0.
#[test]
fn inverse_functions_take_their_principal_values() {
    let square = |z| Complex.mul(z, z);
    let derivatives: [(Function, &dyn Fn(Quad<f64>) -> Quad<f64>); 4] = [
        (Asin, &|z| Complex.inverse(Complex.apply(Sqrt, ONE - square(z)))),
        (Asinh, &|z| Complex.inverse(Complex.apply(Sqrt, ONE + square(z)))),
        (Atan, &|z| Complex.inverse(ONE + square(z))),
        (Atanh, &|z| Complex.inverse(ONE - square(z))),
    ];
    for [a, b] in [[2.0, 1.0], [-2.0, 1.0], [-0.7, -3.0], [0.4, -0.2]] {
        let z = Quad([a, b, 0.0, 0.0]);
        for (function, derivative) in derivatives {
            let steps = (0..4000).map(|n| derivative(z.scale((f64::from(n) + 0.5) / 4000.0)));
            let integral = Complex.mul(steps.fold(ZERO, |sum, step| sum + step), z.scale(1.0 / 4000.0));
            assert_close!(Complex.apply(function, z), integral, 1e-6, "{function:?}");
        }
        assert!(Complex.apply(Acosh, z).re() > 0.0 && Complex.apply(Sqrt, z).re() > 0.0);
    }
}

#[test]
fn lane_functions_are_within_a_few_ulps_of_f64() {
    #[inline(always)]
    fn evaluate<T: Packet>(zero: T, x: f32, y: f32) -> [f32; 5] {
        let (x, y) = (zero.constant(x.into()), zero.constant(y.into()));
        let mut lanes = [[0.0; 16]; 5];
        for (result, lanes) in
            [x.exp(), x.ln(), x.sin_cos().0, x.sin_cos().1, x.atan2(y)].into_iter().zip(&mut lanes)
        {
            result.store(lanes);
        }
        lanes.map(|lanes| lanes[0])
    }
    let sweep = (-2000..2000).map(|n| n as f32 * 0.0417);
    let edges = [0.0, -0.0, 1e-30, 1.0, 1.0001, 1e3, -1e3, f32::NAN];
    for (level, x) in
        levels().into_iter().flat_map(|level| sweep.clone().chain(edges).map(move |x| (level, x)))
    {
        for y in [-7.0f32, 0.0, 0.3] {
            let (a, b) = (f64::from(x), f64::from(y));
            let expected = [a.exp(), a.ln(), a.sin(), a.cos(), Real::atan2(a, b)].map(|value| value as f32);
            let actual = with_lanes!(level, zero => evaluate(zero, x, y));
            for (n, (actual, expected)) in actual.into_iter().zip(expected).enumerate() {
                let floor = if matches!(n, 2 | 3) { 0.5 } else { 0.0 };
                let is_near = (actual - expected).abs() <= 4.0 * f32::EPSILON * expected.abs().max(floor);
                let is_same = actual == expected || (actual.is_nan() && expected.is_nan());
                assert!(
                    is_same || (is_near && expected.is_finite()),
                    "function {n} of {x} on {level:?}: {actual}, not {expected}"
                );
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn products_associate_and_distribute((algebra, [p, q, r]) in numbers()) {
        let mul = |p, q| algebra.mul(p, q);
        assert_close!(mul(mul(p, q), r), mul(p, mul(q, r)), 1e-12);
        assert_close!(mul(p, q + r), mul(p, q) + mul(p, r), 1e-12);
        assert_close!(algebra.square_add(p, q), mul(p, p) + q, 1e-12);
        assert_close!(mul(p, algebra.inverse(p)), ONE, 1e-9);
        if algebra == Quaternion {
            assert_close!(mul(p, q).conj(), mul(q.conj(), p.conj()), 1e-12);
            prop_assert!((mul(p, q).abs() - p.abs() * q.abs()).abs() < 1e-12);
        } else {
            assert_close!(mul(p, q), mul(q, p), 1e-12);
        }
    }

    /// The series uses only products, so it checks the lift independently.
    #[test]
    fn functions_equal_their_series((algebra, [p, ..]) in numbers()) {
        let mut terms = vec![ONE];
        for n in 1..48 {
            terms.push(algebra.mul(terms[n - 1], p).scale(1.0 / n as f64));
        }
        let series = |signs: [f64; 4]| (terms.iter().zip(signs.iter().cycle())).fold(ZERO, |sum, (term, &sign)| sum + term.scale(sign));
        for (function, signs) in [
            (Exp, [1.0; 4]),
            (Sin, [0.0, 1.0, 0.0, -1.0]),
            (Cos, [1.0, 0.0, -1.0, 0.0]),
            (Sinh, [0.0, 1.0, 0.0, 1.0]),
            (Cosh, [1.0, 0.0, 1.0, 0.0]),
        ] {
            assert_close!(algebra.apply(function, p), series(signs), 1e-11, "{function:?}");
        }
    }

    #[test]
    fn functions_undo_their_inverses((algebra, [p, q, _]) in numbers()) {
        let apply = |function, p| algebra.apply(function, p);
        for (function, inverse) in [(Exp, Ln), (Sin, Asin), (Cos, Acos), (Tan, Atan), (Sinh, Asinh), (Cosh, Acosh), (Tanh, Atanh)] {
            assert_close!(apply(function, apply(inverse, p)), p, 1e-10, "{function:?}");
        }
        assert_close!(algebra.square_add(apply(Sqrt, p), ZERO), p, 1e-12);
        assert_close!(algebra.mul(apply(Tan, p), apply(Cos, p)), apply(Sin, p), 1e-9);
        assert_close!(algebra.power(p, ONE.scale(3.0)), algebra.mul(p, algebra.mul(p, p)), 1e-10);
        assert_close!(algebra.power(p, q), apply(Exp, algebra.mul(q, apply(Ln, p))), 1e-9);
    }

    #[test]
    fn a_number_reads_back_from_its_text(parts in prop::array::uniform4(prop::num::f64::NORMAL | prop::num::f64::ZERO)) {
        prop_assert_eq!(Number(parts).to_string().parse(), Ok(Number(parts)));
    }
}
