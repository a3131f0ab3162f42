//! glTF 2.0, binary or as text.

use std::{io, io::Write};

use base64::{prelude::BASE64_STANDARD, write::EncoderWriter};
use glam::DQuat;
use serde_json::{Value, json};

use super::model::Part;
use crate::{FractalMesh, export::Model, stage::View};

/// The key in the asset's `extras`, and the PNG keyword, under which the scene's text is kept.
pub(crate) const SCENE_KEY: &str = "hyperfractal";

pub(crate) const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const VERTICES: u32 = 34962;
const INDICES: u32 = 34963;

/// The JSON of a file, and the length of the one buffer that it describes.
pub(crate) struct Document {
    pub(crate) root: Value,
    pub(crate) length: usize,
}

impl Document {
    pub(crate) fn new(model: &Model) -> Self {
        let mut root = json!({
            "asset": { "version": "2.0", "generator": concat!("hyperfractal ", env!("CARGO_PKG_VERSION")) },
            "scene": 0,
            "scenes": [{ "name": model.title() }],
        });
        if let Some(scene) = &model.scene {
            root["asset"]["extras"] = json!({ SCENE_KEY: scene });
        }
        Self { root, length: 0 }
    }

    /// Adds to one of the top-level arrays, none of which may be empty. Returns the index.
    pub(crate) fn push(&mut self, array: &str, member: Value) -> usize {
        push(&mut self.root[array], member)
    }

    pub(crate) fn add_to_scene(&mut self, node: Value) -> usize {
        let node = self.push("nodes", node);
        push(&mut self.root["scenes"][0]["nodes"], node.into());
        node
    }

    /// Describes the next `bytes` of the buffer.
    pub(crate) fn add_view(&mut self, bytes: usize) -> usize {
        self.length += bytes;
        self.push(
            "bufferViews",
            json!({ "buffer": 0, "byteOffset": self.length - bytes, "byteLength": bytes }),
        )
    }

    pub(crate) fn add_camera(&mut self, view: &View) {
        let near = view.near.max(1e-3 * view.reach);
        let far = Some(view.far).filter(|&far| far.is_finite() && far > near);
        let (kind, mut lens, far) = if view.spread > 0.0 {
            ("perspective", json!({ "yfov": 2.0 * (view.spread / 2.0).atan() }), far)
        } else {
            let half = view.height / 2.0;
            let lens = json!({ "xmag": half * Model::CAMERA_ASPECT, "ymag": half });
            ("orthographic", lens, far.or(Some(near + 1e2 * view.reach)))
        };
        lens["znear"] = near.into();
        far.into_iter().for_each(|far| lens["zfar"] = far.into());
        let camera = json!({ "type": kind, kind: lens });
        let (camera, rotation) =
            (self.push("cameras", camera), DQuat::from_mat3(&view.axes).normalize().to_array());
        self.add_to_scene(json!({ "name": "camera", "camera": camera, "translation": view.eye.to_array(), "rotation": rotation }));
    }

    /// Also returns the buffer's arrays. They are borrowed, so no second copy is made.
    fn of(model: &Model) -> (Self, Vec<&[u32]>) {
        let (mut document, mut arrays) = (Self::new(model), Vec::new());
        // glTF has no empty meshes.
        for part in model.parts.iter().filter(|part| !part.mesh.indices.is_empty()) {
            let material = document.add_material(part);
            let mut node = json!({ "name": model.title(), "mesh": document.add_mesh(&part.mesh, material, &mut arrays) });
            for (level, mesh) in part.coarser.iter().filter(|mesh| !mesh.indices.is_empty()).enumerate() {
                let mesh = document.add_mesh(mesh, material, &mut arrays);
                let coarser = document.push(
                    "nodes",
                    json!({ "name": format!("{}_LOD{}", model.title(), level + 1), "mesh": mesh }),
                );
                push(&mut node["extensions"]["MSFT_lod"]["ids"], coarser.into());
                document.root["extensionsUsed"] = json!(["MSFT_lod"]);
            }
            document.add_to_scene(node);
        }
        model.camera.iter().for_each(|view| document.add_camera(view));
        (document, arrays)
    }

