//! The two materials, and the components with which a game changes them.

use std::sync::Arc;

use bevy::asset::RenderAssetUsages;
use bevy::image::{ImageAddressMode, ImageSampler, ImageSamplerDescriptor};
use bevy::mesh::MeshVertexBufferLayoutRef;
use bevy::pbr::{
    ExtendedMaterial, MaterialExtension, MaterialExtensionKey, MaterialExtensionPipeline, MaterialPipeline,
    MaterialPipelineKey, MeshPipelineKey,
};
use bevy::prelude::*;
use bevy::render::render_resource::{
    AsBindGroup, Extent3d, Face, RenderPipelineDescriptor, ShaderType, SpecializedMeshPipelineError,
    TextureDimension, TextureFormat,
};
use bevy::shader::{ShaderDefVal, ShaderRef};

use super::shaders::Slot;
use crate::wgsl::{FIELD_ROWS, SURFACE_ROWS, join_texels, surface_uniform};
use crate::{Field, Shape, Surface};

/// The texels in a row of the texture that holds a slice's shapes.
pub(super) const JOINS_WIDTH: usize = 512;

/// Tells the plugin to put no material on this entity's mesh, so that the game can use its own.
///
/// A `MeshMaterial3d<StandardMaterial>` says so by itself. Ray marching always uses the plugin's.
#[derive(Component, Clone, Copy, Debug, Default, Reflect)]
#[reflect(Component, Default)]
pub struct OwnMaterial;

/// A game's own WGSL, which has the last word on the [`Surface`] of a mesh or a ray-marched fractal.
///
/// ```wgsl
/// // struct Spot { position: vec3f, normal: vec3f, trap: f32 }
/// // struct Look { color: vec3f, emission: vec3f, normal: vec3f, roughness: f32, metallic: f32 }
/// fn customize(spot: Spot, look: Look) -> Look {
///     var striped = look;
///     striped.color *= step(0.0, sin(40.0 * spot.position.y));
///     return striped;
/// }
/// ```
///
/// Positions and normals are in the slice's space. The text can have no imports, and may call
/// `perlin(point)`, whose `x` is the noise. A mistake gives a [`FractalFailure`](crate::plugin::FractalFailure).
///
/// It shares its names with the plugin's shader, where none begins with `my_`: begin your own functions,
/// types and constants so. `Spot` and `Look` may gain members, so change a copy and do not construct one.
#[derive(Component, Clone, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component)]
pub struct SurfaceShader(pub(crate) String);

impl SurfaceShader {
    /// From text that defines `customize`.
    pub fn new(wgsl: impl Into<Arc<str>>) -> Self {
        Self(wgsl.into().to_string())
    }
}

/// A uniform, whose members the shader names.
#[derive(Clone, ShaderType)]
pub(crate) struct FieldRows {
    pub(crate) rows: [Vec4; FIELD_ROWS],
}

#[derive(Clone, ShaderType)]
pub(crate) struct SurfaceRows {
    rows: [Vec4; SURFACE_ROWS],
}

impl From<&Surface> for SurfaceRows {
    fn from(surface: &Surface) -> Self {
        Self { rows: surface_uniform(surface).map(Vec4::from) }
    }
}

#[derive(Asset, TypePath, AsBindGroup, Clone)]
#[bind_group_data(Slot)]
pub(crate) struct VolumeMaterial {
    #[uniform(0)]
    pub(crate) field: FieldRows,
    #[texture(1, filterable = false)]
    pub(crate) joins: Option<Handle<Image>>,
    #[uniform(100)]
    pub(crate) surface: SurfaceRows,
    #[texture(101)]
    #[sampler(102)]
    pub(crate) mirror: Option<Handle<Image>>,
    pub(crate) shader: Slot,
}

impl From<&VolumeMaterial> for Slot {
    fn from(material: &VolumeMaterial) -> Self {
        material.shader
    }
}

impl Material for VolumeMaterial {
    // Only a masked material with a prepass shader of its own gets a fragment stage in shadow passes.
    // Without one, the box would cast the shadow.
    fn alpha_mode(&self) -> AlphaMode {
        AlphaMode::Mask(0.5)
    }

    fn prepass_fragment_shader() -> ShaderRef {
        Handle::default().into()
    }

