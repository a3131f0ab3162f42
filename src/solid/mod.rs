//! Everything that is drawn, meshed or touched is a [`Solid`].

pub(crate) mod clip;
mod displacement;
mod evaluator;
mod marcher;
pub(crate) mod occlusion;
mod pose;
mod queries;
mod ray;
mod sampling;
mod shape;
pub(crate) mod stepping;

pub(crate) use clip::Clip;
pub(crate) use evaluator::Evaluator;
pub(crate) use pose::Pose;
pub(crate) use queries::PlacedSolid;
pub(crate) use ray::{Caster, Hit, Ray};
pub(crate) use sampling::{PixelSample, place_in_pixel};
pub(crate) use shape::{Edit, Solid, SolidSampler};
pub(crate) use stepping::Marching;
pub use stepping::Method;
