//! Collapsing edges, by meshoptimizer.

use meshopt::{SimplifyOptions, VertexDataAdapter};

use crate::{FractalError, FractalMesh, Result};

/// How much a change of colour counts beside a change of place across the whole mesh.
const COLOR_WEIGHT: f32 = 0.02;

/// The indices that are left, and the error.
pub(super) fn collapse(mesh: &FractalMesh, locks: &[bool], triangles: usize) -> Result<(Vec<u32>, f32)> {
    let positions =
        VertexDataAdapter::new(bytemuck::cast_slice(&mesh.positions), size_of::<[f32; 3]>(), 0)
            .map_err(|error| FractalError::Setting(format!("the mesh cannot be simplified: {error}")))?;
    let (weights, mut error) = (if mesh.colors.is_empty() { &[][..] } else { &[COLOR_WEIGHT; 3] }, 0.0);
    let indices = meshopt::simplify_with_attributes_and_locks(
        &mesh.indices,
        &positions,
        mesh.colors.as_flattened(),
        weights,
        size_of_val(weights),
        locks,
        3 * triangles,
        f32::MAX,
        SimplifyOptions::None,
        Some(&mut error),
    );
    Ok((indices, error))
}
