//! Binary glTF 2.0.

use std::io::{self, Write};

use glam::Vec3;
use gltf_json::{
    self as json, Index, Root,
    accessor::{ComponentType, GenericComponentType, Type},
    buffer::Target,
    material::{EmissiveFactor, PbrBaseColorFactor, PbrMetallicRoughness, StrengthFactor},
    mesh::{Mode, Primitive, Semantic},
    validation::Checked::Valid,
};

use crate::{FractalMesh, Surface};

pub(super) fn write(mesh: &FractalMesh, surface: &Surface, out: &mut dyn Write) -> io::Result<()> {
    surface.validate().map_err(io::Error::other)?;
    let colors =
        (surface.palette.0.len() > 1).then(|| mesh.colors(surface)).transpose().map_err(io::Error::other)?;
    let mut document = Document::default();
    // glTF has no empty meshes, so an empty one is a node with nothing on it.
    let mesh = (!mesh.indices.is_empty()).then(|| document.add_mesh(mesh, surface, colors.as_deref()));
    let node =
        document.root.push(json::Node { mesh, name: Some("Fractal".to_owned()), ..Default::default() });
    let scene = json::Scene { nodes: vec![node], name: None, extensions: None, extras: None };
    document.root.scene = Some(document.root.push(scene));
    document.write(out)
}

/// The JSON, and the arrays that follow it. They are borrowed, so no second copy is made.
#[derive(Default)]
struct Document<'a> {
    root: Root,
    arrays: Vec<&'a [u32]>,
}

impl<'a> Document<'a> {
    fn add_mesh(
        &mut self,
        mesh: &'a FractalMesh,
        surface: &Surface,
        colors: Option<&'a [[f32; 3]]>,
    ) -> Index<json::Mesh> {
        let [positions, normals] = [&mesh.positions, &mesh.normals]
            .map(|vectors| self.add_array(bytemuck::cast_slice(vectors), Type::Vec3, ComponentType::F32));
        let corners = mesh.positions.iter().map(|&position| Vec3::from(position));
        let accessor = &mut self.root.accessors[positions.value()];
        accessor.min = corners.clone().reduce(Vec3::min).map(|min| min.to_array().into());
        accessor.max = corners.reduce(Vec3::max).map(|max| max.to_array().into());

        // Vertex colours multiply the base colour, so it is white under them. They cannot colour emission.
        let color = if colors.is_some() { Vec3::ONE } else { surface.palette.0[0].to_linear() };
        let glow =
            if colors.is_some() { Vec3::ZERO } else { (color * surface.emission as f32).min(Vec3::ONE) };
        let material = self.root.push(json::Material {
            pbr_metallic_roughness: PbrMetallicRoughness {
                base_color_factor: PbrBaseColorFactor(color.extend(1.0).into()),
                metallic_factor: StrengthFactor(surface.metallic as f32),
                roughness_factor: StrengthFactor(surface.roughness as f32),
                ..Default::default()
            },
            emissive_factor: EmissiveFactor(glow.into()),
            ..Default::default()
        });
        let colors = colors.map(|colors| {
            (
                Semantic::Colors(0),
                self.add_array(bytemuck::cast_slice(colors), Type::Vec3, ComponentType::F32),
            )
        });
        let attributes =
            [(Semantic::Positions, positions), (Semantic::Normals, normals)].into_iter().chain(colors);
        let primitive = Primitive {
            attributes: attributes.map(|(meaning, array)| (Valid(meaning), array)).collect(),
            indices: Some(self.add_array(&mesh.indices, Type::Scalar, ComponentType::U32)),
            material: Some(material),
            mode: Valid(Mode::Triangles),
            targets: None,
            extensions: None,
            extras: None,
        };
        self.root.push(json::Mesh {
            primitives: vec![primitive],
            weights: None,
            name: None,
            extensions: None,
            extras: None,
        })
    }

    fn add_array(
        &mut self,
        words: &'a [u32],
        shape: Type,
        component: ComponentType,
    ) -> Index<json::Accessor> {
        let target =
            if component == ComponentType::U32 { Target::ElementArrayBuffer } else { Target::ArrayBuffer };
        let view = self.root.push(json::buffer::View {
            buffer: Index::new(0),
            byte_offset: Some(self.binary_length().into()),
            byte_length: size_of_val(words).into(),
            byte_stride: None,
            target: Some(Valid(target)),
            name: None,
            extensions: None,
            extras: None,
        });
        self.arrays.push(words);
        self.root.push(json::Accessor {
            buffer_view: Some(view),
            byte_offset: None,
            count: (words.len() / shape.multiplicity()).into(),
            component_type: Valid(GenericComponentType(component)),
            type_: Valid(shape),
            min: None,
            max: None,
            normalized: false,
            sparse: None,
            name: None,
            extensions: None,
            extras: None,
        })
    }

    fn binary_length(&self) -> usize {
        self.arrays.iter().map(|&words| size_of_val(words)).sum()
    }

    fn write(mut self, out: &mut dyn Write) -> io::Result<()> {
        let binary_length = self.binary_length();
        if binary_length > 0 {
            let byte_length = binary_length.into();
            self.root.push(json::Buffer {
                byte_length,
                uri: None,
                name: None,
                extensions: None,
                extras: None,
            });
        }
        self.root.asset.generator = Some(concat!("hyperfractal ", env!("CARGO_PKG_VERSION")).to_owned());
        let mut text = serde_json::to_vec(&self.root)?;
        text.resize(text.len().next_multiple_of(4), b' ');

        let length_bytes = |length: usize| {
            let too_large = |_| io::Error::other("a GLB file holds at most 4 GiB; lower the resolution");
            u32::try_from(length).map(u32::to_le_bytes).map_err(too_large)
        };
        let total = 20 + text.len() + if binary_length > 0 { 8 + binary_length } else { 0 };
        let header =
            [*b"glTF", 2u32.to_le_bytes(), length_bytes(total)?, length_bytes(text.len())?, *b"JSON"];
        out.write_all(header.as_flattened())?;
        out.write_all(&text)?;
        if binary_length > 0 {
            out.write_all([length_bytes(binary_length)?, *b"BIN\0"].as_flattened())?;
        }
        for words in self.arrays.iter().flat_map(|words| words.chunks(1 << 18)) {
            let bytes: Vec<_> = words.iter().map(|word| word.to_le_bytes()).collect();
            out.write_all(bytes.as_flattened())?;
        }
        Ok(())
    }
}
