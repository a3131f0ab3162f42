//! The elementary functions in single precision, to a few units in the last place.
//!
//! Each reduces its argument to a short interval and sums a Taylor series there.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, LN_2, LOG2_E, PI, SQRT_2};

use crate::algebra::Real;

/// An `f32` whose bits can be worked on as a whole number.
pub(crate) trait Bits: Real {
    fn add_bits(self, bits: u32) -> Self;
    fn and_bits(self, bits: u32) -> Self;
    fn shift_left(self, places: u32) -> Self;
    fn shift_right(self, places: u32) -> Self;
    fn bits_as_number(self) -> Self;
    fn has_bit(self, bit: u32) -> Self::Mask;
}

const MANTISSA_BITS: u32 = 23;

/// Adding this rounds a small number to a whole one, and leaves that in the low bits of the sum.
const ROUNDER: f64 = 1.5 * (1 << MANTISSA_BITS) as f64;

/// `x − count · step`, with `step` in pieces short enough that their products are exact.
#[inline(always)]
fn reduce<T: Bits>(x: T, count: T, step: f64) -> T {
    let coarse = (step * 256.0).floor() / 256.0;
    let fine = ((step - coarse) * 524_288.0).floor() / 524_288.0;
    let x = count.mul_add(x.constant(-coarse), x);
    let x = count.mul_add(x.constant(-fine), x);
    count.mul_add(x.constant(coarse + fine - step), x)
}

#[inline(always)]
pub(crate) fn exp<T: Bits>(x: T) -> T {
    // At these ends the exponent field below is all zeros or all ones: 0 and infinity.
    let x = x.greater(x.constant(-88.0)).lesser(x.constant(88.8));
    let rounded = x.mul_add(x.constant(LOG2_E), x.constant(ROUNDER));
    let rest = reduce(x, rounded - x.constant(ROUNDER), LN_2);
    let two_to_the = rounded.add_bits(127).shift_left(MANTISSA_BITS);
    let taylor = [1.0 / 5040.0, 1.0 / 720.0, 1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0];
    rest.polynomial(taylor) * two_to_the
}

#[inline(always)]
pub(crate) fn ln<T: Bits>(x: T) -> T {
    // Split x into 2^exponent · mantissa, with the mantissa between √½ and √2.
    let low_end = (SQRT_2 as f32 / 2.0).to_bits();
    let shifted = x.add_bits(1f32.to_bits() - low_end);
    let exponent = shifted.shift_right(MANTISSA_BITS).bits_as_number() - x.constant(127.0);
    let mantissa = shifted.and_bits((1 << MANTISSA_BITS) - 1).add_bits(low_end);

    // ln m = 2 artanh((m − 1) / (m + 1))
    let ratio = (mantissa - x.one()) / (mantissa + x.one());
    let series = (ratio * ratio).polynomial([2.0 / 9.0, 2.0 / 7.0, 2.0 / 5.0, 2.0 / 3.0, 2.0]);
    let logarithm = exponent.mul_add(x.constant(LN_2), ratio * series);

    let is_finite = x.less(x.constant(f64::INFINITY));
    let at_the_edge = T::select(x.is_negative(), x.constant(f64::NAN), x.constant(-f64::INFINITY));
    T::select(x.at_most(x.zero()), at_the_edge, T::select(is_finite, logarithm, x))
}

#[inline(always)]
pub(crate) fn sin_cos<T: Bits>(x: T) -> (T, T) {
    let rounded = x.mul_add(x.constant(FRAC_2_PI), x.constant(ROUNDER));
    let rest = reduce(x, rounded - x.constant(ROUNDER), FRAC_PI_2);
    // Past a few million, f32 has lost the angle. The result is then arbitrary, but stays bounded.
    let rest = rest.greater(-x.one()).lesser(x.one());
    let square = rest * rest;
    let sin = rest * square.polynomial([1.0 / 362_880.0, -1.0 / 5040.0, 1.0 / 120.0, -1.0 / 6.0, 1.0]);
    let cos = square.polynomial([1.0 / 40_320.0, -1.0 / 720.0, 1.0 / 24.0, -0.5, 1.0]);

    // The low bits count quarter turns.
    let is_swapped = rounded.has_bit(0);
    (
        T::select(is_swapped, cos, sin).negated_where(rounded.has_bit(1)),
        T::select(is_swapped, sin, cos).negated_where(rounded.add_bits(1).has_bit(1)),
    )
}

/// With the coefficients of Abramowitz and Stegun's 4.4.46, in place of a series.
#[inline(always)]
pub(crate) fn acos<T: Bits>(x: T) -> T {
    let coefficients = [
        -0.001_262_491_1,
        0.006_670_090_1,
        -0.017_088_125_6,
        0.030_891_881,
        -0.050_174_304_6,
        0.088_978_987_4,
        -0.214_598_801_6,
        1.570_796_305,
    ];
    let angle = (x.one() - x.abs()).sqrt() * x.abs().polynomial(coefficients);
    T::select(x.is_negative(), x.constant(PI) - angle, angle)
}

#[inline(always)]
pub(crate) fn atan2<T: Bits>(y: T, x: T) -> T {
    // Fold into the first eighth of a turn, then measure from its nearer end.
    let is_steep = x.abs().less(y.abs());
    let rise = T::select(is_steep, x.abs(), y.abs());
    let run = T::select(is_steep, y.abs(), x.abs()).greater(x.constant(f32::MIN_POSITIVE.into()));
    let is_near_diagonal = run.times(SQRT_2 - 1.0).less(rise);
    let slope = T::select(is_near_diagonal, rise - run, rise) / T::select(is_near_diagonal, rise + run, run);
    let taylor = [-1.0 / 15.0, 1.0 / 13.0, -1.0 / 11.0, 1.0 / 9.0, -1.0 / 7.0, 1.0 / 5.0, -1.0 / 3.0, 1.0];
    let from = T::select(is_near_diagonal, x.constant(FRAC_PI_4), x.zero());
    let angle = slope.mul_add((slope * slope).polynomial(taylor), from);

    let angle = T::select(is_steep, x.constant(FRAC_PI_2) - angle, angle);
    T::select(x.is_negative(), x.constant(PI) - angle, angle).negated_where(y.is_negative())
}
