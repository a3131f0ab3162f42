//! A fractal and a slice of it, as a solid that can be asked about points.

mod batch;
mod bounds;
mod compiled;
mod fit;
mod fractal;
mod frame;
mod matrices;
mod note;
mod orbits;
mod quadratic;
mod slice;
#[cfg(test)]
mod tests;

pub(crate) use batch::{BATCH, Points, Row, Sampler, TILE, with_lanes};
pub use bounds::Bounds;
pub use compiled::{Engine, Field};
pub(crate) use fit::fit;
pub use fractal::Fractal;
pub(crate) use frame::Frame;
pub use note::Note;
pub(crate) use orbits::{
    estimate::size_and_speed,
    evaluator::{GROUP, Group, Orbits},
    gradient::Gradient,
    outcome::{OrbitMeasure, OutcomeSampler, Outcomes, Places, Trap},
};
pub(crate) use quadratic::kernel::{classical_estimate, next_stretch};
pub use slice::{Cut, Rotation, RotationPlane, Slice};
