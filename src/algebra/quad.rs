//! Four-part numbers, and the operations that are the same in every algebra.

use std::ops::{Add, Neg, Sub};

use super::{Number, Real};

/// a + bi + cj + dk, as `[a, b, c, d]`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Quad<T>(pub(crate) [T; 4]);

/// Spelt out since `array::map` is not always inlined.
macro_rules! each_part {
    ($part:ident => $value:expr) => {
        Quad([
            each_part!(@ $part 0, $value),
            each_part!(@ $part 1, $value),
            each_part!(@ $part 2, $value),
            each_part!(@ $part 3, $value),
        ])
    };
    (@ $part:ident $index:literal, $value:expr) => {{
        let $part = $index;
        $value
    }};
}

impl<T: Real> Quad<T> {
    /// `number` in the type of `like`.
    #[inline(always)]
    pub(crate) fn constant(like: T, number: Number) -> Self {
        each_part!(n => like.constant(number.0[n]))
    }

    #[inline(always)]
    pub(crate) fn from_real(a: T) -> Self {
        Self([a, a.zero(), a.zero(), a.zero()])
    }

    #[inline(always)]
    pub(crate) fn re(self) -> T {
        self.0[0]
    }

    #[inline(always)]
    pub(crate) fn scale(self, factor: T) -> Self {
        each_part!(n => self.0[n] * factor)
    }

    /// `self · factor + addend`, for a real factor.
    #[inline(always)]
    pub(crate) fn scale_add(self, factor: T, addend: Self) -> Self {
        each_part!(n => self.0[n].mul_add(factor, addend.0[n]))
    }

    #[inline(always)]
    pub(crate) fn conj(self) -> Self {
        let [a, b, c, d] = self.0;
        Self([a, -b, -c, -d])
    }

    #[inline(always)]
    pub(crate) fn dot(self, other: Self) -> T {
        let ([a, b, c, d], [e, f, g, h]) = (self.0, other.0);
        a.mul_add(e, b.mul_add(f, c.mul_add(g, d * h)))
    }

    /// b² + c² + d², summed as [`dot`](Self::dot) sums it so that the two share their work.
    #[inline(always)]
    pub(super) fn vector_norm_squared(self) -> T {
        let [_, b, c, d] = self.0;
        b.mul_add(b, c.mul_add(c, d * d))
    }

    #[inline(always)]
    pub(crate) fn norm_squared(self) -> T {
        self.dot(self)
    }

    #[inline(always)]
    pub(crate) fn abs(self) -> T {
        self.norm_squared().sqrt()
    }

    /// The number scaled to magnitude 1; 0 stays 0.
    #[inline(always)]
    pub(crate) fn sgn(self) -> Self {
        let size = self.abs();
        self.scale(size.one() / size.greater(size.negligible()))
    }

    /// The angle from the positive real axis, from 0 to π.
    #[inline(always)]
    pub(crate) fn arg(self) -> T {
        self.vector_norm_squared().sqrt().atan2(self.re())
    }

    #[inline(always)]
    pub(crate) fn min(self, other: Self) -> Self {
        each_part!(n => self.0[n].lesser(other.0[n]))
    }

    #[inline(always)]
    pub(crate) fn max(self, other: Self) -> Self {
        each_part!(n => self.0[n].greater(other.0[n]))
    }

    #[inline(always)]
    pub(crate) fn select(mask: T::Mask, if_true: Self, if_false: Self) -> Self {
        each_part!(n => T::select(mask, if_true.0[n], if_false.0[n]))
    }
}

impl<T: Real> Add for Quad<T> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        each_part!(n => self.0[n] + other.0[n])
    }
}

impl<T: Real> Sub for Quad<T> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        each_part!(n => self.0[n] - other.0[n])
    }
}

impl<T: Real> Neg for Quad<T> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        each_part!(n => -self.0[n])
    }
}
