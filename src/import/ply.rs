//! PLY, as text or binary. Nothing is allocated on the header's word: arrays grow as data is read.

use glam::Vec3;

use super::{
    Imported,
    faces::{fan, of_range_grid},
};
use crate::{
    FractalMesh, Srgb,
    support::{
        limits::{MAX_HEADER_LINES, MAX_MODEL_TRIANGLES},
        names::quoted,
    },
};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

struct Property<'a> {
    name: &'a str,
    /// The kind of its length, if it is a list.
    length: Option<Kind>,
    kind: Kind,
}

struct Element<'a> {
    name: &'a str,
    count: u64,
    properties: Vec<Property<'a>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

struct Body<'a> {
    rest: &'a [u8],
    encoding: Encoding,
    /// Of a range grid.
    columns: Option<usize>,
}

pub(super) fn read(bytes: &[u8]) -> Result<Imported<FractalMesh>, String> {
    let (elements, mut body) = read_header(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes))?;
    let (mut mesh, mut left_out, mut grid) = (FractalMesh::default(), Vec::new(), Vec::new());
    for element in elements.iter().filter(|element| !element.properties.is_empty() && element.count > 0) {
        let slots: Vec<_> =
            element.properties.iter().map(|property| slot_of(element.name, property)).collect();
        let has = |wanted: std::ops::Range<usize>| wanted.into_iter().all(|slot| slots.contains(&Some(slot)));
        if element.name == "vertex" && !has(0..3) {
            return Err("its vertices have no x, y and z".to_owned());
        }
        let unread = element
            .properties
            .iter()
            .zip(&slots)
            .filter(|(property, slot)| slot.is_none() && !["nx", "ny", "nz"].contains(&property.name));
        left_out.extend(unread.map(|(property, _)| quoted(&format!("{} {}", element.name, property.name))));
        let (has_colors, mut polygon) = (has(3..6), Vec::new());
        for index in 0..element.count {
            let values = (body.read_record(element, &slots, &mut polygon)).ok_or_else(|| {
                format!(
                    "it is cut off or damaged at {} {index} of the {} that its header claims",
                    quoted(element.name),
                    element.count
                )
            })?;
            if element.name == "vertex" {
                mesh.positions.push(Vec3::from_slice(&values).into());
                mesh.colors.extend(
                    has_colors.then(|| {
                        Srgb([3, 4, 5].map(|slot| values[slot].round() as u8)).to_linear().to_array()
                    }),
                );
            }
            if (mesh.indices.len() / 3 + polygon.len()).max(2 * grid.len()) > MAX_MODEL_TRIANGLES {
                return Err(format!("it has more than the limit of {MAX_MODEL_TRIANGLES} triangles"));
            }
            grid.extend((element.name == "range_grid").then(|| polygon.drain(..).next()));
            mesh.indices.extend(fan(&polygon).flatten());
        }
    }
    if !grid.is_empty() && mesh.indices.is_empty() {
        let columns =
            body.columns.filter(|&columns| columns > 0).ok_or("its range grid has no `num_cols`")?;
        mesh.indices = of_range_grid(&grid, columns, &mesh.positions);
    }
    if mesh.positions.is_empty() {
        return Err("it has no vertices".to_owned());
    }
    mesh.colors.truncate(if mesh.colors.len() == mesh.positions.len() { usize::MAX } else { 0 });
    left_out.truncate(20);
    Ok(Imported {
        content: mesh,
        notes: (!left_out.is_empty())
            .then(|| format!("left out: {}", left_out.join(", ")))
            .into_iter()
            .collect(),
    })
}

const POLYGON: usize = 6;

/// Where a property goes: x, y and z, then the colour, or [`POLYGON`].
fn slot_of(element: &str, property: &Property<'_>) -> Option<usize> {
    match (element, property.length, property.name.trim_start_matches("diffuse_")) {
        ("vertex", None, name) => {
            ["x", "y", "z", "red", "green", "blue"].iter().position(|&known| known == name)
        }
        ("face" | "range_grid", Some(_), "vertex_indices" | "vertex_index") => Some(POLYGON),
        _ => None,
    }
}

