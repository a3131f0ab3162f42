//! Progress and cancellation, shared between threads.

use std::sync::{
    Arc,
    atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
};

use crate::FractalError;

/// The count that stands for a finished job.
const WHOLE: f64 = (1u64 << 48) as f64;

/// A handle on one piece of work. Clones share their state, so one thread can watch or cancel
/// what others do.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Shared>);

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
        (self.0.done.load(Relaxed) as f64 / WHOLE).min(1.0) as f32
    }

    /// Asks the work to stop. It then returns [`FractalError::Cancelled`].
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Relaxed)
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<(), FractalError> {
        if self.is_cancelled() {
            return Err(FractalError::Cancelled);
        }
        Ok(())
    }

    /// Records that `share` more of the whole is done.
    pub(crate) fn advance(&self, share: f64) {
        self.0.done.fetch_add((share * WHOLE).ceil() as u64, Relaxed);
    }
}
