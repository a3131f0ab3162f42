//! One closed solid for a 3D printer.
//!
//! The fractal is meshed once to find its largest piece. A foot, cavities and drains then edit
//! the solid, which is meshed again, so the result is closed for the reason that any mesh is.

mod hollow;
mod preparation;
mod voxels;

pub use preparation::{PrintReport, PrintSettings};
