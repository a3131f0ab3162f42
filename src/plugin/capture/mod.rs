//! Drawing pictures on the GPU, with no window.

pub(super) mod drawing;
pub(super) mod headless;
pub(crate) mod submission;