    fn add_material(&mut self, part: &Part) -> usize {
        let pbr = json!({ "baseColorFactor": part.color.extend(1.0).to_array(), "metallicFactor": part.metallic, "roughnessFactor": part.roughness });
        self.push(
            "materials",
            json!({ "pbrMetallicRoughness": pbr, "emissiveFactor": part.emission.to_array() }),
        )
    }

    fn add_mesh<'a>(&mut self, mesh: &'a FractalMesh, material: usize, arrays: &mut Vec<&'a [u32]>) -> usize {
        let mut add = |words: &'a [u32], target: u32| {
            arrays.push(words);
            let view = self.add_view(size_of_val(words));
            self.root["bufferViews"][view]["target"] = target.into();
            let (shape, width, component) =
                if target == INDICES { ("SCALAR", 1, UNSIGNED_INT) } else { ("VEC3", 3, FLOAT) };
            self.push("accessors", json!({ "bufferView": view, "count": words.len() / width, "type": shape, "componentType": component }))
        };
        let positions = add(bytemuck::cast_slice(&mesh.positions), VERTICES);
        let mut attributes =
            json!({ "POSITION": positions, "NORMAL": add(bytemuck::cast_slice(&mesh.normals), VERTICES) });
        if !mesh.colors.is_empty() {
            attributes["COLOR_0"] = add(bytemuck::cast_slice(&mesh.colors), VERTICES).into();
        }
        let indices = add(&mesh.indices, INDICES);
        if let Some(bounds) = mesh.bounds() {
            self.root["accessors"][positions]["min"] = json!(bounds.min.to_array());
            self.root["accessors"][positions]["max"] = json!(bounds.max.to_array());
        }
        self.push(
            "meshes",
            json!({ "primitives": [{ "attributes": attributes, "indices": indices, "material": material }] }),
        )
    }

    /// All of a binary file but the bytes of its buffer.
    pub(crate) fn write_binary_start(mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.length > 0 {
            self.push("buffers", json!({ "byteLength": self.length }));
        }
        let mut text = serde_json::to_vec(&self.root)?;
        text.resize(text.len().next_multiple_of(4), b' ');
        let word = |length: usize| {
            let too_large = |_| {
                io::Error::other(
                    "a GLB file holds at most 4 GiB; lower the resolution, or write fewer frames",
                )
            };
            u32::try_from(length).map(u32::to_le_bytes).map_err(too_large)
        };
        let total = 20 + text.len() + if self.length > 0 { 8 + self.length } else { 0 };
        out.write_all([*b"glTF", word(2)?, word(total)?, word(text.len())?, *b"JSON"].as_flattened())?;
        out.write_all(&text)?;
        if self.length > 0 {
            out.write_all([word(self.length)?, *b"BIN\0"].as_flattened())?;
        }
        Ok(())
    }
}

/// `array` may be null, which is taken for empty.
pub(crate) fn push(array: &mut Value, member: Value) -> usize {
    let mut members = array.as_array_mut().map(std::mem::take).unwrap_or_default();
    members.push(member);
    let index = members.len() - 1;
    *array = Value::Array(members);
    index
}

fn write_arrays(arrays: &[&[u32]], out: &mut dyn Write) -> io::Result<()> {
    arrays.iter().try_for_each(|&words| match cfg!(target_endian = "little") {
        true => out.write_all(bytemuck::cast_slice(words)),
        false => words.iter().try_for_each(|word| out.write_all(&word.to_le_bytes())),
    })
}

pub(crate) fn write_binary(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    let (document, arrays) = Document::of(model);
    document.write_binary_start(out)?;
    write_arrays(&arrays, out)
}

pub(crate) fn write_text(model: &Model, mut out: &mut dyn Write) -> io::Result<()> {
    let (Document { root, length }, arrays) = Document::of(model);
    let text = serde_json::to_string(&root)?;
    if length == 0 {
        return out.write_all(text.as_bytes());
    }
    // The buffer goes before the closing brace, so that it can stream.
    write!(
        out,
        r#"{},"buffers":[{{"byteLength":{length},"uri":"data:application/octet-stream;base64,"#,
        &text[..text.len() - 1]
    )?;
    let mut encoder = EncoderWriter::new(&mut out, &BASE64_STANDARD);
    write_arrays(&arrays, &mut encoder)?;
    encoder.finish()?.write_all(br#""}]}"#)
}
