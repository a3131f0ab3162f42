//! Checking shader text before the GPU sees it, where a mistake could end the program.

use naga::valid::{Capabilities, ValidationFlags, Validator};

use super::surface_source;
use crate::{FractalError, Result};

/// Checks a user's `customize` function beside the code that calls it.
pub(crate) fn check_customisation(text: &str) -> Result<()> {
    let source = surface_source(Some(text)) + "@group(0) @binding(0) var<uniform> surface: SurfaceData;";
    validate(&source).map_err(|report| FractalError::Gpu(format!("the surface's WGSL is wrong: {report}")))
}

pub(super) fn validate(source: &str) -> Result<(), String> {
    let module = naga::front::wgsl::parse_str(source).map_err(|error| error.emit_to_string(source))?;
    let mut validator = Validator::new(ValidationFlags::all(), Capabilities::empty());
    validator.validate(&module).map(drop).map_err(|error| error.emit_to_string(source))
}
