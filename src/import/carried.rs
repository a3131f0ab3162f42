//! A scene by itself, or inside a PNG, GLB or glTF file.

use std::io::Cursor;

use serde::Deserialize;

use crate::export::SCENE_KEY;
use crate::support::limits::MAX_SCENE_BYTES;
use crate::{FractalError, FractalScene, Result};

pub(super) fn is_carrier(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x89PNG") || bytes.starts_with(b"glTF")
}

pub(super) fn read(bytes: &[u8]) -> Result<FractalScene> {
    let text = match bytes {
        [0x89, b'P', b'N', b'G', ..] => in_png(bytes).map_err(|error| error.to_string()),
        [b'g', b'l', b'T', b'F', rest @ ..] => {
            json_of_glb(rest).ok_or_else(|| "it is cut off".to_owned()).and_then(in_json)
        }
        [b'{', ..] => in_json(bytes),
        _ => return FractalScene::from_bytes(bytes),
    };
    let none = || {
        "it carries no scene; only files that hyperfractal wrote do, and other programs may drop it"
            .to_owned()
    };
    text.and_then(|text| text.ok_or_else(none)).map_err(FractalError::Read)?.parse()
}

fn in_png(bytes: &[u8]) -> Result<Option<String>, png::DecodingError> {
    let mut reader =
        png::Decoder::new_with_limits(Cursor::new(bytes), png::Limits { bytes: 4 * MAX_SCENE_BYTES })
            .read_info()?;
    let is_ours = |keyword: &str| keyword == SCENE_KEY;
    // An editor that keeps text may move it behind the pixels, compress it, or store it as Latin-1.
    if !reader.info().utf8_text.iter().any(|chunk| is_ours(&chunk.keyword)) {
        reader.finish()?;
    }
    let info = reader.info();
    if let Some(mut chunk) = info.utf8_text.iter().find(|chunk| is_ours(&chunk.keyword)).cloned() {
        return chunk.decompress_text_with_limit(MAX_SCENE_BYTES).and_then(|()| chunk.get_text()).map(Some);
    }
    if let Some(mut chunk) = info.compressed_latin1_text.iter().find(|chunk| is_ours(&chunk.keyword)).cloned()
    {
        return chunk.decompress_text_with_limit(MAX_SCENE_BYTES).and_then(|()| chunk.get_text()).map(Some);
    }
    let chunk = info.uncompressed_latin1_text.iter().find(|chunk| is_ours(&chunk.keyword));
    Ok(chunk.map(|chunk| chunk.text.clone()))
}

fn json_of_glb(after_magic: &[u8]) -> Option<&[u8]> {
    let length = u32::from_le_bytes(*after_magic.get(8..)?.first_chunk()?);
    after_magic.get(16..)?.get(..length as usize)
}

fn in_json(bytes: &[u8]) -> Result<Option<String>, String> {
    // Typed all the way, so that nothing else in a large file is kept.
    #[derive(Deserialize)]
    struct Gltf {
        asset: Asset,
    }
    #[derive(Deserialize)]
    struct Asset {
        extras: Option<Extras>,
    }
    #[derive(Deserialize)]
    struct Extras {
        #[serde(rename = "hyperfractal")]
        scene: Option<String>,
    }
    let Gltf { asset } =
        serde_json::from_slice(bytes).map_err(|error| format!("it is not our glTF: {error}"))?;
    Ok(asset.extras.and_then(|extras| extras.scene))
}
