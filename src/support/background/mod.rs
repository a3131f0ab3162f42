//! Work that a frame can look in on, and never waits for: on threads or, in a browser, in slices between frames.

mod handle;
#[cfg_attr(target_family = "wasm", path = "slices.rs")]
#[cfg_attr(not(target_family = "wasm"), path = "threads.rs")]
pub(crate) mod pool;

pub(crate) use handle::Background;
pub(crate) use pool::Pool;

/// Where there is only one thread, a job interrupts those of the kinds after its own.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd, Eq, Ord)]
pub(crate) enum Priority {
    /// What the plugin shows.
    #[default]
    Scene,
    Panel,
    Export,
    Preview,
}
