//! Jobs in a browser, which has one thread.
//!
//! They run on a second stack, which the browser suspends whenever a job looks at its [`Progress`] after its slice
//! of time is up. A more urgent job is then called from inside the paused one. So stacks end in the reverse of the order
//! in which they began, which both rayon and Rust's one stack in linear memory rely on.

use std::cell::{Cell, RefCell};
use std::time::Duration;

use wasm_bindgen::prelude::*;

use super::Priority;
use crate::Progress;
use crate::support::Instant;

/// A slice lasts as long as the pause before it, so that slow frames leave jobs half of the time. The shortest is half of
/// a frame at 60 Hz.
const SHORTEST_SLICE: Duration = Duration::from_millis(8);
const LONGEST_SLICE: Duration = Duration::from_millis(100);
/// Inner loops ask far more often than the clock is worth reading.
const ASKS_FOR_EACH_READING: u32 = 32;

#[wasm_bindgen(module = "/src/support/background/slices.js")]
extern "C" {
    #[wasm_bindgen(js_name = canSuspend)]
    pub(crate) fn can_suspend() -> bool;
    /// The two numbers are places in the table of functions.
    fn begin(table: JsValue, entry: usize, suspend: usize);
}

struct Job {
    priority: Priority,
    progress: Progress,
    run: Box<dyn FnOnce()>,
}

thread_local! {
    static WAITING: RefCell<Vec<Job>> = const { RefCell::new(Vec::new()) };
    /// The job that has the thread. There is none during a frame.
    static RUNNING: RefCell<Option<(Priority, Progress)>> = const { RefCell::new(None) };
    /// `None` while no job has begun or is about to.
    static SLICE_END: Cell<Option<Instant>> = const { Cell::new(None) };
    static ASKS: Cell<u32> = const { Cell::new(0) };
}

#[derive(Default)]
pub(crate) struct Pool(Priority);

impl Pool {
    pub(crate) fn new(_threads: usize, priority: Priority) -> Self {
        Self(priority)
    }

    pub(crate) fn threads(&self) -> Option<usize> {
        Some(1)
    }

    pub(super) fn spawn(&self, progress: &Progress, run: impl FnOnce() + 'static) {
        let job = Job { priority: self.0, progress: progress.clone(), run: Box::new(run) };
        WAITING.with_borrow_mut(|waiting| waiting.push(job));
        if SLICE_END.get().is_none() {
            SLICE_END.set(Some(Instant::now()));
            begin(wasm_bindgen::function_table(), work as *const () as usize, suspend as *const () as usize);
        }
    }
}

extern "C" fn work() {
    SLICE_END.set(Some(Instant::now() + SHORTEST_SLICE));
    run_those_before(None);
    SLICE_END.set(None);
}

/// Only a stand-in, whose place in the table the script fills if the browser can suspend. Its body keeps the
/// compiler from sharing that place with another function.
extern "C" fn suspend() {
    ASKS.set(1);
}

fn run_those_before(paused: Option<Priority>) {
    let next = |waiting: &mut Vec<Job>| {
        let urgent = waiting.iter().map(|job| job.priority).enumerate();
        let urgent = urgent.filter(|&(_, priority)| paused.is_none_or(|paused| priority < paused));
        urgent.min_by_key(|&(_, priority)| priority).map(|(index, _)| waiting.remove(index))
    };
    while let Some(Job { priority, progress, run }) = WAITING.with_borrow_mut(next) {
        RUNNING.set(Some((priority, progress)));
        run();
        RUNNING.set(None);
        end_a_spent_slice();
    }
}

/// Returns whether it did.
fn end_a_spent_slice() -> bool {
    let is_spent = SLICE_END.get().is_some_and(|end| Instant::now() >= end);
    if is_spent {
        let paused = Instant::now();
        std::hint::black_box(suspend as extern "C" fn())();
        SLICE_END.set(Some(Instant::now() + paused.elapsed().clamp(SHORTEST_SLICE, LONGEST_SLICE)));
    }
    is_spent
}

/// Only a job's own `progress` pauses it. Work with another may hold a lock that a frame needs.
#[inline(never)]
pub(crate) fn give_way(progress: &Progress) {
    let own = RUNNING.with_borrow_mut(|running| running.take_if(|(_, own)| own.is_shared_with(progress)));
    if let Some((priority, own)) = own {
        end_a_spent_slice().then(|| run_those_before(Some(priority)));
        RUNNING.set(Some((priority, own)));
    }
}

#[inline]
pub(crate) fn give_way_now_and_then(progress: &Progress) {
    if ASKS.replace((ASKS.get() + 1) % ASKS_FOR_EACH_READING) == 0 {
        give_way(progress);
    }
}
