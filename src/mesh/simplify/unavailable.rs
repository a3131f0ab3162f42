//! What a build without meshoptimizer answers.

use crate::{FractalError, FractalMesh, Result};

pub(super) fn collapse(_: &FractalMesh, _: &[bool], _: usize) -> Result<(Vec<u32>, f32)> {
    let reason = match cfg!(target_family = "wasm") {
        true => "a mesh cannot be simplified in a browser; lower its resolution instead",
        false => "simplifying a mesh needs a build with the `simplify` feature",
    };
    Err(FractalError::Setting(reason.to_owned()))
}
