//! glTF 2.0, binary or as text.

use std::borrow::Cow;
use std::io::{self, Write};

use base64::prelude::BASE64_STANDARD;
use base64::write::EncoderWriter;
use glam::DQuat;
use gltf_json::accessor::{ComponentType, GenericComponentType, Type};
use gltf_json::buffer::{Target, View};
use gltf_json::camera::{self, Orthographic, Perspective};
use gltf_json::mesh::{Primitive, Semantic};
use gltf_json::scene::UnitQuaternion;
use gltf_json::validation::Checked::Valid;
use gltf_json::{Accessor, Buffer, Camera, Index, Material, Mesh, Node, Root, Scene, Value};
use serde_json::json;
use serde_json::value::to_raw_value;

use super::model::{Model, Part};
use crate::{FractalMesh, stage};

/// The key in the asset's `extras`, and the PNG keyword, under which the scene's text is kept.
pub(crate) const SCENE_KEY: &str = "hyperfractal";

const LOD: &str = "MSFT_lod";

/// The JSON of a file, and the length of the one buffer that it describes.
pub(super) struct Document<'a> {
    pub(super) root: Root,
    pub(super) length: usize,
    /// The end of the buffer. A mesh's arrays are borrowed, so no second copy is made.
    arrays: Vec<Cow<'a, [u32]>>,
}

impl<'a> Document<'a> {
    pub(super) fn new(model: &Model) -> Self {
        let (mut root, name) = (Root::default(), Some(model.title().to_owned()));
        root.asset.generator = Some(concat!("hyperfractal ", env!("CARGO_PKG_VERSION")).to_owned());
        root.asset.extras = model.scene.as_ref().and_then(|it| to_raw_value(&json!({ SCENE_KEY: it })).ok());
        root.scene = Some(root.push(Scene { name, nodes: Vec::new(), extensions: None, extras: None }));
        Self { root, length: 0, arrays: Vec::new() }
    }

    pub(super) fn add_to_scene(&mut self, name: &str, node: Node) -> Index<Node> {
        let node = self.root.push(Node { name: Some(name.to_owned()), ..node });
        self.root.scenes[0].nodes.push(node);
        node
    }

    /// Adds floats, or indices, to the buffer.
    pub(super) fn add(&mut self, data: Cow<'a, [u32]>, shape: Type, role: Option<Target>) -> Index<Accessor> {
        let is_indices = role == Some(Target::ElementArrayBuffer);
        let component = if is_indices { ComponentType::U32 } else { ComponentType::F32 };
        let (byte_offset, byte_length) = (Some(self.length.into()), size_of_val(&*data).into());
        let (buffer, target, count) = (Index::new(0), role.map(Valid), data.len() / shape.multiplicity());
        let (byte_stride, name, extensions, extras) = Default::default();
        let view = View { buffer, byte_offset, byte_length, byte_stride, target, name, extensions, extras };
        let buffer_view = Some(self.root.push(view));
        self.length += size_of_val(&*data);
        self.arrays.push(data);
        self.root.push(Accessor {
            buffer_view,
            byte_offset: None,
            count: count.into(),
            component_type: Valid(GenericComponentType(component)),
            type_: Valid(shape),
            normalized: false,
            min: None,
            max: None,
            sparse: None,
            name: None,
            extensions: None,
            extras: None,
        })
    }

    pub(super) fn set_range(&mut self, accessor: Index<Accessor>, min: Value, max: Value) {
        let accessor = &mut self.root.accessors[accessor.value()];
        (accessor.min, accessor.max) = (Some(min), Some(max));
    }

    pub(super) fn add_camera(&mut self, view: &stage::View) {
        let znear = view.near.max(1e-3 * view.reach) as f32;
        let zfar = Some(view.far as f32).filter(|&far| far.is_finite() && far > znear);
        let (type_, perspective, orthographic) = if view.spread > 0.0 {
            let yfov = 2.0 * (view.spread / 2.0).atan() as f32;
            let lens = Perspective { yfov, aspect_ratio: None, znear, zfar, extensions: None, extras: None };
            (Valid(camera::Type::Perspective), Some(lens), None)
        } else {
            let [xmag, ymag] = [Model::CAMERA_ASPECT, 1.0].map(|side| (side * view.height / 2.0) as f32);
            let zfar = zfar.unwrap_or(znear + 1e2 * view.reach as f32);
            let lens = Orthographic { xmag, ymag, znear, zfar, extensions: None, extras: None };
            (Valid(camera::Type::Orthographic), None, Some(lens))
        };
        let camera = Camera { type_, perspective, orthographic, name: None, extensions: None, extras: None };
        let (camera, translation) = (Some(self.root.push(camera)), Some(view.eye.as_vec3().into()));
        let rotation = Some(UnitQuaternion(DQuat::from_mat3(&view.axes).normalize().as_quat().into()));
        self.add_to_scene("camera", Node { camera, translation, rotation, ..Node::default() });
    }

