//! The commands that measure a set.

pub(in crate::cli) mod dimension;
pub(in crate::cli) mod histogram;
pub(in crate::cli) mod orbit;
mod points_file;
pub(in crate::cli) mod probe;
mod study_file;
