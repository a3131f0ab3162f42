//! Keys, easing and looping. What a track's target means is decided in `scene`.

mod clock;
mod ready_made;
#[cfg(test)]
mod tests;
mod track;

pub use clock::{Repeat, Timeline};
pub use track::{Easing, Key, Track};
