//! The unit of work, which is 64 points, and the choice of vector instructions.

use std::ops::{Deref, DerefMut};

use fearless_simd::Level;
use glam::DVec3;

use super::{Packet, Real, Vector};

pub(crate) const BATCH: usize = 64;

/// The side of a batch as a square, whose orbits end closer together than those of a line would.
pub(crate) const TILE: usize = BATCH.isqrt();

/// `f32` or `f64`.
pub(crate) trait Scalar: Real<Mask = bool> + Default + Into<f64> + Send + 'static {
    const EPSILON: f64;

    #[inline(always)]
    fn from_f64(value: f64) -> Self {
        Self::default().constant(value)
    }
}

impl Scalar for f32 {
    const EPSILON: f64 = f32::EPSILON as f64;
}

impl Scalar for f64 {
    const EPSILON: f64 = f64::EPSILON;
}

/// A number for each point of a batch.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Row<F = f32>(pub(crate) [F; BATCH]);

impl Row {
    pub(crate) const ZERO: Self = Self([0.0; BATCH]);

    /// Where each vector starts that holds some of the first `count` points.
    #[inline(always)]
    pub(crate) fn places<T: Packet>(count: usize) -> impl Iterator<Item = usize> {
        (0..count.min(BATCH).div_ceil(T::LANES)).map(|vector| vector * T::LANES)
    }
}

impl<F: Scalar> Row<F> {
    #[inline(always)]
    pub(crate) fn filled(value: F) -> Self {
        Self([value; BATCH])
    }

    #[inline(always)]
    pub(crate) fn from_fn(value: impl FnMut(usize) -> F) -> Self {
        Self(std::array::from_fn(value))
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, point: usize, value: f64) {
        self[point] = F::from_f64(value);
    }

    /// Bit n tells whether number n is negative, for at least the first `count`.
    #[inline(always)]
    pub(crate) fn negative_bits<T: Packet<Scalar = F>>(&self, zero: T, count: usize) -> u64 {
        let mut bits = 0;
        for at in Row::places::<T>(count) {
            bits |= T::bits(zero.read(self, at).is_negative()) << at;
        }
        bits
    }
}

impl<F: Scalar> Default for Row<F> {
    #[inline(always)]
    fn default() -> Self {
        Self::filled(F::default())
    }
}

impl<F> Deref for Row<F> {
    type Target = [F; BATCH];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<F> DerefMut for Row<F> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

/// A vector for each point of a batch, in the numbers of `T`.
pub(crate) type Rows<T> = Vector<Row<<T as Packet>::Scalar>>;

impl<F: Scalar> Default for Vector<Row<F>> {
    #[inline(always)]
    fn default() -> Self {
        Self([Row::default(); 3])
    }
}

impl<F: Scalar> Vector<Row<F>> {
    /// The lanes from point `at` on.
    #[inline(always)]
    pub(crate) fn read<T: Packet<Scalar = F>>(&self, zero: T, at: usize) -> Vector<T> {
        Vector([zero.read(&self.0[0], at), zero.read(&self.0[1], at), zero.read(&self.0[2], at)])
    }

    #[inline(always)]
    pub(crate) fn write<T: Packet<Scalar = F>>(&mut self, at: usize, vector: Vector<T>) {
        for axis in 0..3 {
            vector.0[axis].write(&mut self.0[axis], at);
        }
    }

    #[inline(always)]
    pub(crate) fn get(&self, point: usize) -> DVec3 {
        DVec3::new(self.0[0][point].into(), self.0[1][point].into(), self.0[2][point].into())
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, point: usize, vector: DVec3) {
        for axis in 0..3 {
            self.0[axis].set(point, vector[axis]);
        }
    }
}

/// The x, y and z of a batch.
#[derive(Clone, Copy)]
pub(crate) struct Points<'a>(pub(crate) [&'a Row; 3]);

impl Points<'_> {
    /// The lanes from point `at` on, in the type of `like`.
    #[inline(always)]
    pub(crate) fn load<T: Packet>(self, like: T, at: usize) -> [T; 3] {
        let [x, y, z] = self.0;
        [like.load(&x[at..]), like.load(&y[at..]), like.load(&z[at..])]
    }
}

/// The numbers of the bits that are set.
#[inline(always)]
pub(crate) fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize % BATCH);
        bits &= bits.wrapping_sub(1);
        place
    })
}

/// Evaluates `$work` with `$zero` as the lanes of the instruction set `$level`.
///
/// On x86-64 it skips SSE4.2, which gains little on SSE2 and would add a third to the build time.
macro_rules! with_lanes {
    ($level:expr, $zero:ident => $work:expr) => {{
        let level: fearless_simd::Level = $level;
        #[cfg(target_arch = "x86_64")]
        let result = match (level.as_avx512(), level.as_avx2(), level.as_sse2()) {
            (Some(simd), ..) => with_lanes!(@ simd, $zero => $work),
            (_, Some(simd), _) => with_lanes!(@ simd, $zero => $work),
            (.., Some(simd)) => with_lanes!(@ simd, $zero => $work),
            _ => unreachable!("every x86-64 processor has SSE2"),
        };
        #[cfg(not(target_arch = "x86_64"))]
        let result = fearless_simd::dispatch!(level, simd => with_lanes!(@ simd, $zero => $work));
        result
    }};
    (@ $simd:ident, $zero:ident => $work:expr) => {
        fearless_simd::Simd::vectorize(
            $simd,
            #[inline(always)]
            || {
                let $zero = $crate::algebra::Lanes::new($simd);
                $work
            },
        )
    };
}
pub(crate) use with_lanes;

/// The vector instructions that [`with_lanes`] chooses for this processor, such as `avx2` or `neon`.
pub(crate) fn instruction_set() -> &'static str {
    match Level::new() {
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(_) => "avx512",
        #[cfg(target_arch = "x86_64")]
        Level::Avx2(_) => "avx2",
        #[cfg(target_arch = "x86_64")]
        Level::Sse4_2(_) | Level::Sse2(_) => "sse2",
        #[cfg(target_arch = "aarch64")]
        Level::Neon(_) => "neon",
        _ => "portable",
    }
}
