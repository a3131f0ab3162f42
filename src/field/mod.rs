//! A formula, its numbers and a slice: orbits and distance.

mod batch;
mod bounds;
mod compiled;
mod fit;
mod fractal;
mod frame;
mod matrices;
mod note;
pub(crate) mod orbits;
mod quadratic;
mod slice;
#[cfg(test)]
mod tests;

pub(crate) use batch::{BATCH, GROUP, Group, Points, Row, Sampler, TILE, instruction_set, with_lanes};
pub use bounds::Bounds;
pub use compiled::{Engine, Field};
pub(crate) use fit::fit;
pub use fractal::Fractal;
pub(crate) use frame::Frame;
pub use note::Note;
pub(crate) use orbits::evaluator::Orbits;
pub(crate) use orbits::outcome::{OrbitMeasure, OutcomeSampler, Outcomes, Places, Trap};
pub(crate) use quadratic::DistanceRule;
pub(crate) use quadratic::classical::ClassicalEstimate;
pub(crate) use quadratic::inverse::Inverter;
pub use slice::{Cut, Rotation, RotationPlane, Slice};
