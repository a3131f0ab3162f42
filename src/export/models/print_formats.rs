//! STL and PLY.

use std::io;
use std::io::Write;

use super::model::Part;
use crate::export::streaming::{each, on_one_line};

/// It holds no name: a header that began with `solid` would be taken for the text format.
const STL_HEADER: &str = "Binary STL from hyperfractal";

pub(crate) fn stl(_: &str, Part { mesh, .. }: &Part, out: &mut dyn Write) -> io::Result<()> {
    let triangles = mesh.triangles();
    write!(out, "{STL_HEADER:80}")?;
    out.write_all(&u32::try_from(triangles.len()).map_err(io::Error::other)?.to_le_bytes())?;
    each(out, triangles.len(), |n, bytes| {
        let [a, b, c] = mesh.corners(triangles[n]);
        let normal = (b - a).as_dvec3().cross((c - a).as_dvec3()).normalize_or_zero().as_vec3();
        let numbers = [normal, a, b, c].map(|vector| vector.to_array().map(f32::to_le_bytes));
        // The last two bytes are an attribute count, which must be 0.
        let mut record = [0; 50];
        record[..48].copy_from_slice(numbers.as_flattened().as_flattened());
        bytes.write_all(&record)
    })
}

pub(crate) fn ply(name: &str, part @ Part { mesh, .. }: &Part, out: &mut dyn Write) -> io::Result<()> {
    // Some readers look for the header's end anywhere, and take only ASCII.
    let name =
        on_one_line(name).replace("end_header", "end header").replace(|letter: char| !letter.is_ascii(), "?");
    let vertices = mesh.positions.len();
    writeln!(out, "ply\nformat binary_little_endian 1.0\ncomment {name}\nelement vertex {vertices}")?;
    ["x", "y", "z", "nx", "ny", "nz"]
        .iter()
        .try_for_each(|property| writeln!(out, "property float {property}"))?;
    ["red", "green", "blue"].iter().try_for_each(|property| writeln!(out, "property uchar {property}"))?;
    if !mesh.indices.is_empty() || mesh.positions.is_empty() {
        writeln!(out, "element face {}\nproperty list uchar int vertex_indices", mesh.triangles().len())?;
    }
    writeln!(out, "end_header")?;
    each(out, mesh.positions.len(), |n, bytes| {
        bytes.extend(
            [mesh.positions[n], mesh.normals[n]].as_flattened().iter().flat_map(|part| part.to_le_bytes()),
        );
        bytes.write_all(&part.color_at(n).0)
    })?;
    each(out, mesh.triangles().len(), |n, bytes| {
        bytes.push(3);
        bytes.write_all(mesh.triangles()[n].map(u32::to_le_bytes).as_flattened())
    })
}
