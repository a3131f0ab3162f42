//! Opening scenes, the pictures and models that carry them, and other programs' files.

mod carried;
mod environment;
mod faces;
mod halayka;
pub(crate) mod link;
mod mandelbulber;
pub(crate) mod opening;
mod palette_map;
mod ply;
mod pov;
mod quat;
mod remarks;
#[cfg(test)]
mod tests;
mod three_ds;

pub use environment::open_environment;
pub use link::open_link;
pub use opening::{Imported, open, open_model};
pub use palette_map::open_palette;
