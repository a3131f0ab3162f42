//! `f32` SIMD lanes as a [`Real`].

use std::ops::{Add, Div, Mul, Neg, Sub};

use fearless_simd::prelude::*;

use super::single::{self, Bits};
use crate::algebra::{Real, Row, Scalar};

/// A [`Real`] that holds concrete numbers, one a lane.
pub(crate) trait Packet: Real + Send + 'static {
    const LANES: usize;
    /// What each lane holds.
    type Scalar: Scalar;

    /// The lanes from point `at` on, in the type of `self`.
    fn read(self, row: &Row<Self::Scalar>, at: usize) -> Self;
    fn write(self, row: &mut Row<Self::Scalar>, at: usize);
    /// The first [`LANES`](Self::LANES) of `values`.
    fn load(self, values: &[f32]) -> Self;
    fn store(self, values: &mut [f32]);
    fn lane(&self, lane: usize) -> f64;
    fn set_lane(&mut self, lane: usize, value: f64);
    /// Bit n is lane n.
    fn bits(mask: Self::Mask) -> u64;
    /// The mask whose lane n is bit n.
    fn mask(self, bits: u64) -> Self::Mask;
    /// Runs `work` with this type's instruction set. `work` must be `#[inline(always)]`.
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R;
}

impl Packet for f64 {
    const LANES: usize = 1;
    type Scalar = f64;

    #[inline(always)]
    fn read(self, row: &Row<f64>, at: usize) -> Self {
        row[at]
    }

    #[inline(always)]
    fn write(self, row: &mut Row<f64>, at: usize) {
        row[at] = self;
    }

    #[inline(always)]
    fn lane(&self, _: usize) -> f64 {
        *self
    }

    #[inline(always)]
    fn set_lane(&mut self, _: usize, value: f64) {
        *self = value;
    }

    #[inline(always)]
    fn load(self, values: &[f32]) -> Self {
        values[0].into()
    }

    #[inline(always)]
    fn store(self, values: &mut [f32]) {
        values[0] = self as f32;
    }

    #[inline(always)]
    fn bits(mask: bool) -> u64 {
        mask.into()
    }

    #[inline(always)]
    fn mask(self, bits: u64) -> bool {
        bits & 1 == 1
    }

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}

/// One native vector of the instruction set `S`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lanes<S: Simd>(pub(crate) S::f32s);

impl<S: Simd> Lanes<S> {
    /// Zero in every lane.
    #[inline(always)]
    pub(crate) fn new(simd: S) -> Self {
        Self(S::f32s::splat(simd, 0.0))
    }
}

macro_rules! lane_by_lane {
    ($($trait:ident $method:ident),+) => {$(
        impl<S: Simd> $trait for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )+};
}
lane_by_lane!(Add add, Sub sub, Mul mul, Div div);

impl<S: Simd> Neg for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<S: Simd> Real for Lanes<S> {
    type Mask = S::mask32s;

    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self(S::f32s::splat(self.0.token(), value as f32))
    }

    #[inline(always)]
    fn less(self, other: Self) -> Self::Mask {
        self.0.simd_lt(other.0)
    }

    #[inline(always)]
    fn at_most(self, other: Self) -> Self::Mask {
        self.0.simd_le(other.0)
    }

    #[inline(always)]
    fn select(mask: Self::Mask, if_true: Self, if_false: Self) -> Self {
        Self(mask.select(if_true.0, if_false.0))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs())
    }

    #[inline(always)]
    fn floor(self) -> Self {
        Self(self.0.floor())
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }

    #[inline(always)]
    fn exp(self) -> Self {
        single::exp(self)
    }

    #[inline(always)]
    fn ln(self) -> Self {
        single::ln(self)
    }

    #[inline(always)]
    fn sin_cos(self) -> (Self, Self) {
        single::sin_cos(self)
    }

    #[inline(always)]
    fn acos(self) -> Self {
        single::acos(self)
    }

    #[inline(always)]
    fn atan2(self, x: Self) -> Self {
        single::atan2(self, x)
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        Self(self.0.mul_add(factor.0, addend.0))
    }

    #[inline(always)]
    fn out_of_line<R>(self, work: impl FnOnce() -> R) -> R {
        #[inline(never)]
        fn call<S: Simd, R>(simd: S, work: impl FnOnce() -> R) -> R {
            simd.vectorize(work)
        }
        call(self.0.token(), work)
    }
}

impl<S: Simd> Bits for Lanes<S> {
    #[inline(always)]
    fn add_bits(self, bits: u32) -> Self {
        Self(S::f32s::from_bits(self.0.to_bits() + bits))
    }

    #[inline(always)]
    fn and_bits(self, bits: u32) -> Self {
        Self(S::f32s::from_bits(self.0.to_bits() & bits))
    }

    #[inline(always)]
    fn shift_left(self, places: u32) -> Self {
        Self(S::f32s::from_bits(self.0.to_bits() << places))
    }

    #[inline(always)]
    fn shift_right(self, places: u32) -> Self {
        Self(S::f32s::from_bits(self.0.to_bits() >> places))
    }

    #[inline(always)]
    fn bits_as_number(self) -> Self {
        Self(self.0.to_bits().cast_signed().to_float())
    }

    #[inline(always)]
    fn has_bit(self, bit: u32) -> Self::Mask {
        (self.0.to_bits() & (1u32 << bit)).simd_eq(1 << bit)
    }
}

impl<S: Simd> Packet for Lanes<S> {
    const LANES: usize = S::f32s::LEN;
    type Scalar = f32;

    #[inline(always)]
    fn read(self, row: &Row, at: usize) -> Self {
        self.load(&row[at..])
    }

    #[inline(always)]
    fn write(self, row: &mut Row, at: usize) {
        self.store(&mut row[at..]);
    }

    #[inline(always)]
    fn lane(&self, lane: usize) -> f64 {
        self.0[lane % Self::LANES].into()
    }

    #[inline(always)]
    fn set_lane(&mut self, lane: usize, value: f64) {
        self.0[lane % Self::LANES] = value as f32;
    }

    #[inline(always)]
    fn load(self, values: &[f32]) -> Self {
        Self(S::f32s::from_slice(self.0.token(), &values[..Self::LANES]))
    }

    #[inline(always)]
    fn store(self, values: &mut [f32]) {
        self.0.store_slice(&mut values[..Self::LANES]);
    }

    #[inline(always)]
    fn bits(mask: Self::Mask) -> u64 {
        mask.to_bitmask()
    }

    #[inline(always)]
    fn mask(self, bits: u64) -> Self::Mask {
        S::mask32s::from_bitmask(self.0.token(), bits)
    }

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.token().vectorize(work)
    }
}
