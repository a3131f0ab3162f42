//! Questions about points, rays and balls, which a game or `probe` asks of the solid itself.

mod bound;
mod contacts;
mod nearest;
mod placed;
mod sweeps;
#[cfg(test)]
mod tests;

pub(super) use bound::rows_of;
pub(crate) use contacts::Touch;
pub(crate) use placed::PlacedSolid;
pub use placed::SignedDistance;
pub(crate) use sweeps::Sweep;
