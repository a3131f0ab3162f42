//! Marching cubes.
//!
//! `sample` turns the solid into planes of bits, and `cells` keeps only the cubes that the surface
//! passes through. That gives the exact size of the mesh, so `vertices` and `triangles` write each
//! entry once, in place, a layer of cubes to a thread. Nothing is hashed or welded, and no result
//! depends on which thread did what.

pub(super) mod cases;
pub(super) mod cells;
pub(super) mod forecast;
pub(super) mod lattice;
pub(super) mod sample;
pub(super) mod triangles;
pub(super) mod vertices;