    fn specialize(
        _: &MaterialPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        _: &MeshVertexBufferLayoutRef,
        key: MaterialPipelineKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        descriptor.primitive.cull_mode = Some(if key.mesh_key.contains(MeshPipelineKey::INVERT_CULLING) {
            Face::Back
        } else {
            Face::Front
        });
        if let Some(fragment) = &mut descriptor.fragment {
            if key.mesh_key.contains(MeshPipelineKey::UNCLIPPED_DEPTH_ORTHO) {
                fragment.shader_defs.push("CASTS_FROM_BEHIND".into());
            }
            fragment.shader = key.bind_group_data.handle();
            // With the same definitions, the two stages share one compiled module.
            (descriptor.vertex.shader, descriptor.vertex.shader_defs) =
                (fragment.shader.clone(), fragment.shader_defs.clone());
        }
        Ok(())
    }
}

pub(crate) type SurfaceMaterial = ExtendedMaterial<StandardMaterial, SurfaceExtension>;

#[derive(Asset, TypePath, AsBindGroup, Clone)]
#[bind_group_data(Slot)]
pub(crate) struct SurfaceExtension {
    #[uniform(100)]
    pub(crate) surface: SurfaceRows,
    #[texture(101)]
    #[sampler(102)]
    pub(crate) mirror: Option<Handle<Image>>,
    pub(crate) shader: Slot,
}

impl From<&SurfaceExtension> for Slot {
    fn from(extension: &SurfaceExtension) -> Self {
        extension.shader
    }
}

impl MaterialExtension for SurfaceExtension {
    fn specialize(
        _: &MaterialExtensionPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        _: &MeshVertexBufferLayoutRef,
        key: MaterialExtensionKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        let prepass = ShaderDefVal::from("PREPASS_PIPELINE");
        if let Some(fragment) =
            descriptor.fragment.as_mut().filter(|fragment| !fragment.shader_defs.contains(&prepass))
        {
            fragment.shader = key.bind_group_data.handle();
        }
        Ok(())
    }
}

/// A surface's mirrored picture, uploaded once for as long as its pixels stay the same.
#[derive(Default)]
pub(crate) struct MirrorImage(Option<(Arc<[[u8; 3]]>, Handle<Image>)>);

impl MirrorImage {
    pub(crate) fn of(&mut self, surface: &Surface, images: &mut Assets<Image>) -> Option<Handle<Image>> {
        self.0.take_if(|(pixels, _)| {
            surface.mirror.as_ref().is_none_or(|mirror| !Arc::ptr_eq(pixels, &mirror.image.pixels))
        });
        let mirror = surface.mirror.as_ref()?;
        let (_, handle) = self.0.get_or_insert_with(|| {
            let size = Extent3d {
                width: mirror.image.size[0],
                height: mirror.image.size[1],
                depth_or_array_layers: 1,
            };
            let bytes = mirror.image.pixels.iter().flat_map(|&[r, g, b]| [r, g, b, 255]).collect();
            let mut image =
                Image::new(size, TextureDimension::D2, bytes, TextureFormat::Rgba8UnormSrgb, default());
            image.sampler = ImageSampler::Descriptor(ImageSamplerDescriptor {
                address_mode_u: ImageAddressMode::Repeat,
                ..ImageSamplerDescriptor::linear()
            });
            (mirror.image.pixels.clone(), images.add(image))
        });
        Some(handle.clone())
    }
}

/// A slice's shapes, uploaded once for as long as they and their blend stay the same.
#[derive(Default)]
pub(crate) struct JoinsImage(Option<(Arc<[Shape]>, f64, Handle<Image>)>);

impl JoinsImage {
    pub(crate) fn of(&mut self, field: &Field, images: &mut Assets<Image>) -> Option<Handle<Image>> {
        let sculpting = &field.sculpting;
        self.0.take_if(|(shapes, blend, _)| (&*shapes, *blend) != (&sculpting.shapes, sculpting.blend));
        if self.0.is_none() && !sculpting.shapes.is_empty() {
            let mut texels = join_texels(field);
            texels.resize(texels.len().next_multiple_of(JOINS_WIDTH), [0.0; 4]);
            let size = Extent3d {
                width: JOINS_WIDTH as u32,
                height: (texels.len() / JOINS_WIDTH) as u32,
                ..default()
            };
            let (bytes, usage) = (bytemuck::cast_slice(&texels).to_vec(), RenderAssetUsages::RENDER_WORLD);
            let image = Image::new(size, TextureDimension::D2, bytes, TextureFormat::Rgba32Float, usage);
            self.0 = Some((sculpting.shapes.clone(), sculpting.blend, images.add(image)));
        }
        self.0.as_ref().map(|(.., handle)| handle.clone())
    }
}
