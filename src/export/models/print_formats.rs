//! STL, PLY and 3MF.

use std::io;
use std::io::Write;

use glam::Vec3;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::model::Part;
use crate::export::streaming::{each, on_one_line, xml};
use crate::{FractalMesh, Progress, Srgb};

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

const XML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
const CONTENT_TYPES: &str = concat!(
    r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">"#,
    r#"<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>"#,
    r#"<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>"#,
);
const RELATIONSHIPS: &str = concat!(
    r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">"#,
    r#"<Relationship Target="/3D/3dmodel.model" Id="model" "#,
    r#"Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>"#,
);
const NAMESPACES: &str = concat!(
    r#"xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02" "#,
    r#"xmlns:m="http://schemas.microsoft.com/3dmanufacturing/material/2015/02""#,
);

pub(crate) fn three_mf(name: &str, part: &Part, out: &mut dyn Write) -> io::Result<()> {
    let options = SimpleFileOptions::default()
        .compression_method(CompressionMethod::Deflated)
        .compression_level(Some(1));
    let mut zip = ZipWriter::new_stream(out);
    for (path, text) in [("[Content_Types].xml", CONTENT_TYPES), ("_rels/.rels", RELATIONSHIPS)] {
        zip.start_file(path, options)?;
        write!(zip, "{XML}\n{text}")?;
    }
    // Not every reader knows the 64-bit kind of ZIP, so it is used only if the text may pass 4 GiB.
    zip.start_file(
        "3D/3dmodel.model",
        options.large_file(part.mesh.indices.len() + 3 * part.mesh.positions.len() > 100_000_000),
    )?;
    let name = xml(name);
    writeln!(
        zip,
        r#"{XML}<model unit="millimeter" xml:lang="en-US" {NAMESPACES}><metadata name="Title">{name}</metadata><resources>"#
    )?;
    if part.mesh.indices.is_empty() {
        write!(zip, "</resources><build/></model>")?;
    } else {
        // Triangles are joined only by sharing indices, and the origin is a corner of the printer's bed.
        let mesh = part.mesh.welded(&Progress::new()).map_err(io::Error::other)?;
        three_mf_object(&name, part.color, &mesh, &mut zip)?;
        let [x, y, z] = mesh.bounds().map_or([0.0; 3], |bounds| (0.0 - bounds.min.as_vec3()).to_array());
        let item = format!(r#"<item objectid="2" transform="1 0 0 0 1 0 0 0 1 {x} {y} {z}"/>"#);
        write!(zip, "</resources><build>{item}</build></model>")?;
    }
    Ok(zip.finish().map(drop)?)
}

fn three_mf_object(name: &str, color: Vec3, mesh: &FractalMesh, out: &mut dyn Write) -> io::Result<()> {
    if mesh.colors.is_empty() {
        let shown = Srgb::from_linear(color);
        writeln!(
            out,
            r#"<basematerials id="1"><base name="surface" displaycolor="{shown}"/></basematerials>"#
        )?;
    } else {
        writeln!(out, r#"<m:colorgroup id="1">"#)?;
        each(out, mesh.colors.len(), |n, text| {
            writeln!(text, r#"<m:color color="{}"/>"#, Srgb::from_linear(mesh.colors[n].into()))
        })?;
        writeln!(out, "</m:colorgroup>")?;
    }
    writeln!(out, r#"<object id="2" type="model" name="{name}" pid="1" pindex="0"><mesh><vertices>"#)?;
    each(out, mesh.positions.len(), |n, text| {
        let [x, y, z] = mesh.positions[n];
        writeln!(text, r#"<vertex x="{x}" y="{y}" z="{z}"/>"#)
    })?;
    writeln!(out, "</vertices><triangles>")?;
    each(out, mesh.triangles().len(), |n, text| {
        let [a, b, c] = mesh.triangles()[n];
        write!(text, r#"<triangle v1="{a}" v2="{b}" v3="{c}" pid="1" "#)?;
        if mesh.colors.is_empty() {
            writeln!(text, r#"p1="0"/>"#)
        } else {
            writeln!(text, r#"p1="{a}" p2="{b}" p3="{c}"/>"#)
        }
    })?;
    writeln!(out, "</triangles></mesh></object>")
}
