//! PLY, as text or binary. Nothing is allocated on the header's word: arrays grow as data is read.

use std::collections::HashMap;
use std::io::ErrorKind::InvalidData;
use std::io::{self, Read, Write};
use std::mem::replace;

use ply_rs_bw::parser::Parser;
use ply_rs_bw::ply::PropertyType::{List, Scalar};
use ply_rs_bw::ply::ScalarType::{Double, Float, UInt, UShort};
use ply_rs_bw::ply::{
    ElementDef, Encoding, Header, Property, PropertyAccess, PropertyAccessResult, PropertyDef,
};

use super::Imported;
use super::faces::{fan, of_range_grid};
use crate::support::limits::{MAX_HEADER_LINES, MAX_MODEL_TRIANGLES};
use crate::support::names::quoted;
use crate::{FractalMesh, Srgb};

/// It bounds the list of a record that lies about its length.
const MAX_RECORD_BYTES: u64 = 1 << 26;
/// Only a comment is longer.
const MAX_LINE_BYTES: usize = 1 << 12;

pub(super) fn read(bytes: &[u8]) -> Result<Imported<FractalMesh>, String> {
    let (header, rest) = read_header(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes))?;
    let mut body = Body { rest, encoding: header.encoding };
    let (mut mesh, mut left_out, mut grid) = (FractalMesh::default(), Vec::new(), Vec::new());
    for element in header.elements.values().filter(|it| !it.properties.is_empty() && it.count > 0) {
        let slots: Vec<_> =
            element.properties.values().map(|property| slot_of(&element.name, property)).collect();
        let has = |wanted: std::ops::Range<usize>| wanted.into_iter().all(|slot| slots.contains(&Some(slot)));
        if element.name == "vertex" && !has(0..3) {
            return Err("its vertices have no x, y and z".to_owned());
        }
        let unread = element.properties.values().zip(&slots).filter(|(_, slot)| slot.is_none());
        let unread = unread.filter(|(property, _)| !["nx", "ny", "nz"].contains(&&*property.name));
        left_out.extend(unread.map(|(property, _)| quoted(&format!("{} {}", element.name, property.name))));
        let (has_colors, layout) = (has(3..6), body.layout_of(element, &slots));
        let scales = color_scales(element, &slots);
        for index in 0..element.count {
            let Record { values: [x, y, z, color @ ..], polygon } =
                body.read_record(&layout).ok_or_else(|| {
                    let (name, count) = (quoted(&element.name), element.count);
                    format!(
                        "it is cut off or damaged at {name} {index} of the {count} that its header claims"
                    )
                })?;
            if element.name == "vertex" {
                mesh.positions.push([x, y, z]);
                let levels = [0, 1, 2].map(|part| (scales[part] * color[part]).round() as u8);
                mesh.colors.extend(has_colors.then(|| Srgb(levels).to_linear().to_array()));
            }
            if (mesh.indices.len() / 3 + polygon.len()).max(2 * grid.len()) > MAX_MODEL_TRIANGLES {
                return Err(format!("it has more than the limit of {MAX_MODEL_TRIANGLES} triangles"));
            }
            match &*element.name {
                "range_grid" => grid.push(polygon.first().copied()),
                _ => mesh.indices.extend(fan(&polygon).flatten()),
            }
        }
    }
    if !grid.is_empty() && mesh.indices.is_empty() {
        let columns =
            header.obj_infos.iter().rev().find_map(|info| info.strip_prefix("num_cols ")?.parse().ok());
        let columns = columns.filter(|&columns| columns > 0).ok_or("its range grid has no `num_cols`")?;
        mesh.indices = of_range_grid(&grid, columns, &mesh.positions);
    }
    if mesh.positions.is_empty() {
        return Err("it has no vertices".to_owned());
    }
    mesh.colors.truncate(if mesh.colors.len() == mesh.positions.len() { usize::MAX } else { 0 });
    left_out.truncate(20);
    let note = (!left_out.is_empty()).then(|| format!("left out: {}", left_out.join(", ")));
    Ok(Imported { content: mesh, notes: note.into_iter().collect() })
}

const POLYGON: usize = 6;

/// Where a property goes: x, y and z, then the colour, or [`POLYGON`].
fn slot_of(element: &str, property: &PropertyDef) -> Option<usize> {
    match (element, &property.data_type, property.name.trim_start_matches("diffuse_")) {
        ("vertex", Scalar(_), name) => {
            ["x", "y", "z", "red", "green", "blue"].iter().position(|&known| known == name)
        }
        ("face" | "range_grid", List(..), "vertex_indices" | "vertex_index") => Some(POLYGON),
        _ => None,
    }
}

/// Also returns the body. The parser is stricter than writers are, so each line is tidied for it.
fn read_header(bytes: &[u8]) -> Result<(Header, &[u8]), String> {
    if !bytes.get(..3).is_some_and(|magic| magic.eq_ignore_ascii_case(b"ply")) {
        return Err("it does not begin with `ply`".to_owned());
    }
    let line_end = if bytes.get(3) == Some(&b'\r') && bytes.get(4) != Some(&b'\n') { b'\r' } else { b'\n' };
    let (mut tidy, mut names, mut body) = (String::new(), HashMap::new(), bytes);
    for (number, line) in (1..=MAX_HEADER_LINES).zip(bytes.split_inclusive(|&byte| byte == line_end)) {
        body = &body[line.len()..];
        let line = String::from_utf8_lossy(&line[..line.len().min(MAX_LINE_BYTES)]);
        let mut words: Vec<_> = line.split_whitespace().collect();
        // Names may repeat and hold any sign, so the parser is given keys in their place.
        let key = format!("_{number}");
        match &mut words[..] {
            _ if number == 1 => words = vec!["ply"],
            ["format", encoding, ..] => words = vec!["format", *encoding, "1.0"],
            ["element", name, ..] | ["property", .., name] => {
                names.insert(key.clone(), replace(name, &key).to_owned());
            }
            ["element" | "property" | "obj_info", ..] => {}
            ["end_header", ..] => return Ok((parse_header(&(tidy + "end_header"), &names)?, body)),
            _ => words = vec!["comment"],
        }
        tidy += &(words.join(" ") + "\n");
    }
    Err("its header has no `end_header`".to_owned())
}

