//! What the unit tests share.

use fearless_simd::Level;
use proptest::test_runner::{Config, RngSeed};

use crate::algebra::Quad;

/// The same `cases` inputs on every run.
pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() }
}

/// Every instruction set that this processor has.
pub(crate) fn levels() -> Vec<Level> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let levels = [
        best.as_sse2().map(Level::Sse2),
        best.as_avx2().map(Level::Avx2),
        best.as_avx512().map(Level::Avx512),
    ];
    #[cfg(not(target_arch = "x86_64"))]
    let levels = [Some(best)];
    levels.into_iter().flatten().collect()
}

/// Within `tolerance`, relative to the larger of 1 and `expected`.
pub(crate) fn is_close(actual: Quad<f64>, expected: Quad<f64>, tolerance: f64) -> bool {
    (actual - expected).abs() <= tolerance * expected.abs().max(1.0)
}

macro_rules! assert_close {
    ($actual:expr, $expected:expr, $tolerance:expr $(, $($context:tt)+)?) => {{
        let (actual, expected) = ($actual, $expected);
        assert!(
            $crate::testing::is_close(actual, expected, $tolerance),
            "{actual:?} is not {expected:?} {}",
            String::new() $(+ &format!($($context)+))?
        );
    }};
}
pub(crate) use assert_close;
