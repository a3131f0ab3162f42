//! What a build without meshoptimizer answers.

use crate::{FractalError, FractalMesh, Result};

pub(super) fn collapse(_: &FractalMesh, _: &[bool], _: usize) -> Result<(Vec<u32>, f32)> {
    Err(FractalError::Setting("simplifying a mesh needs a build with the `simplify` feature".to_owned()))
}
