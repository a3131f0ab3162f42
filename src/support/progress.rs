//! Progress and cancellation, shared between threads.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use crate::{FractalError, Result};

/// The count that stands for a finished job.
const WHOLE: f64 = (1u64 << 48) as f64;

/// A handle on one piece of work. Clones share their state, so one thread can watch or cancel
/// what others do.
#[derive(Clone, Debug)]
pub struct Progress {
    shared: Arc<Shared>,
    /// The share of the whole that this handle's work is.
    weight: f64,
}

impl Default for Progress {
    fn default() -> Self {
        Self { shared: Arc::default(), weight: 1.0 }
    }
}

#[derive(Debug, Default)]
struct Shared {
    cancelled: AtomicBool,
    done: AtomicU64,
}

impl Progress {
    /// A handle for work that has not started.
    pub fn new() -> Self {
        Self::default()
    }

    /// The share of the work that is done, from 0 to 1.
    pub fn fraction(&self) -> f32 {
        (self.shared.done.load(Relaxed) as f64 / WHOLE).min(1.0) as f32
    }

    /// Asks the work to stop. It then returns [`FractalError::Cancelled`].
    pub fn cancel(&self) {
        self.shared.cancelled.store(true, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        #[cfg(all(feature = "plugin", target_family = "wasm"))]
        super::background::pool::give_way_now_and_then(self);
        self.shared.cancelled.load(Relaxed)
    }

    #[cfg(target_family = "wasm")]
    pub(crate) fn is_shared_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared)
    }

    /// For machine code to watch.
    #[cfg(target_arch = "x86_64")]
    #[inline]
    pub(crate) fn cancellation(&self) -> &AtomicBool {
        &self.shared.cancelled
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<()> {
        #[cfg(all(feature = "plugin", target_family = "wasm"))]
        super::background::pool::give_way(self);
        if self.is_cancelled() {
            return Err(FractalError::Cancelled);
        }
        Ok(())
    }

    /// A handle for a piece of this work that is `share` of it.
    pub(crate) fn part(&self, share: f64) -> Self {
        Self { shared: self.shared.clone(), weight: self.weight * share }
    }

    /// Records that `share` more of the whole is done.
    pub(crate) fn advance(&self, share: f64) {
        self.shared.done.fetch_add((share * self.weight * WHOLE).ceil() as u64, Relaxed);
        #[cfg(all(feature = "plugin", target_family = "wasm"))]
        super::background::pool::give_way(self);
    }
}
