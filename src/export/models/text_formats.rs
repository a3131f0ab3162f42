//! OBJ, and QuadFractal's X3D, VRML97 and C header. Their colours are sRGB, from 0 to 1.

use std::fmt::Display;
use std::io;
use std::io::Write;

use super::model::Part;
use crate::Srgb;
use crate::export::streaming::{each, on_one_line, xml};

/// Three numbers between spaces.
pub(super) struct Spaced<T>(pub(super) [T; 3]);

impl<T: Display> Display for Spaced<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{} {} {}", self.0[0], self.0[1], self.0[2])
    }
}

/// Four decimals are enough to tell all 256 levels apart.
fn levels(color: Srgb) -> [f32; 3] {
    color.0.map(|level| (f32::from(level) / 255.0 * 1e4).round() / 1e4)
}

fn rows(out: &mut dyn Write, count: usize, row: impl Fn(usize) -> [f32; 3] + Sync) -> io::Result<()> {
    each(out, count, |n, text| writeln!(text, "{}", Spaced(row(n))))
}

fn faces(out: &mut dyn Write, Part { mesh, .. }: &Part) -> io::Result<()> {
    each(out, mesh.triangles().len(), |n, text| writeln!(text, "{} -1", Spaced(mesh.triangles()[n])))
}

pub(crate) fn obj(name: &str, part @ Part { mesh, .. }: &Part, out: &mut dyn Write) -> io::Result<()> {
    // A backslash would join the next line to this one.
    writeln!(out, "o {}", on_one_line(name).replace('\\', "/"))?;
    each(out, mesh.positions.len(), |n, text| {
        let color = Spaced(levels(part.color_at(n)));
        writeln!(text, "v {} {color}\nvn {}", Spaced(mesh.positions[n]), Spaced(mesh.normals[n]))
    })?;
    each(out, mesh.triangles().len(), |n, text| {
        let [a, b, c] = mesh.triangles()[n].map(|vertex| vertex + 1);
        writeln!(text, "f {a}//{a} {b}//{b} {c}//{c}")
    })
}

/// The fields of a `Material` node.
fn material(part: &Part) -> [(&'static str, String); 4] {
    let color = |light| Spaced(levels(Srgb::from_linear(light))).to_string();
    let gloss = 1.0 - part.roughness as f32;
    [
        ("diffuseColor", color(part.color)),
        ("emissiveColor", color(part.emission)),
        ("specularColor", color(glam::Vec3::splat(0.2 * gloss))),
        ("shininess", gloss.to_string()),
    ]
}

pub(crate) fn x3d(name: &str, part @ Part { mesh, .. }: &Part, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    let head = format!(r#"<head><meta name="title" content="{}"/></head>"#, xml(name));
    writeln!(out, r#"<X3D profile="Interchange" version="3.3">{head}<Scene>"#)?;
    write!(out, "<Shape><Appearance><Material")?;
    material(part).iter().try_for_each(|(field, value)| write!(out, r#" {field}="{value}""#))?;
    write!(out, r#"/></Appearance><IndexedFaceSet solid="true" coordIndex=""#)?;
    faces(out, part)?;
    write!(out, r#""><Coordinate point=""#)?;
    rows(out, mesh.positions.len(), |n| mesh.positions[n])?;
    write!(out, r#""/><Normal vector=""#)?;
    rows(out, mesh.normals.len(), |n| mesh.normals[n])?;
    if !mesh.colors.is_empty() {
        write!(out, r#""/><Color color=""#)?;
        rows(out, mesh.colors.len(), |n| levels(part.color_at(n)))?;
    }
    writeln!(out, r#""/></IndexedFaceSet></Shape></Scene></X3D>"#)
}

pub(crate) fn vrml(name: &str, part @ Part { mesh, .. }: &Part, out: &mut dyn Write) -> io::Result<()> {
    let title = on_one_line(name).replace('\\', "\\\\").replace('"', "\\\"");
    writeln!(
        out,
        "#VRML V2.0 utf8\nWorldInfo {{ title \"{title}\" }}\nShape {{\nappearance Appearance {{ material Material {{"
    )?;
    material(part).iter().try_for_each(|(field, value)| writeln!(out, "{field} {value}"))?;
    writeln!(out, "}} }}\ngeometry IndexedFaceSet {{\ncoord Coordinate {{ point [")?;
    rows(out, mesh.positions.len(), |n| mesh.positions[n])?;
    writeln!(out, "] }}\nnormal Normal {{ vector [")?;
    rows(out, mesh.normals.len(), |n| mesh.normals[n])?;
    if !mesh.colors.is_empty() {
        writeln!(out, "] }}\ncolor Color {{ color [")?;
        rows(out, mesh.colors.len(), |n| levels(part.color_at(n)))?;
    }
    writeln!(out, "] }}\ncoordIndex [")?;
    faces(out, part)?;
    writeln!(out, "]\n}}\n}}")
}

pub(crate) fn c_header(name: &str, part @ Part { mesh, .. }: &Part, out: &mut dyn Write) -> io::Result<()> {
    // Octal escapes cannot end the string, begin a trigraph or run on into a following digit.
    let escape = |byte: u8| {
        if byte.is_ascii_alphanumeric() || byte == b' ' {
            char::from(byte).to_string()
        } else {
            format!("\\{byte:03o}")
        }
    };
    let (vertices, triangles) = (mesh.positions.len(), mesh.triangles().len());
    writeln!(out, "/* A mesh from hyperfractal. Triangles wind counter-clockwise, and colours are sRGB. */")?;
    writeln!(out, "#ifndef FRACTAL_MESH_H\n#define FRACTAL_MESH_H\n")?;
    writeln!(out, "#define FRACTAL_VERTEX_COUNT {vertices}\n#define FRACTAL_TRIANGLE_COUNT {triangles}\n")?;
    let name: String = name.bytes().map(escape).collect();
    writeln!(out, "static const char fractal_name[] = \"{name}\";")?;
    let mut array = |kind: &str, count: usize, row: &(dyn Fn(usize) -> [String; 3] + Sync)| {
        // C has no empty arrays.
        writeln!(out, "\nstatic const {kind}[][3] = {{{}", if count == 0 { "{0}" } else { "" })?;
        each(out, count, |n, text| writeln!(text, "{{{}}},", row(n).join(", ")))?;
        writeln!(out, "}};")
    };
    let float = |part: f32| format!("{part:?}f");
    array("float fractal_positions", vertices, &|n| mesh.positions[n].map(float))?;
    array("float fractal_normals", vertices, &|n| mesh.normals[n].map(float))?;
    array("float fractal_colors", vertices, &|n| levels(part.color_at(n)).map(float))?;
    array("unsigned int fractal_triangles", triangles, &|n| {
        mesh.triangles()[n].map(|vertex| vertex.to_string())
    })?;
    writeln!(out, "\n#endif")
}
