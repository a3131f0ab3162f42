//! The materials of a glTF file, and their maps.

use std::io;

use gltf_json::image::MimeType;
use gltf_json::material::{AlphaMode, NormalTexture, OcclusionTexture, StrengthFactor};
use gltf_json::texture::{Info, MagFilter, MinFilter, Sampler, WrappingMode};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Image, Index, Material, Texture};
use serde_json::json;

use super::gltf::Document;
use super::model::{Glass, Part};
use crate::export::baking::{Baked, Map};

const EMISSIVE_STRENGTH: &str = "KHR_materials_emissive_strength";

impl Document<'_> {
    pub(super) fn add_plain_material(&mut self, part: &Part) -> Index<Material> {
        let mut material = Material::default();
        material.emissive_factor.0 = part.emission.into();
        let pbr = &mut material.pbr_metallic_roughness;
        pbr.base_color_factor.0 = part.color.extend(1.0).into();
        (pbr.metallic_factor.0, pbr.roughness_factor.0) = (part.metallic as f32, part.roughness as f32);
        self.add_material(material, part)
    }

    fn add_material(&mut self, mut material: Material, part: &Part) -> Index<Material> {
        if let Some(Glass { transmission, ior, absorption: (color, length) }) = part.glass {
            // Rasterisers bend light by this, and ray tracers only ask that it is above 0.
            let thickness = part.mesh.bounds().map_or(1.0, |bounds| bounds.size().min_element() / 2.0);
            let volume = json!({ "thicknessFactor": thickness, "attenuationColor": color.to_array(), "attenuationDistance": length });
            for (name, value) in [
                ("KHR_materials_transmission", json!({ "transmissionFactor": transmission })),
                ("KHR_materials_ior", json!({ "ior": ior })),
                ("KHR_materials_volume", volume),
            ] {
                material.extensions.get_or_insert_default().others.insert(self.uses(name), value);
            }
        }
        self.root.push(material)
    }

    /// For a collider, which a reader that does not know it by its name would draw.
    pub(super) fn add_invisible_material(&mut self) -> Index<Material> {
        let mut material = Material { alpha_mode: Valid(AlphaMode::Mask), ..Material::default() };
        material.pbr_metallic_roughness.base_color_factor.0 = [0.0; 4];
        self.root.push(material)
    }

    pub(super) fn add_baked_material(&mut self, baked: &Baked, part: &Part) -> io::Result<Index<Material>> {
        let mut add = |map| baked.png(map).map(|file| self.add_texture(file));
        let (color, normal, packed) = (add(Map::Color)?, add(Map::Normal)?, add(Map::Packed)?);
        let (info, mut material) =
            (|index| Some(Info { index, tex_coord: 0, extensions: None, extras: None }), Material::default());
        let pbr = &mut material.pbr_metallic_roughness;
        (pbr.base_color_texture, pbr.metallic_roughness_texture) = (info(color), info(packed));
        material.normal_texture =
            Some(NormalTexture { index: normal, scale: 1.0, tex_coord: 0, extensions: None, extras: None });
        let strength = StrengthFactor(1.0);
        material.occlusion_texture =
            Some(OcclusionTexture { index: packed, strength, tex_coord: 0, extensions: None, extras: None });
        if baked.emission > 0.0 {
            (material.emissive_texture, material.emissive_factor.0) =
                (info(color), [baked.emission.min(1.0); 3]);
        }
        if baked.emission > 1.0 {
            let strength = json!({ "emissiveStrength": baked.emission });
            material.extensions.get_or_insert_default().others.insert(self.uses(EMISSIVE_STRENGTH), strength);
        }
        Ok(self.add_material(material, part))
    }

    fn add_texture(&mut self, png: Vec<u8>) -> Index<Texture> {
        if self.root.samplers.is_empty() {
            let (mag_filter, min_filter) =
                (Some(Valid(MagFilter::Linear)), Some(Valid(MinFilter::LinearMipmapLinear)));
            let [wrap_s, wrap_t] = [Valid(WrappingMode::ClampToEdge); 2];
            self.root.push(Sampler { mag_filter, min_filter, wrap_s, wrap_t, ..Sampler::default() });
        }
        let view = self.add_view(bytemuck::pod_collect_to_vec(&png).into(), png.len(), None);
        let (mime_type, (uri, name, extensions, extras)) =
            (Some(MimeType("image/png".to_owned())), Default::default());
        let source =
            self.root.push(Image { buffer_view: Some(view), mime_type, uri, name, extensions, extras });
        self.root.push(Texture {
            source,
            sampler: Some(Index::new(0)),
            name: None,
            extensions: None,
            extras: None,
        })
    }
}
