//! The meshes of an Autodesk 3DS file.

use std::collections::BTreeSet;

use super::Imported;
use crate::FractalMesh;

/// The chunks that lead to a mesh, each inside the one before.
const MAIN: u16 = 0x4d4d;
const EDITOR: u16 = 0x3d3d;
const OBJECT: u16 = 0x4000;
const TRIANGLES: u16 = 0x4100;

const VERTICES: u16 = 0x4110;
const FACES: u16 = 0x4120;

const DAMAGED: &str = "it is cut off, or a chunk claims more bytes than there are";

#[derive(Default)]
struct Reader {
    mesh: FractalMesh,
    left_out: BTreeSet<&'static str>,
}

pub(super) fn read(bytes: &[u8]) -> Result<Imported<FractalMesh>, String> {
    if !bytes.starts_with(&MAIN.to_le_bytes()) {
        return Err("it is not a 3DS file".to_owned());
    }
    let mut reader = Reader::default();
    reader.read_within(MAIN, split_chunk(&mut &*bytes).ok_or(DAMAGED)?.1).ok_or(DAMAGED)?;
    if reader.mesh.indices.is_empty() {
        return Err("it has no meshes".to_owned());
    }
    let left_out: Vec<_> = reader.left_out.into_iter().collect();
    let notes = (!left_out.is_empty()).then(|| format!("left out: {}", left_out.join(", ")));
    Ok(Imported {
        content: reader.mesh,
        notes: notes
            .into_iter()
            .chain(["3DS has z up, so the model was turned to y up".to_owned()])
            .collect(),
    })
}

/// A chunk is its kind, a length that counts those six bytes too, and its contents.
fn split_chunk<'a>(rest: &mut &'a [u8]) -> Option<(u16, &'a [u8])> {
    let header = rest.split_off(..6)?;
    let length = u32::from_le_bytes(*header.last_chunk()?) as usize;
    Some((u16::from_le_bytes(*header.first_chunk()?), rest.split_off(..length.checked_sub(6)?)?))
}

/// The records that follow a count.
fn records<const SIZE: usize>(contents: &[u8]) -> Option<&[[u8; SIZE]]> {
    let (count, rest) = contents.split_first_chunk()?;
    rest.as_chunks().0.get(..usize::from(u16::from_le_bytes(*count)))
}

impl Reader {
    fn read_within(&mut self, parent: u16, mut rest: &[u8]) -> Option<()> {
        let (first_vertex, first_index) = (self.mesh.positions.len(), self.mesh.indices.len());
        while !rest.is_empty() {
            match (parent, split_chunk(&mut rest)?) {
                (MAIN, (kind @ EDITOR, contents)) | (OBJECT, (kind @ TRIANGLES, contents)) => {
                    self.read_within(kind, contents)?
                }
                (EDITOR, (OBJECT, contents)) => {
                    self.read_within(OBJECT, &contents[contents.iter().position(|&byte| byte == 0)? + 1..])?
                }
                (TRIANGLES, (VERTICES, contents)) => {
                    self.mesh.positions.extend(records::<12>(contents)?.iter().map(|record| {
                        let [x, y, z] = [0, 1, 2].map(|axis| f32::from_le_bytes(record.as_chunks().0[axis]));
                        [x, z, -y]
                    }))
                }
                (TRIANGLES, (FACES, contents)) => {
                    self.mesh.indices.extend(records::<8>(contents)?.iter().flat_map(|record| {
                        [0, 1, 2].map(|corner| {
                            first_vertex as u32 + u32::from(u16::from_le_bytes(record.as_chunks().0[corner]))
                        })
                    }))
                }
                (_, (kind, _)) => self.left_out.extend(match kind {
                    0xafff => Some("materials"),
                    0x4140 => Some("texture coordinates"),
                    0x4600 => Some("lights"),
                    0x4700 => Some("cameras"),
                    0xb000 => Some("keyframes"),
                    _ => None,
                }),
            }
        }
        // A face may not reach into the next mesh's vertices.
        (parent != TRIANGLES
            || self.mesh.indices[first_index..]
                .iter()
                .all(|&vertex| (vertex as usize) < self.mesh.positions.len()))
        .then_some(())
    }
}
