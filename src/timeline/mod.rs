//! Keys, easing and looping. What a track's target means is decided in `scene`.

mod description;
pub(crate) mod flight;
mod markers;
mod ready_made;
#[cfg(test)]
mod tests;
mod track;

pub use description::{Repeat, Timeline};
pub use markers::Marker;
pub use track::{Easing, Key, Track};