    fn of(model: &'a Model) -> Self {
        let mut document = Self::new(model);
        // glTF has no empty meshes.
        for part in model.parts.iter().filter(|part| !part.mesh.indices.is_empty()) {
            let material = document.root.push(material_of(part));
            let (mut node, mut ids) = (document.add_mesh(&part.mesh, material), Vec::new());
            for mesh in part.coarser.iter().filter(|mesh| !mesh.indices.is_empty()) {
                let name = Some(format!("{}_LOD{}", model.title(), ids.len() + 1));
                let coarser = Node { name, ..document.add_mesh(mesh, material) };
                let coarser = document.root.push(coarser);
                ids.push(coarser);
                // For readers that lack the extension, each level is a scene too.
                if document.root.scenes.len() == ids.len() {
                    let name = Some(format!("LOD{}", ids.len()));
                    document.root.push(Scene { name, nodes: Vec::new(), extensions: None, extras: None });
                }
                document.root.scenes[ids.len()].nodes.push(coarser);
                node.extensions.get_or_insert_default().others.insert(LOD.to_owned(), json!({ "ids": ids }));
                document.root.extensions_used = vec![LOD.to_owned()];
            }
            document.add_to_scene(model.title(), node);
        }
        model.camera.iter().for_each(|view| document.add_camera(view));
        document
    }

    /// Returns a node that shows it.
    fn add_mesh(&mut self, mesh: &'a FractalMesh, material: Index<Material>) -> Node {
        let mut add = |vectors: &'a [[f32; 3]]| {
            self.add(bytemuck::cast_slice(vectors).into(), Type::Vec3, Some(Target::ArrayBuffer))
        };
        let (positions, normals) = (add(&mesh.positions), add(&mesh.normals));
        let colors = (!mesh.colors.is_empty()).then(|| (Semantic::Colors(0), add(&mesh.colors)));
        let always = [(Semantic::Positions, positions), (Semantic::Normals, normals)];
        let attributes = always.into_iter().chain(colors).map(|(name, index)| (Valid(name), index)).collect();
        let indices = self.add(Cow::from(&mesh.indices), Type::Scalar, Some(Target::ElementArrayBuffer));
        if let Some(bounds) = mesh.bounds() {
            self.set_range(positions, json!(bounds.min.to_array()), json!(bounds.max.to_array()));
        }
        let (indices, material) = (Some(indices), Some(material));
        let (mode, targets, extensions, extras) = Default::default();
        let primitives = vec![Primitive { attributes, indices, material, mode, targets, extensions, extras }];
        let mesh = Mesh { primitives, weights: None, name: None, extensions: None, extras: None };
        Node { mesh: Some(self.root.push(mesh)), ..Node::default() }
    }

    /// All of a binary file but the bytes of its buffer.
    pub(super) fn write_binary_start(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.length > 0 {
            let byte_length = self.length.into();
            self.root.push(Buffer { byte_length, uri: None, name: None, extensions: None, extras: None });
        }
        let mut text = self.root.to_vec()?;
        text.resize(text.len().next_multiple_of(4), b' ');
        let word = |length: usize| {
            let too_large = "a GLB file holds at most 4 GiB; lower the resolution, or write fewer frames";
            u32::try_from(length).map(u32::to_le_bytes).map_err(|_| io::Error::other(too_large))
        };
        let total = 20 + text.len() + if self.length > 0 { 8 + self.length } else { 0 };
        out.write_all([*b"glTF", word(2)?, word(total)?, word(text.len())?, *b"JSON"].as_flattened())?;
        out.write_all(&text)?;
        if self.length > 0 {
            out.write_all([word(self.length)?, *b"BIN\0"].as_flattened())?;
        }
        Ok(())
    }

    pub(super) fn write_arrays(&self, out: &mut dyn Write) -> io::Result<()> {
        self.arrays.iter().try_for_each(|words| match cfg!(target_endian = "little") {
            true => out.write_all(bytemuck::cast_slice(words)),
            false => words.iter().try_for_each(|word| out.write_all(&word.to_le_bytes())),
        })
    }
}

fn material_of(part: &Part) -> Material {
    let mut material = Material::default();
    material.emissive_factor.0 = part.emission.into();
    let pbr = &mut material.pbr_metallic_roughness;
    pbr.base_color_factor.0 = part.color.extend(1.0).into();
    (pbr.metallic_factor.0, pbr.roughness_factor.0) = (part.metallic as f32, part.roughness as f32);
    material
}

pub(super) fn write_binary(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    let mut document = Document::of(model);
    document.write_binary_start(out)?;
    document.write_arrays(out)
}

pub(super) fn write_text(model: &Model, mut out: &mut dyn Write) -> io::Result<()> {
    let document = Document::of(model);
    let (text, length) = (document.root.to_string()?, document.length);
    if length == 0 {
        return out.write_all(text.as_bytes());
    }
    // The buffer goes before the closing brace, so that it can stream.
    let (start, uri) = (&text[..text.len() - 1], "data:application/octet-stream;base64,");
    write!(out, r#"{start},"buffers":[{{"byteLength":{length},"uri":"{uri}"#)?;
    let mut encoder = EncoderWriter::new(&mut out, &BASE64_STANDARD);
    document.write_arrays(&mut encoder)?;
    encoder.finish()?.write_all(br#""}]}"#)
}
