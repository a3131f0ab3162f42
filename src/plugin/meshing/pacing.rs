//! Deciding when to show a coarse mesh first, and when to give up on a stale job.

use std::time::Duration;

/// A mesh expected to take longer than this gets a preview.
const LONG: Duration = Duration::from_millis(120);
/// What a preview should take.
const PREVIEW: Duration = Duration::from_millis(30);
const COARSEST: u32 = 24;
/// That of the first mesh of each of many new fractals.
pub(crate) const GLIMPSE: u32 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pass {
    /// The mesh as asked for, at once.
    Direct,
    Preview,
    /// The mesh as asked for, after a preview.
    Refinement,
}

/// What one entity's jobs have cost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pacing {
    seconds_per_sample: f64,
    /// How long a job may run once its values are stale. It doubles with each job given up, so a
    /// mesh appears in the end even if the values never stop changing.
    timeout: Duration,
}

impl Default for Pacing {
    fn default() -> Self {
        Self { seconds_per_sample: 2e-9, timeout: LONG }
    }
}

impl Pacing {
    /// How to begin on a mesh of `resolution`, and at what resolution.
    pub(crate) fn first_pass(&self, resolution: u32) -> (Pass, u32) {
        let affordable = |time: Duration| (time.as_secs_f64() / self.seconds_per_sample).cbrt() as u32;
        if resolution <= affordable(LONG).max(COARSEST) {
            return (Pass::Direct, resolution);
        }
        (Pass::Preview, affordable(PREVIEW).max(COARSEST))
    }

    pub(crate) fn finished(&mut self, resolution: u32, time: Duration) {
        self.measure(resolution, time, 1.0);
        self.timeout = LONG;
    }

    /// Whether to cancel a job whose values are stale. Cancelling every one would never show a
    /// frame while a slider moves.
    pub(crate) fn gives_up(&mut self, pass: Pass, resolution: u32, elapsed: Duration, done: f32) -> bool {
        if pass == Pass::Refinement {
            return true;
        }
        let is_overdue = elapsed > self.timeout && done < 0.5;
        if is_overdue {
            self.measure(resolution, elapsed, done.max(0.01));
            self.timeout = self.timeout.saturating_mul(2);
        }
        is_overdue
    }

    fn measure(&mut self, resolution: u32, time: Duration, done: f32) {
        // A job that makes no mesh says nothing about meshing.
        if resolution > 0 {
            self.seconds_per_sample = time.as_secs_f64() / f64::from(done) / f64::from(resolution).powi(3);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MILLISECOND: Duration = Duration::from_millis(1);

    #[test]
    fn only_a_slow_mesh_gets_a_preview() {
        let mut pacing = Pacing::default();
        pacing.finished(128, 4 * MILLISECOND);
        assert_eq!(pacing.first_pass(128), (Pass::Direct, 128));
        pacing.finished(128, 240 * MILLISECOND);
        assert!(matches!(pacing.first_pass(128), (Pass::Preview, 63..=64)));
    }

    #[test]
    fn a_quick_job_finishes_and_a_slow_one_is_given_longer_each_time() {
        let mut pacing = Pacing::default();
        assert!(!pacing.gives_up(Pass::Direct, 128, 20 * MILLISECOND, 0.1));
        assert!(pacing.gives_up(Pass::Refinement, 128, MILLISECOND, 0.1));
        assert!(pacing.gives_up(Pass::Direct, 128, 200 * MILLISECOND, 0.1));
        assert!(!pacing.gives_up(Pass::Preview, 24, 200 * MILLISECOND, 0.1));
    }
}
