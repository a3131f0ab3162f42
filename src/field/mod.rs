//! A fractal and a slice of it, as a solid that can be asked about points.

mod balls;
mod batch;
mod bounds;
mod compiled;
mod estimate;
mod fates;
mod fit;
mod folded;
mod fractal;
mod frame;
mod gradient;
mod interpreter;
mod kernel;
mod matrices;
mod note;
mod orbits;
mod slice;
#[cfg(test)]
mod tests;

pub(crate) use batch::{BATCH, Points, Row, Sampler, TILE, with_lanes};
pub use bounds::Bounds;
pub use compiled::{Engine, Field};
pub(crate) use fates::{Fates, Follower, Places, Trap, Watch};
pub(crate) use fit::fit;
pub use fractal::Fractal;
pub(crate) use gradient::Gradient;
pub use note::Note;
pub(crate) use orbits::{GROUP, Group, Orbits};
pub use slice::{Cut, Rotation, RotationPlane, Slice};
#[cfg(feature = "plugin")]
pub(crate) use {
    estimate::size_and_speed,
    frame::Frame,
    kernel::{classical_estimate, next_stretch},
};
