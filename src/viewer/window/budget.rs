//! How much marching one frame may hold. Systems reset a GPU that is busy for a couple of seconds.

use std::time::Duration;

use crate::plugin::capture::submission::WORK_PER_TILE;

/// Frames this quick could bear twice the work, and frames this slow should have half.
const QUICK: Duration = Duration::from_millis(300);
const SLOW: Duration = Duration::from_millis(1000);

/// It starts at what any GPU manages, and then follows what this one does.
pub(super) struct Budget {
    allowed: f64,
    /// Of the frames since it was last reviewed.
    slowest: Duration,
}

impl Budget {
    /// A driver that draws on the CPU is never reset.
    pub(super) fn new(is_in_software: bool) -> Self {
        Self { allowed: if is_in_software { f64::INFINITY } else { WORK_PER_TILE }, slowest: Duration::ZERO }
    }

    /// The share of each side of a picture that may be drawn, if all of it would be this much `work`.
    pub(super) fn scale(&self, work: f64) -> f32 {
        (self.allowed / work).sqrt().min(1.0) as f32
    }

    pub(super) fn record(&mut self, frame: Duration) {
        self.slowest = self.slowest.max(frame);
    }

    /// Once a few frames of that `work` have been drawn.
    pub(super) fn review(&mut self, work: f64) {
        match std::mem::take(&mut self.slowest) {
            slowest if slowest > SLOW && self.allowed.is_finite() => {
                self.allowed = (self.allowed.min(work) / 2.0).max(WORK_PER_TILE)
            }
            slowest if slowest < QUICK && work > self.allowed => self.allowed *= 2.0,
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heavy_picture_grows_for_as_long_as_its_frames_are_safe() {
        let work = 1e3 * WORK_PER_TILE;
        for (seconds_for_all, least, most) in [(0.2, 1.0, 1.0), (60.0, 0.07, 0.1)] {
            let mut budget = Budget::new(false);
            for _ in 0..20 {
                let seconds = seconds_for_all * budget.scale(work).powi(2);
                assert!(seconds < 1.0, "{seconds}");
                budget.record(Duration::from_secs_f32(seconds));
                budget.review(work);
            }
            assert!((least..=most).contains(&budget.scale(work)), "{}", budget.scale(work));
        }
    }
}
