//! The unit of work of a field: 64 points, answered with 64 bits.

use std::ops::{Deref, DerefMut};

use crate::algebra::{Packet, Vector};
use fearless_simd::Level;

pub(crate) const BATCH: usize = 64;

/// The side of a batch as a square, whose orbits end closer together than those of a line would.
pub(crate) const TILE: usize = BATCH.isqrt();

/// The vectors of points that are followed together, since each step of one must wait for the last.
pub(crate) const GROUP: usize = 4;
pub(crate) type Group<T> = [Vector<T>; GROUP];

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

    #[inline(always)]
    pub(crate) fn group<T: Packet>(self, like: T, first: usize) -> Group<T> {
        let mut group = [Vector([like; 3]); GROUP];
        for (slot, point) in group.iter_mut().enumerate() {
            point.0 = self.load(like, first + slot * T::LANES);
        }
        group
    }
}

/// One thread's way of asking about batches of points.
pub(crate) trait Sampler {
    /// Bit n tells whether point n is inside. Cuts and bounds play no part.
    fn contains(&mut self, points: Points<'_>) -> u64;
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
