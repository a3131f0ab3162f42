//! The unit of work of a field: 64 points, answered with 64 bits.

use std::ops::{Deref, DerefMut};

use crate::algebra::Packet;

pub(crate) const BATCH: usize = 64;

/// The side of a batch as a square, whose orbits end closer together than those of a line would.
pub(crate) const TILE: usize = BATCH.isqrt();

/// One coordinate of each point of a batch.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Row(pub(crate) [f32; BATCH]);

impl Row {
    pub(crate) const ZERO: Self = Self([0.0; BATCH]);

    pub(crate) fn from_fn(value: impl FnMut(usize) -> f32) -> Self {
        Self(std::array::from_fn(value))
    }
}

impl Deref for Row {
    type Target = [f32; BATCH];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for Row {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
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

/// One thread's way of asking a field about points.
pub(crate) trait Sampler {
    /// Whether nothing is added to the set, so that `Field::may_hold` speaks for this too.
    fn is_of_the_set_alone(&self) -> bool {
        false
    }

    /// Bit n tells whether point n is in the set. Cuts and bounds play no part.
    fn in_set(&mut self, points: Points<'_>) -> u64;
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
