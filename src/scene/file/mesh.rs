//! A model's triangles inside a scene file, in Base64, so that a scene needs no other file.

use std::sync::Arc;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde::Deserialize;
use serde::de::Error;

use crate::settings::{Kind, Node, value};
use crate::{FractalMesh, SceneModel};

// Little-endian words: the number of vertices, three `f32` for each, then three indices for each triangle.
value! { Arc<FractalMesh> = Arc::default(), Kind::Other;
    write |mesh| {
        let coordinates = mesh.positions.as_flattened().iter().map(|part| part.to_bits());
        let words = [mesh.positions.len() as u32].into_iter().chain(coordinates).chain(mesh.indices.iter().copied());
        Node::Text(BASE64_STANDARD.encode(words.flat_map(u32::to_le_bytes).collect::<Vec<_>>()))
    };
    read |source| to_mesh(&String::deserialize(source)?)
        .ok_or_else(|| Error::custom("the model's mesh is damaged"));
}

fn to_mesh(text: &str) -> Option<Arc<FractalMesh>> {
    let bytes = BASE64_STANDARD.decode(text).ok()?;
    let words: Vec<_> = bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect();
    let (&vertices, rest) = words.split_first()?;
    let (coordinates, indices) = rest.split_at_checked((vertices as usize).checked_mul(3)?)?;
    let positions =
        coordinates.as_chunks().0.iter().map(|bits: &[u32; 3]| bits.map(f32::from_bits)).collect();
    let mesh = FractalMesh { positions, indices: indices.to_vec(), ..FractalMesh::default() };
    Some(SceneModel::new(mesh).ok()?.mesh)
}
