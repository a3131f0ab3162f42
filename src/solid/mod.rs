//! Everything that is drawn, meshed or touched is a [`Solid`].

mod body;
pub(crate) mod clip;
mod displacement;
mod evaluator;
mod pose;
mod probe;
mod queries;
mod rays;
mod sampler;
pub(crate) mod sculpting;
pub(crate) mod walk;

pub(crate) use body::{Edit, Solid};
pub(crate) use clip::Clip;
pub(crate) use evaluator::Evaluator;
pub(crate) use pose::Pose;
pub(crate) use probe::Probe;
pub use queries::SignedDistance;
pub(crate) use queries::{PlacedSolid, Sweep, Touch};
pub(crate) use rays::beams::BEAM_SIDE;
pub(crate) use rays::ray::{Caster, Hit, Ray};
pub(crate) use rays::sampling::{PixelSample, around, place_in_pixel};
pub(crate) use rays::stepping::Marching;
pub use rays::stepping::Method;
pub(crate) use rays::{occlusion, stepping};
pub(crate) use sampler::SolidSampler;