fn parse_header(tidy: &str, names: &HashMap<String, String>) -> Result<Header, String> {
    let parsed = Parser::<Record>::new().read_ply_header(&mut tidy.as_bytes());
    let mut header = parsed.map_err(|error| match error.line() {
        Some(number) => format!("line {number} of its header cannot be understood"),
        None => "its header has no format".to_owned(),
    })?;
    for (key, element) in &mut header.elements {
        element.name.clone_from(&names[key]);
        element.properties.iter_mut().for_each(|(key, property)| property.name.clone_from(&names[key]));
    }
    Ok(header)
}

fn whole(&number: &(impl Copy + Into<f64>)) -> Option<u32> {
    Some(number.into() as u32).filter(|&whole| f64::from(whole) == number.into())
}

/// What brings red, green and blue to the range from 0 to 255.
fn color_scales(element: &ElementDef, slots: &[Option<usize>]) -> [f32; 3] {
    [3, 4, 5].map(|wanted| {
        let found = element.properties.values().zip(slots).rfind(|&(_, &slot)| slot == Some(wanted));
        match found.map(|(property, _)| &property.data_type) {
            Some(Scalar(Float | Double)) => 255.0,
            Some(Scalar(UShort)) => 1.0 / 257.0,
            _ => 1.0,
        }
    })
}

/// The position and the colour, or a face's vertices.
#[derive(Default)]
struct Record {
    values: [f32; 6],
    polygon: Vec<u32>,
}

impl PropertyAccess for Record {
    fn new() -> Self {
        Self::default()
    }

    /// The key of a property that is wanted begins with its slot.
    #[inline]
    fn set_property(&mut self, key: &str, value: Property) -> PropertyAccessResult {
        let Some(slot) = char::from(key.as_bytes()[0]).to_digit(10) else { return PropertyAccessResult::Set };
        if let (Some(own), Some(number)) = (self.values.get_mut(slot as usize), value.to_f32_lossy()) {
            *own = number;
            return PropertyAccessResult::Set;
        }
        let polygon = match value {
            Property::ListUInt(list) => Some(list),
            Property::ListInt(list) => list.into_iter().map(|index| index.try_into().ok()).collect(),
            Property::ListFloat(list) => list.iter().map(whole).collect(),
            Property::ListDouble(list) => list.iter().map(whole).collect(),
            value => value.to_u32_list(),
        };
        polygon.map_or(PropertyAccessResult::UnsupportedType, |polygon| {
            self.polygon = polygon;
            PropertyAccessResult::Set
        })
    }
}

/// Text is given to the parser as binary, a word for each read. Its own grammar refuses `.5`, `nan` for a
/// normal, `1.0` for an integer, and records that are not one to a line.
struct Body<'a> {
    rest: &'a [u8],
    encoding: Encoding,
}

impl Body<'_> {
    /// Text has doubles and 32-bit lengths, so that the size of a read tells which is wanted.
    fn layout_of(&self, element: &ElementDef, slots: &[Option<usize>]) -> ElementDef {
        let mut layout = ElementDef::new(String::new());
        for ((key, property), slot) in element.properties.iter().zip(slots) {
            let data_type = match (self.encoding, &property.data_type) {
                (Encoding::Ascii, List(..)) => List(UInt, Double),
                (Encoding::Ascii, _) => Scalar(Double),
                (_, own) => own.clone(),
            };
            layout.properties.insert(
                slot.map_or(key.clone(), |slot| format!("{slot}{key}")),
                PropertyDef::new(String::new(), data_type),
            );
        }
        layout
    }

    fn read_record(&mut self, layout: &ElementDef) -> Option<Record> {
        let (parser, most) = (Parser::new(), self.rest.len().min(MAX_RECORD_BYTES as usize));
        let mut bytes = &self.rest[..most];
        let record = match self.encoding {
            Encoding::Ascii => {
                return parser.read_little_endian_element(&mut self.take(MAX_RECORD_BYTES), layout).ok();
            }
            Encoding::BinaryBigEndian => parser.read_big_endian_element(&mut bytes, layout),
            Encoding::BinaryLittleEndian => parser.read_little_endian_element(&mut bytes, layout),
        };
        self.rest = &self.rest[most - bytes.len()..];
        record.ok()
    }
}

impl Read for Body<'_> {
    fn read(&mut self, mut out: &mut [u8]) -> io::Result<usize> {
        let rest = self.rest.trim_ascii_start();
        let (word, rest) = rest.split_at(rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len()));
        self.rest = rest;
        let number: f64 = str::from_utf8(word).ok().and_then(|word| word.parse().ok()).ok_or(InvalidData)?;
        match out.len() {
            4 => out.write(&whole(&number).ok_or(InvalidData)?.to_le_bytes()),
            _ => out.write(&number.to_le_bytes()),
        }
    }
}
