//! A formula, its numbers and a slice: orbits and distance.

mod bounds;
mod compiled;
mod distance;
mod fit;
mod fractal;
mod frame;
mod matrices;
mod note;
pub(crate) mod orbits;
mod quadratic;
mod sculpting;
mod shape;
mod slice;
#[cfg(test)]
pub(crate) mod tests;

pub use bounds::Bounds;
pub use compiled::{Engine, Field};
pub(crate) use distance::behaviour::Behaviour;
pub(crate) use distance::signed::Distance;
pub(crate) use fit::fit;
pub use fractal::Fractal;
pub(crate) use frame::Frame;
pub use note::Note;
pub(crate) use orbits::evaluator::{Orbits, Sampler};
pub(crate) use orbits::outcome::{OrbitMeasure, OutcomeSampler, Outcomes, Places, Trap};
pub(crate) use quadratic::inverse::Inverter;
pub(crate) use sculpting::{Join, Sculpting};
pub use shape::{Operation, Shape, ShapeKind};
pub use slice::{Cut, Rotation, RotationPlane, Slice};
