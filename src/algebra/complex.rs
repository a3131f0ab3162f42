//! Complex numbers and their analytic functions, on principal branches.
//!
//! Near the real axis each function keeps the *relative* precision of its small imaginary part,
//! because the quaternion lift divides by that part's size.

use std::f64::consts::FRAC_PI_2;

use super::Real;

#[derive(Clone, Copy, Debug)]
pub(super) struct Complex<T> {
    pub(super) re: T,
    pub(super) im: T,
}

impl<T: Real> Complex<T> {
    pub(super) fn new(re: T, im: T) -> Self {
        Self { re, im }
    }

    pub(super) fn mul(self, other: Self) -> Self {
        Self::new(
            self.re.mul_add(other.re, -self.im * other.im),
            self.re.mul_add(other.im, self.im * other.re),
        )
    }

    pub(super) fn inverse(self) -> Self {
        let scale = self.re.one() / self.norm_squared();
        Self::new(self.re * scale, -self.im * scale)
    }

    pub(super) fn is_zero(self) -> T::Mask {
        self.norm_squared().less(self.re.negligible().times(2.0) * self.re.negligible())
    }

    fn norm_squared(self) -> T {
        self.re.mul_add(self.re, self.im * self.im)
    }

    pub(super) fn times_i(self) -> Self {
        Self::new(-self.im, self.re)
    }

    pub(super) fn over_i(self) -> Self {
        Self::new(self.im, -self.re)
    }

    pub(super) fn exp(self) -> Self {
        let (size, (sin, cos)) = (self.re.exp(), self.im.sin_cos());
        Self::new(size * cos, size * sin)
    }

    pub(super) fn ln(self) -> Self {
        let size = self.norm_squared().ln().times(0.5);
        Self::new(T::select(self.is_zero(), size.constant(-f64::INFINITY), size), self.im.atan2(self.re))
    }

    pub(super) fn sqrt(self) -> Self {
        // The larger part comes from a sum that cannot cancel, and the smaller from the larger.
        let larger = (self.norm_squared().sqrt() + self.re.abs()).times(0.5).sqrt();
        let smaller = self.im.abs() / (larger + larger).greater(larger.negligible());
        let is_left = self.re.is_negative();
        Self::new(
            T::select(is_left, smaller, larger),
            T::select(is_left, larger, smaller).negated_where(self.im.is_negative()),
        )
    }

    pub(super) fn sinh_cosh(self) -> (Self, Self) {
        let ((sinh, cosh), (sin, cos)) = (self.re.sinh_cosh(), self.im.sin_cos());
        (Self::new(sinh * cos, cosh * sin), Self::new(cosh * cos, sinh * sin))
    }

    pub(super) fn tanh(self) -> Self {
        // Past 20 the result is ±1 to the last bit, and the squares below would overflow.
        let limit = self.re.constant(20.0);
        let (sinh, cosh) = self.re.lesser(limit).greater(-limit).sinh_cosh();
        let (sin, cos) = self.im.sin_cos();
        let scale = limit.one() / sinh.mul_add(sinh, cos * cos);
        Self::new(sinh * cosh * scale, sin * cos * scale)
    }

    /// From √(1 − z) and √(1 + z), which avoids cancellation (Kahan's arrangement).
    pub(super) fn asin(self) -> Self {
        let below = Self::new(self.re.one() - self.re, -self.im).sqrt();
        let above = Self::new(self.re.one() + self.re, self.im).sqrt();
        Self::new(
            self.re.atan2(below.re * above.re - below.im * above.im),
            (below.re * above.im - below.im * above.re).area_sinh(),
        )
    }

    pub(super) fn acos(self) -> Self {
        let asin = self.asin();
        Self::new(self.re.constant(FRAC_PI_2) - asin.re, -asin.im)
    }

    pub(super) fn acosh(self) -> Self {
        let below = Self::new(self.re - self.re.one(), self.im).sqrt();
        let above = Self::new(self.re + self.re.one(), self.im).sqrt();
        Self::new(
            (below.re * above.re + below.im * above.im).area_sinh(),
            below.im.atan2(above.re).times(2.0),
        )
    }

    pub(super) fn atanh(self) -> Self {
        // The real part is odd, and is computed on the right, where the logarithm cannot cancel.
        let (x, y) = (self.re.abs(), self.im);
        let gap = x.one() - x;
        let size = (x.times(4.0) / gap.mul_add(gap, y * y)).ln_one_plus().times(0.25);
        Self::new(
            size.negated_where(self.re.is_negative()),
            (y + y).atan2(gap * (x.one() + x) - y * y).times(0.5),
        )
    }
}
