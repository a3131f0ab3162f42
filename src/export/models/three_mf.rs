//! 3MF.

use std::cell::RefCell;
use std::io;
use std::io::Write;

use glam::Vec3;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::model::Part;
use crate::export::streaming::{each, xml};
use crate::{FractalMesh, Progress, Srgb};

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

/// Takes a writer's first error, and then all writes. The zip library would print an error in words of its own.
struct Latch<'a>(&'a mut dyn Write, &'a RefCell<io::Result<()>>);

impl Write for Latch<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1
            .replace_with(|so_far| std::mem::replace(so_far, Ok(())).and_then(|()| self.0.write_all(bytes)))
            .map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Stops the work once a [`Latch`] has an error.
struct Watched<'a>(&'a mut dyn Write, &'a RefCell<io::Result<()>>);

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.1.borrow().is_ok() { self.0.write(bytes) } else { Err(io::ErrorKind::Other.into()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

pub(crate) fn write(name: &str, part: &Part, out: &mut dyn Write) -> io::Result<()> {
    let written = RefCell::new(Ok(()));
    let packed = write_package(name, part, Latch(out, &written));
    written.into_inner().and(packed)
}

fn write_package(name: &str, part: &Part, out: Latch<'_>) -> io::Result<()> {
    let written = out.1;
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
        write_object(&name, part.color, &mesh, &mut Watched(&mut zip, written))?;
        let [x, y, z] = mesh.bounds().map_or([0.0; 3], |bounds| (0.0 - bounds.min.as_vec3()).to_array());
        let item = format!(r#"<item objectid="2" transform="1 0 0 0 1 0 0 0 1 {x} {y} {z}"/>"#);
        write!(zip, "</resources><build>{item}</build></model>")?;
    }
    Ok(zip.finish().map(drop)?)
}

fn write_object(name: &str, color: Vec3, mesh: &FractalMesh, out: &mut dyn Write) -> io::Result<()> {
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
