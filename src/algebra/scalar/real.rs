//! The scalar that all arithmetic is generic over.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

/// A real number, or several side by side. It has no order: code that would branch compares to
/// get a [`Mask`](Self::Mask) and then selects.
pub(crate) trait Real:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> + Neg<Output = Self>
{
    type Mask: Copy + BitAnd<Output = Self::Mask> + BitOr<Output = Self::Mask> + Not<Output = Self::Mask>;

    /// `value` in this type. It takes `self` since lanes carry the proof of their instruction set.
    fn constant(self, value: f64) -> Self;

    /// False if either side is NaN.
    fn less(self, other: Self) -> Self::Mask;
    /// False if either side is NaN.
    fn at_most(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, if_true: Self, if_false: Self) -> Self;

    fn abs(self) -> Self;
    fn floor(self) -> Self;
    fn sqrt(self) -> Self;
    fn exp(self) -> Self;
    fn ln(self) -> Self;
    fn sin_cos(self) -> (Self, Self);
    /// Undefined beyond ±1.
    fn acos(self) -> Self;
    /// The angle of the point (`x`, `self`), in (−π, π]. A negative zero counts as zero.
    fn atan2(self, x: Self) -> Self;

    /// A magnitude that counts as zero. Its square is still a normal number.
    #[inline(always)]
    fn negligible(self) -> Self {
        self.constant(if self.is_f64() { 1e-150 } else { 1e-18 })
    }

    #[inline(always)]
    fn is_f64(self) -> bool {
        false
    }

    /// `self * factor + addend`, fused where that is quicker.
    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        self * factor + addend
    }

    /// Runs `work`, compiled once instead of at each caller, with this type's instruction set.
    #[inline(always)]
    fn out_of_line<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn zero(self) -> Self {
        self.constant(0.0)
    }

    #[inline(always)]
    fn one(self) -> Self {
        self.constant(1.0)
    }

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        self * self.constant(factor)
    }

    /// The mask that holds everywhere.
    #[inline(always)]
    fn always(self) -> Self::Mask {
        self.zero().at_most(self.zero())
    }

    #[inline(always)]
    fn is_zero(self) -> Self::Mask {
        self.abs().at_most(self.zero())
    }

    #[inline(always)]
    fn is_negative(self) -> Self::Mask {
        self.less(self.zero())
    }

    #[inline(always)]
    fn negated_where(self, mask: Self::Mask) -> Self {
        Self::select(mask, -self, self)
    }

    /// Keeps `self` if either is NaN. Vector instructions differ on that by platform.
    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        Self::select(other.less(self), other, self)
    }

    /// Keeps `self` if either is NaN.
    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        Self::select(self.less(other), other, self)
    }

    /// Kept between 0 and 1.
    #[inline(always)]
    fn saturate(self) -> Self {
        self.greater(self.zero()).lesser(self.one())
    }

    #[inline(always)]
    fn fract(self) -> Self {
        self - self.floor()
    }

    /// The polynomial with these coefficients, highest power first.
    #[inline(always)]
    fn polynomial<const N: usize>(self, coefficients: [f64; N]) -> Self {
        let mut sum = self.constant(coefficients[0]);
        for &coefficient in &coefficients[1..] {
            sum = sum.mul_add(self, self.constant(coefficient));
        }
        sum
    }

    /// ln(1 + x), precise for small x.
    #[inline(always)]
    fn ln_one_plus(self) -> Self {
        // A series, since a shader's compiler may simplify away any trick with rounding.
        let ratio = self / (self + self.constant(2.0));
        let series = (ratio * ratio).polynomial([2.0 / 11.0, 2.0 / 9.0, 2.0 / 7.0, 0.4, 2.0 / 3.0, 2.0]);
        Self::select(self.abs().less(self.constant(0.1)), ratio * series, (self.one() + self).ln())
    }

    /// The hyperbolic sine, precise for small x, and cosine.
    #[inline(always)]
    fn sinh_cosh(self) -> (Self, Self) {
        let growing = self.exp().times(0.5);
        let shrinking = self.constant(0.25) / growing;
        let taylor = [1.0 / 362_880.0, 1.0 / 5040.0, 1.0 / 120.0, 1.0 / 6.0, 1.0];
        let near_zero = self * (self * self).polynomial(taylor);
        let is_small = self.abs().less(self.constant(0.1));
        (Self::select(is_small, near_zero, growing - shrinking), growing + shrinking)
    }

    /// The inverse hyperbolic sine, precise for small x.
    #[inline(always)]
    fn area_sinh(self) -> Self {
        let (size, square) = (self.abs(), self * self);
        let excess = square / (self.one() + (self.one() + square).sqrt());
        (size + excess).ln_one_plus().negated_where(self.is_negative())
    }

    /// A real power. A negative base needs a whole exponent, or the result is NaN.
    #[inline(always)]
    fn real_power(self, exponent: Self) -> Self {
        let is_whole = exponent.at_most(exponent.floor());
        let is_odd = exponent.times(0.5).floor().less(exponent.times(0.5));
        let size = (exponent * self.abs().ln()).exp();
        let of_negative = Self::select(is_whole, size.negated_where(is_odd), self.constant(f64::NAN));
        let power = Self::select(self.is_negative(), of_negative, size);
        Self::select(self.is_zero(), exponent.zero_to_the_power(), power)
    }

    /// By repeated squaring.
    #[inline(always)]
    fn whole_power(self, exponent: u32) -> Self {
        (0..u32::BITS - exponent.leading_zeros()).rev().fold(self.one(), |power, bit| {
            if exponent >> bit & 1 == 1 { power * power * self } else { power * power }
        })
    }

    /// 0 to the power `self`: 0, 1 or infinite.
    #[inline(always)]
    fn zero_to_the_power(self) -> Self {
        let otherwise = Self::select(self.is_negative(), self.constant(f64::INFINITY), self.one());
        Self::select(self.zero().less(self), self.zero(), otherwise)
    }
}

macro_rules! real_for_floats {
    ($($float:ty),+) => {$(
        impl Real for $float {
            type Mask = bool;

            #[inline(always)]
            fn constant(self, value: f64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn less(self, other: Self) -> bool {
                self < other
            }

            #[inline(always)]
            fn at_most(self, other: Self) -> bool {
                self <= other
            }

            #[inline(always)]
            fn select(mask: bool, if_true: Self, if_false: Self) -> Self {
                if mask { if_true } else { if_false }
            }

            #[inline(always)]
            fn is_f64(self) -> bool {
                Self::MANTISSA_DIGITS == f64::MANTISSA_DIGITS
            }

            real_for_floats!(@built_in abs floor sqrt exp ln acos);

            #[inline(always)]
            fn sin_cos(self) -> (Self, Self) {
                self.sin_cos()
            }

            #[inline(always)]
            fn atan2(self, x: Self) -> Self {
                // Adding zero turns −0 into +0.
                (self + 0.0).atan2(x + 0.0)
            }
        }
    )+};
    (@built_in $($function:ident)+) => {$(
        #[inline(always)]
        fn $function(self) -> Self {
            self.$function()
        }
    )+};
}
real_for_floats!(f32, f64);
