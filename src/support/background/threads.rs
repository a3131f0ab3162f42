//! Jobs on a rayon pool.

use rayon::{ThreadPool, ThreadPoolBuilder};
use thread_priority::ThreadPriority;

use super::Priority;
use crate::Progress;

/// Of 99. It is a little below normal on every system; much lower, and a busy machine would starve the work.
const PRIORITY: u8 = 30;

/// Threads that give way to those of a frame. If they cannot start, work goes to rayon's global pool.
#[derive(Default)]
pub(crate) struct Pool(Option<ThreadPool>);

impl Pool {
    pub(crate) fn new(threads: usize, _: Priority) -> Self {
        let give_way = |_| {
            _ = PRIORITY.try_into().map(|priority| ThreadPriority::Crossplatform(priority).set_for_current())
        };
        let builder =
            ThreadPoolBuilder::new().num_threads(threads).thread_name(|n| format!("hyperfractal {n}"));
        Self(builder.start_handler(give_way).build().ok())
    }

    pub(crate) fn threads(&self) -> Option<usize> {
        self.0.as_ref().map(ThreadPool::current_num_threads)
    }

    pub(super) fn spawn(&self, _: &Progress, run: impl FnOnce() + Send + 'static) {
        match &self.0 {
            Some(pool) => pool.spawn(run),
            None => rayon::spawn(run),
        }
    }
}
