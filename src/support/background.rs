//! Work on a rayon pool that a frame can look in on, and never waits for.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};

use rayon::{ThreadPool, ThreadPoolBuilder};
use thread_priority::ThreadPriority;

use super::progress::Progress;
use crate::{FractalError, Result};

/// Of 99. It is a little below normal on every system; much lower, and a busy machine would starve the work.
const PRIORITY: u8 = 30;

/// Threads that give way to those of a frame. `None` if they cannot start.
pub(crate) fn background_pool(threads: usize) -> Option<ThreadPool> {
    let give_way =
        |_| _ = PRIORITY.try_into().map(|priority| ThreadPriority::Crossplatform(priority).set_for_current());
    let builder = ThreadPoolBuilder::new().num_threads(threads).thread_name(|n| format!("hyperfractal {n}"));
    builder.start_handler(give_way).build().ok()
}

/// Dropping it cancels the work.
///
/// It does not go through Bevy's `AsyncComputeTaskPool`, which may have a single thread that a shader
/// is keeping busy.
pub(crate) struct Background<T> {
    pub(crate) progress: Progress,
    outcome: Arc<Mutex<Option<Result<T>>>>,
}

impl<T: Send + 'static> Background<T> {
    /// On `pool`, or else on the global one.
    pub(crate) fn start(
        pool: Option<&ThreadPool>,
        work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
    ) -> Self {
        let started = Self { progress: Progress::new(), outcome: Arc::default() };
        let (progress, slot) = (started.progress.clone(), started.outcome.clone());
        let run = move || {
            // A panic in a rayon task would abort the game.
            let outcome = catch_unwind(AssertUnwindSafe(|| progress.check().and_then(|()| work(&progress))));
            let outcome = outcome.unwrap_or_else(|_| {
                Err(FractalError::Setting("the work stopped on a bug; please report it".to_owned()))
            });
            *slot.lock().unwrap_or_else(PoisonError::into_inner) = Some(outcome);
        };
        match pool {
            Some(pool) => pool.spawn(run),
            None => rayon::spawn(run),
        }
        started
    }

    /// The outcome, once.
    pub(crate) fn take(&self) -> Option<Result<T>> {
        self.outcome.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

impl<T> Drop for Background<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dropping_it_cancels_the_work() {
        let (started, progress) = std::sync::mpsc::channel();
        let background = Background::start(None, move |progress| Ok(started.send(progress.clone())));
        let progress = progress.recv().unwrap();
        assert!(!progress.is_cancelled());
        drop(background);
        assert!(progress.is_cancelled());
    }
}
