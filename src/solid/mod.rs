//! Everything that is drawn, meshed or touched is a [`Solid`].

mod body;
mod bound;
pub(crate) mod clip;
mod displacement;
mod evaluator;
mod nearest;
mod pose;
mod queries;
mod rays;
pub(crate) mod sculpting;
pub(crate) mod walk;

pub(crate) use body::{Edit, Solid, SolidSampler};
pub(crate) use clip::Clip;
pub(crate) use evaluator::Evaluator;
pub(crate) use pose::Pose;
pub(crate) use queries::PlacedSolid;
pub use queries::SignedDistance;
pub(crate) use rays::beams::BEAM_SIDE;
pub(crate) use rays::ray::{Caster, Hit, Ray};
pub(crate) use rays::sampling::{PixelSample, place_in_pixel};
pub(crate) use rays::stepping::Marching;
pub use rays::stepping::Method;
pub(crate) use rays::{occlusion, stepping};
