//! The path tracer. All paths of a tile take each bounce together, so that their rays fill the lanes.

mod bsdf;
mod facets;
mod lighting;
mod phase;
#[cfg(test)]
mod tests;
mod walking;

pub(super) use walking::PathTracer;
