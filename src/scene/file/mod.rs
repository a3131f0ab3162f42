//! Scene files, which are the settings in RON with a version. A file that was once accepted must never
//! change its meaning.

mod mesh;
mod mistakes;
mod source;
mod tidying;

pub(super) use source::{VERSION, check_version};
