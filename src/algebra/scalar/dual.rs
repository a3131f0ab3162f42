//! Dual numbers: a value with its derivative along one direction.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::algebra::{Quad, Real};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Dual<T> {
    pub(crate) value: T,
    pub(crate) slope: T,
}

impl<T: Real> Dual<T> {
    #[inline(always)]
    pub(crate) fn new(value: T, slope: T) -> Self {
        Self { value, slope }
    }

    /// A value that does not change along the direction.
    #[inline(always)]
    pub(crate) fn fixed(value: T) -> Self {
        Self::new(value, value.zero())
    }

    /// Keeps a divisor off zero, so that a slope of zero at a singular point stays zero.
    #[inline(always)]
    fn off_zero(divisor: T) -> T {
        divisor.greater(divisor.constant(1e-37))
    }
}

impl<T: Real> Add for Dual<T> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::new(self.value + other.value, self.slope + other.slope)
    }
}

impl<T: Real> Sub for Dual<T> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::new(self.value - other.value, self.slope - other.slope)
    }
}

impl<T: Real> Mul for Dual<T> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let slope = self.slope.mul_add(other.value, self.value * other.slope);
        Self::new(self.value * other.value, slope)
    }
}

impl<T: Real> Div for Dual<T> {
    type Output = Self;

    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let quotient = self.value / other.value;
        Self::new(quotient, (self.slope - quotient * other.slope) / other.value)
    }
}

impl<T: Real> Neg for Dual<T> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(-self.value, -self.slope)
    }
}

impl<T: Real> Real for Dual<T> {
    type Mask = T::Mask;

    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self::fixed(self.value.constant(value))
    }

    #[inline(always)]
    fn less(self, other: Self) -> Self::Mask {
        self.value.less(other.value)
    }

    #[inline(always)]
    fn at_most(self, other: Self) -> Self::Mask {
        self.value.at_most(other.value)
    }

    #[inline(always)]
    fn select(mask: Self::Mask, if_true: Self, if_false: Self) -> Self {
        Self::new(
            T::select(mask, if_true.value, if_false.value),
            T::select(mask, if_true.slope, if_false.slope),
        )
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self::new(self.value.abs(), self.slope.negated_where(self.is_negative()))
    }

    #[inline(always)]
    fn floor(self) -> Self {
        Self::fixed(self.value.floor())
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        let root = self.value.sqrt();
        Self::new(root, self.slope / Self::off_zero(root + root))
    }

    #[inline(always)]
    fn exp(self) -> Self {
        let power = self.value.exp();
        Self::new(power, power * self.slope)
    }

    #[inline(always)]
    fn ln(self) -> Self {
        Self::new(self.value.ln(), self.slope / self.value)
    }

    #[inline(always)]
    fn sin_cos(self) -> (Self, Self) {
        let (sin, cos) = self.value.sin_cos();
        (Self::new(sin, cos * self.slope), Self::new(cos, -sin * self.slope))
    }

    #[inline(always)]
    fn atan2(self, x: Self) -> Self {
        let turn = x.value * self.slope - self.value * x.slope;
        let squared_radius = x.value.mul_add(x.value, self.value * self.value);
        Self::new(self.value.atan2(x.value), turn / Self::off_zero(squared_radius))
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        let slope = self.value.mul_add(factor.slope, addend.slope);
        Self::new(self.value.mul_add(factor.value, addend.value), self.slope.mul_add(factor.value, slope))
    }

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        Self::new(self.value.times(factor), self.slope.times(factor))
    }

    #[inline(always)]
    fn out_of_line<R>(self, work: impl FnOnce() -> R) -> R {
        self.value.out_of_line(work)
    }
}

impl<T: Real> Quad<Dual<T>> {
    #[inline(always)]
    pub(crate) fn values(self) -> Quad<T> {
        let [a, b, c, d] = self.0;
        Quad([a.value, b.value, c.value, d.value])
    }

    #[inline(always)]
    pub(crate) fn slopes(self) -> Quad<T> {
        let [a, b, c, d] = self.0;
        Quad([a.slope, b.slope, c.slope, d.slope])
    }
}
