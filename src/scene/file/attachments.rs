//! Pictures and meshes inside a scene file, in Base64, so that a scene needs no other file.

use std::io::Cursor;
use std::sync::Arc;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde::Deserialize;
use serde::de::{Deserializer, Error, MapAccess};

use super::layout::Node;
use super::stored::{Fields, Over, Record, Stored, name_in, record};
use super::values::value;
use crate::support::limits::MAX_MIRROR_SIDE;
use crate::{FractalError, FractalMesh, MirroredPicture, SceneModel};

#[derive(Clone, PartialEq)]
struct Mirror {
    strength: f64,
    png: String,
}

record!(Mirror = Mirror { strength: 0.8, png: String::new() }; strength, png; required png);

value!(
    MirroredPicture = MirroredPicture { strength: 0.8, size: [1, 1], pixels: [[0; 3]].into() },
    |picture| {
        let png = BASE64_STANDARD.encode(to_png(picture).unwrap_or_default());
        Mirror { strength: picture.strength, png }.write(&Mirror::blank())
    },
    |source| {
        let Mirror { strength, png } = Mirror::read(Mirror::blank(), source)?;
        let picture = from_png(&png)
            .map_err(|cause| Error::custom(format!("the mirrored picture is damaged: {cause}")))?;
        Ok(MirroredPicture { strength, ..picture })
    }
);

/// It fails only for a size that does not suit the pixels, which a picture cannot have.
fn to_png(picture: &MirroredPicture) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, picture.size[0], picture.size[1]);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Fast);
    encoder.write_header()?.write_image_data(picture.pixels.as_flattened())?;
    Ok(bytes)
}

fn from_png(text: &str) -> Result<MirroredPicture, Box<dyn std::error::Error>> {
    let mut reader = png::Decoder::new(Cursor::new(BASE64_STANDARD.decode(text)?)).read_info()?;
    let (width, height) = reader.info().size();
    if reader.output_color_type() != (png::ColorType::Rgb, png::BitDepth::Eight)
        || width.max(height) > MAX_MIRROR_SIDE
    {
        return Err(format!("it must be 8-bit RGB of at most {MAX_MIRROR_SIDE} pixels a side").into());
    }
    let mut pixels = vec![[0; 3]; (width * height) as usize];
    reader.next_frame(pixels.as_flattened_mut())?;
    Ok(MirroredPicture::new(width, height, pixels)?)
}

// Little-endian words: the number of vertices, three `f32` for each, then three indices for each triangle.
value!(Arc<FractalMesh> = Arc::default(), |mesh| {
    let coordinates = mesh.positions.as_flattened().iter().map(|part| part.to_bits());
    let words = [mesh.positions.len() as u32].into_iter().chain(coordinates).chain(mesh.indices.iter().copied());
    Node::text(&BASE64_STANDARD.encode(words.flat_map(u32::to_le_bytes).collect::<Vec<_>>()))
}, |source| to_mesh(&String::deserialize(source)?).ok_or_else(|| Error::custom("the model's mesh is damaged")));

fn to_mesh(text: &str) -> Option<Arc<FractalMesh>> {
    let bytes = BASE64_STANDARD.decode(text).ok()?;
    let words: Vec<_> = bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect();
    let (&vertices, rest) = words.split_first()?;
    let (coordinates, indices) = rest.split_at_checked((vertices as usize).checked_mul(3)?)?;
    let positions =
        coordinates.as_chunks().0.iter().map(|bits: &[u32; 3]| bits.map(f32::from_bits)).collect();
    Some(
        SceneModel::new(FractalMesh { positions, indices: indices.to_vec(), ..FractalMesh::default() })
            .ok()?
            .mesh,
    )
}
