//! Seeded random numbers. They are made here so that a seed means the same in every release.

use glam::DVec4;

/// Steele, Lea and Flood's `SplitMix64`.
pub(crate) struct Rng(u64);

impl Rng {
    /// Each `stream` of a seed is independent, so that parallel work needs no order.
    pub(crate) fn new(seed: u64, stream: u64) -> Self {
        Self(Self(Self(seed).bits() ^ stream).bits())
    }

    pub(crate) fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    pub(crate) fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub(crate) fn below(&mut self, count: usize) -> usize {
        (self.bits() % count as u64) as usize
    }

    /// A point of the unit ball in the first `axes` dimensions.
    #[inline]
    pub(crate) fn in_ball(&mut self, axes: usize) -> DVec4 {
        loop {
            let point = DVec4::from_array(std::array::from_fn(|axis| {
                if axis < axes { self.between(-1.0, 1.0) } else { 0.0 }
            }));
            if (1e-6..=1.0).contains(&point.length_squared()) {
                return point;
            }
        }
    }
}
