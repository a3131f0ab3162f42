//! The elementary functions on lanes, to a few units in the last place of `f32`.
//!
//! Each reduces its argument to a short interval and sums a Taylor series there.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, LN_2, LOG2_E, PI, SQRT_2};

use fearless_simd::prelude::*;

use crate::algebra::{Lanes, Real};

const MANTISSA_BITS: u32 = 23;

/// Adding this rounds a small number to a whole one, and leaves that in the low bits of the sum.
const ROUNDER: f64 = 1.5 * (1 << MANTISSA_BITS) as f64;

/// `x − count · step`, with `step` in pieces short enough that their products are exact.
#[inline(always)]
fn reduce<S: Simd>(x: Lanes<S>, count: Lanes<S>, step: f64) -> Lanes<S> {
    let coarse = (step * 256.0).floor() / 256.0;
    let fine = ((step - coarse) * 524_288.0).floor() / 524_288.0;
    let x = count.mul_add(x.constant(-coarse), x);
    let x = count.mul_add(x.constant(-fine), x);
    count.mul_add(x.constant(coarse + fine - step), x)
}

#[inline(always)]
pub(crate) fn exp<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    // At these ends the exponent field below is all zeros or all ones: 0 and infinity.
    let x = x.greater(x.constant(-88.0)).lesser(x.constant(88.8));
    let rounded = x.mul_add(x.constant(LOG2_E), x.constant(ROUNDER));
    let rest = reduce(x, rounded - x.constant(ROUNDER), LN_2);
    let two_to_the = S::f32s::from_bits((rounded.0.to_bits() + 127) << MANTISSA_BITS);
    let taylor = [1.0 / 5040.0, 1.0 / 720.0, 1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0];
    rest.polynomial(taylor) * Lanes(two_to_the)
}

#[inline(always)]
pub(crate) fn ln<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    // Split x into 2^exponent · mantissa, with the mantissa between √½ and √2.
    let low_end = (SQRT_2 as f32 / 2.0).to_bits();
    let shifted = x.0.to_bits() + (1f32.to_bits() - low_end);
    let exponent = Lanes((shifted >> MANTISSA_BITS).cast_signed().to_float()) - x.constant(127.0);
    let mantissa = Lanes(S::f32s::from_bits((shifted & ((1 << MANTISSA_BITS) - 1)) + low_end));

    // ln m = 2 artanh((m − 1) / (m + 1))
    let ratio = (mantissa - x.one()) / (mantissa + x.one());
    let series = (ratio * ratio).polynomial([2.0 / 9.0, 2.0 / 7.0, 2.0 / 5.0, 2.0 / 3.0, 2.0]);
    let logarithm = exponent.mul_add(x.constant(LN_2), ratio * series);

    let is_finite = x.less(x.constant(f64::INFINITY));
    let at_the_edge = Lanes::select(x.is_negative(), x.constant(f64::NAN), x.constant(-f64::INFINITY));
    Lanes::select(x.at_most(x.zero()), at_the_edge, Lanes::select(is_finite, logarithm, x))
}

#[inline(always)]
pub(crate) fn sin_cos<S: Simd>(x: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
    let rounded = x.mul_add(x.constant(FRAC_2_PI), x.constant(ROUNDER));
    let rest = reduce(x, rounded - x.constant(ROUNDER), FRAC_PI_2);
    // Past a few million, f32 has lost the angle. The result is then arbitrary, but stays bounded.
    let rest = rest.greater(-x.one()).lesser(x.one());
    let square = rest * rest;
    let sin = rest * square.polynomial([1.0 / 362_880.0, -1.0 / 5040.0, 1.0 / 120.0, -1.0 / 6.0, 1.0]);
    let cos = square.polynomial([1.0 / 40_320.0, -1.0 / 720.0, 1.0 / 24.0, -0.5, 1.0]);

    let quarter_turns = rounded.0.to_bits();
    let is_swapped = (quarter_turns & 1).simd_eq(1);
    (
        Lanes::select(is_swapped, cos, sin).negated_where((quarter_turns & 2).simd_eq(2)),
        Lanes::select(is_swapped, sin, cos).negated_where(((quarter_turns + 1) & 2).simd_eq(2)),
    )
}

#[inline(always)]
pub(crate) fn atan2<S: Simd>(y: Lanes<S>, x: Lanes<S>) -> Lanes<S> {
    // Fold into the first eighth of a turn, then measure from its nearer end.
    let is_steep = x.abs().less(y.abs());
    let rise = Lanes::select(is_steep, x.abs(), y.abs());
    let run = Lanes::select(is_steep, y.abs(), x.abs()).greater(x.constant(f32::MIN_POSITIVE.into()));
    let is_near_diagonal = run.times(SQRT_2 - 1.0).less(rise);
    let slope =
        Lanes::select(is_near_diagonal, rise - run, rise) / Lanes::select(is_near_diagonal, rise + run, run);
    let taylor = [-1.0 / 15.0, 1.0 / 13.0, -1.0 / 11.0, 1.0 / 9.0, -1.0 / 7.0, 1.0 / 5.0, -1.0 / 3.0, 1.0];
    let from = Lanes::select(is_near_diagonal, x.constant(FRAC_PI_4), x.zero());
    let angle = slope.mul_add((slope * slope).polynomial(taylor), from);

    let angle = Lanes::select(is_steep, x.constant(FRAC_PI_2) - angle, angle);
    Lanes::select(x.is_negative(), x.constant(PI) - angle, angle).negated_where(y.is_negative())
}
