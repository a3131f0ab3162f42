//! Looking for new fractals at random.

mod explore;
mod folds;

pub use explore::{Find, Search, SearchKind};
