//! glTF 2.0, binary or as text.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{self, Write};

use base64::prelude::BASE64_STANDARD;
use base64::write::EncoderWriter;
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
use crate::export::Baked;
use crate::{Bounds, FractalMesh, stage};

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

    /// Notes that the file has an extension, and returns its name.
    pub(super) fn uses(&mut self, extension: &str) -> String {
        if !self.root.extensions_used.iter().any(|used| used == extension) {
            self.root.extensions_used.push(extension.to_owned());
        }
        extension.to_owned()
    }

    /// Adds `data` to the buffer, of which so many `bytes` count.
    pub(super) fn add_view(
        &mut self,
        data: Cow<'a, [u32]>,
        bytes: usize,
        role: Option<Target>,
    ) -> Index<View> {
        let (buffer, byte_offset, target) = (Index::new(0), Some(self.length.into()), role.map(Valid));
        let (byte_stride, name, extensions, extras) = Default::default();
        self.length += size_of_val(&*data);
        self.arrays.push(data);
        self.root.push(View {
            buffer,
            byte_offset,
            byte_length: bytes.into(),
            byte_stride,
            target,
            name,
            extensions,
            extras,
        })
    }

    /// Adds floats, or indices, to the buffer.
    pub(super) fn add(&mut self, data: Cow<'a, [u32]>, shape: Type, role: Option<Target>) -> Index<Accessor> {
        let is_indices = role == Some(Target::ElementArrayBuffer);
        let component = if is_indices { ComponentType::U32 } else { ComponentType::F32 };
        let (bytes, count) = (size_of_val(&*data), data.len() / shape.multiplicity());
        let buffer_view = Some(self.add_view(data, bytes, role));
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

    pub(super) fn add_camera(&mut self, view: &stage::View) -> Index<Node> {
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
        let rotation = Some(UnitQuaternion(view.rotation().into()));
        self.add_to_scene("camera", Node { camera, translation, rotation, ..Node::default() })
    }

    fn of(model: &'a Model) -> io::Result<Self> {
        let mut document = Self::new(model);
        // glTF has no empty meshes.
        for part in model.parts.iter().filter(|part| !part.mesh.indices.is_empty()) {
            let plain = part.baked.is_empty().then(|| document.add_plain_material(part));
            let add_level = |document: &mut Self, level: usize, mesh| match plain {
                Some(material) => Ok(document.add_mesh(mesh, material)),
                None => document.add_baked_mesh(mesh, &part.baked[level], part),
            };
            let (mut node, mut ids) = (add_level(&mut document, 0, &part.mesh)?, Vec::new());
            for (level, mesh) in (1..).zip(&part.coarser).filter(|(_, mesh)| !mesh.indices.is_empty()) {
                let name = Some(format!("{}_LOD{}", model.title(), ids.len() + 1));
                let coarser = Node { name, ..add_level(&mut document, level, mesh)? };
                let coarser = document.root.push(coarser);
                ids.push(coarser);
                // For readers that lack the extension, each level is a scene too.
                if document.root.scenes.len() == ids.len() {
                    let name = Some(format!("LOD{}", ids.len()));
                    document.root.push(Scene { name, nodes: Vec::new(), extensions: None, extras: None });
                }
                document.root.scenes[ids.len()].nodes.push(coarser);
                node.extensions
                    .get_or_insert_default()
                    .others
                    .insert(document.uses(LOD), json!({ "ids": ids }));
            }
            document.add_to_scene(model.title(), node);
        }
        if let Some(collider) = model.collider.as_ref().filter(|mesh| !mesh.indices.is_empty()) {
            let material = document.add_invisible_material();
            let node = document.add_mesh(collider, material);
            // Godot makes a static body of a node whose name ends so, and draws nothing for it.
            document.add_to_scene(&format!("{}_collider-colonly", model.title()), node);
        }
        model.camera.iter().for_each(|view| _ = document.add_camera(view));
        Ok(document)
    }

    /// Returns a node that shows it.
    fn add_mesh(&mut self, mesh: &'a FractalMesh, material: Index<Material>) -> Node {
        let vectors = [
            (Semantic::Positions, &mesh.positions),
            (Semantic::Normals, &mesh.normals),
            (Semantic::Colors(0), &mesh.colors),
        ];
        let attributes = vectors.into_iter().filter(|(_, vectors)| !vectors.is_empty());
        let attributes =
            attributes.map(|(name, vectors)| (name, Type::Vec3, bytemuck::cast_slice(vectors).into()));
        self.add_primitive(attributes, &mesh.indices, mesh.bounds(), material)
    }

    fn add_baked_mesh(&mut self, mesh: &FractalMesh, baked: &'a Baked, part: &Part) -> io::Result<Node> {
        let (atlas, material) = (&baked.atlas, self.add_baked_material(baked, part)?);
        let cut = |vectors: &[[f32; 3]]| {
            atlas.sources.iter().flat_map(|&it| vectors[it as usize].map(f32::to_bits)).collect()
        };
        let places = atlas.places.iter().flat_map(|&[u, v]| [u, 1.0 - v].map(f32::to_bits)).collect();
        let attributes = [
            (Semantic::Positions, Type::Vec3, cut(&mesh.positions)),
            (Semantic::Normals, Type::Vec3, cut(&mesh.normals)),
            (Semantic::TexCoords(0), Type::Vec2, places),
            (Semantic::Tangents, Type::Vec4, bytemuck::cast_slice(&atlas.tangents).into()),
        ];
        Ok(self.add_primitive(attributes, &atlas.indices, mesh.bounds(), material))
    }

    fn add_primitive(
        &mut self,
        attributes: impl IntoIterator<Item = (Semantic, Type, Cow<'a, [u32]>)>,
        indices: &'a [u32],
        bounds: Option<Bounds>,
        material: Index<Material>,
    ) -> Node {
        let add = |(name, shape, data)| (Valid(name), self.add(data, shape, Some(Target::ArrayBuffer)));
        let attributes: BTreeMap<_, _> = attributes.into_iter().map(add).collect();
        let indices = self.add(indices.into(), Type::Scalar, Some(Target::ElementArrayBuffer));
        if let Some(Bounds { min, max }) = bounds {
            self.set_range(
                attributes[&Valid(Semantic::Positions)],
                json!(min.to_array()),
                json!(max.to_array()),
            );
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

pub(super) fn write_binary(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    let mut document = Document::of(model)?;
    document.write_binary_start(out)?;
    document.write_arrays(out)
}

pub(super) fn write_text(model: &Model, mut out: &mut dyn Write) -> io::Result<()> {
    let document = Document::of(model)?;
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
