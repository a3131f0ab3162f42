//! A job that has been started.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};

use super::Pool;
use crate::{FractalError, Progress, Result};

/// Dropping it cancels the work.
///
/// It does not go through Bevy's `AsyncComputeTaskPool`, which may have a single thread that a shader
/// is keeping busy.
pub(crate) struct Background<T> {
    pub(crate) progress: Progress,
    outcome: Arc<Mutex<Option<Result<T>>>>,
}

impl<T: Send + 'static> Background<T> {
    pub(crate) fn start(pool: &Pool, work: impl FnOnce(&Progress) -> Result<T> + Send + 'static) -> Self {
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
        pool.spawn(&started.progress, run);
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
        let background =
            Background::start(&Pool::default(), move |progress| Ok(started.send(progress.clone())));
        let progress = progress.recv().unwrap();
        assert!(!progress.is_cancelled());
        drop(background);
        assert!(progress.is_cancelled());
    }
}