fn read_header(bytes: &[u8]) -> Result<(Vec<Element<'_>>, Body<'_>), String> {
    if !bytes.get(..3).is_some_and(|magic| magic.eq_ignore_ascii_case(b"ply")) {
        return Err("it does not begin with `ply`".to_owned());
    }
    let line_end = if bytes.get(3) == Some(&b'\r') && bytes.get(4) != Some(&b'\n') { b'\r' } else { b'\n' };
    let (mut elements, mut encoding, mut used) = (Vec::<Element>::new(), None, 0);
    let mut columns = None;
    for (number, line) in (1..=MAX_HEADER_LINES).zip(bytes.split_inclusive(|&byte| byte == line_end)) {
        used += line.len();
        let wrong = || format!("line {number} of its header cannot be understood");
        // Only a comment could be other than ASCII.
        let words: Vec<_> = str::from_utf8(line).unwrap_or("comment").split_whitespace().take(6).collect();
        let kind = |name| kind_of(name).ok_or_else(wrong);
        let property = match words[..] {
            ["end_header", ..] => {
                return Ok((
                    elements,
                    Body {
                        rest: &bytes[used..],
                        encoding: encoding.ok_or("its header has no format")?,
                        columns,
                    },
                ));
            }
            ["format", name, ..] => {
                let known = [
                    ("ascii", Encoding::Text),
                    ("binary_little_endian", Encoding::LittleEndian),
                    ("binary_big_endian", Encoding::BigEndian),
                ];
                encoding = Some(known.iter().find(|known| known.0 == name).ok_or_else(wrong)?.1);
                continue;
            }
            ["obj_info", "num_cols", count] => {
                columns = count.parse().ok();
                continue;
            }
            ["element", name, count] => {
                elements.push(Element {
                    name,
                    count: count.parse().map_err(|_| wrong())?,
                    properties: Vec::new(),
                });
                continue;
            }
            ["property", "list", length, member, name] => {
                Property { name, length: Some(kind(length)?), kind: kind(member)? }
            }
            ["property", member, name] => Property { name, length: None, kind: kind(member)? },
            ["element" | "property", ..] => return Err(wrong()),
            _ => continue,
        };
        elements.last_mut().ok_or_else(wrong)?.properties.push(property);
    }
    Err("its header has no `end_header`".to_owned())
}

fn kind_of(name: &str) -> Option<Kind> {
    Some(match name {
        "char" | "int8" => Kind::Signed(1),
        "short" | "int16" => Kind::Signed(2),
        "int" | "int32" => Kind::Signed(4),
        "uchar" | "uint8" => Kind::Unsigned(1),
        "ushort" | "uint16" => Kind::Unsigned(2),
        "uint" | "uint32" => Kind::Unsigned(4),
        "float" | "float32" => Kind::Float(4),
        "double" | "float64" => Kind::Float(8),
        _ => return None,
    })
}

impl Body<'_> {
    /// The position and the colour, from 0 to 255. `polygon` is left with a face's vertices.
    fn read_record(
        &mut self,
        element: &Element<'_>,
        slots: &[Option<usize>],
        polygon: &mut Vec<u32>,
    ) -> Option<[f32; 6]> {
        let whole = |number: f64| Some(number as u32).filter(|&whole| f64::from(whole) == number);
        let mut values = [0.0; 6];
        polygon.clear();
        for (property, &slot) in element.properties.iter().zip(slots) {
            for _ in 0..property.length.map_or(Some(1), |kind| whole(self.number(kind)?))? {
                let number = self.number(property.kind)?;
                match (slot, property.kind) {
                    (None, _) => {}
                    (Some(POLYGON), _) if polygon.len() > MAX_MODEL_TRIANGLES => return Some(values),
                    (Some(POLYGON), _) => polygon.push(whole(number)?),
                    (Some(color @ 3..), Kind::Float(_)) => values[color] = 255.0 * number as f32,
                    (Some(color @ 3..), Kind::Unsigned(2)) => values[color] = number as f32 / 257.0,
                    (Some(slot), _) => values[slot] = number as f32,
                }
            }
        }
        Some(values)
    }

    fn number(&mut self, kind: Kind) -> Option<f64> {
        let (Kind::Signed(size) | Kind::Unsigned(size) | Kind::Float(size)) = kind;
        if self.encoding == Encoding::Text {
            let rest = self.rest.trim_ascii_start();
            let word;
            (word, self.rest) =
                rest.split_at(rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len()));
            return str::from_utf8(word).ok()?.parse().ok();
        }
        let bytes = self.rest.split_off(..size)?;
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = if self.encoding == Encoding::BigEndian {
            bytes.iter().fold(0, append)
        } else {
            bytes.iter().rfold(0, append)
        };
        Some(match kind {
            Kind::Unsigned(_) => bits as f64,
            Kind::Signed(_) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
            Kind::Float(4) => f32::from_bits(bits as u32).into(),
            Kind::Float(_) => f64::from_bits(bits),
        })
    }
}
