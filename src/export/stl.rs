//! Binary STL.

use std::io::{self, Write};

use glam::Vec3;

use crate::FractalMesh;

/// A header that began with `solid` would be taken for the text format.
const HEADER: &str = "Binary STL from hyperfractal";

pub(super) fn write(mesh: &FractalMesh, out: &mut dyn Write) -> io::Result<()> {
    let count = u32::try_from(mesh.triangles().len()).map_err(io::Error::other)?;
    write!(out, "{HEADER:80}")?;
    out.write_all(&count.to_le_bytes())?;
    for triangle in mesh.triangles() {
        let [a, b, c] = triangle.map(|vertex| Vec3::from(mesh.positions[vertex as usize]));
        let normal = (b - a).as_dvec3().cross((c - a).as_dvec3()).normalize_or_zero().as_vec3();
        let numbers = [normal, a, b, c].map(|vector| vector.to_array().map(f32::to_le_bytes));
        // The last two bytes are an attribute count, which must be 0.
        let mut record = [0; 50];
        record[..48].copy_from_slice(numbers.as_flattened().as_flattened());
        out.write_all(&record)?;
    }
    Ok(())
}
