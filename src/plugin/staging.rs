//! A stage's lights and sky as Bevy's, at the same brightness as in the CPU tracer.

use std::f32::consts::PI;

use bevy::{
    asset::RenderAssetUsages,
    camera::Exposure,
    light::CascadeShadowConfigBuilder,
    prelude::*,
    render::render_resource::{
        Extent3d, TextureDimension, TextureFormat, TextureViewDescriptor, TextureViewDimension,
    },
};

use crate::{LightSource, Sky, Srgb, StageLight};

/// Bevy's physical units in one of ours, at its default exposure.
fn unit() -> f32 {
    1.0 / Exposure::default().exposure()
}

pub(crate) fn color(Srgb([red, green, blue]): Srgb) -> Color {
    Color::srgb_u8(red, green, blue)
}

/// Makes `entity` the light, with shadows over `depths` ahead of the camera, for a fractal of `size`.
pub(crate) fn make_light(entity: &mut EntityWorldMut, light: &StageLight, depths: [f32; 2], size: f32) {
    let (color, illuminance) = (color(light.color), PI * unit() * light.intensity as f32);
    let (shadow_maps_enabled, shadow_depth_bias) = (light.shadows, 0.004 * size);
    match light.source {
        LightSource::Direction(way) | LightSource::BesideCamera(way) => entity.insert((
            DirectionalLight { color, illuminance, shadow_maps_enabled, shadow_depth_bias, ..default() },
            CascadeShadowConfigBuilder {
                num_cascades: 1,
                minimum_distance: depths[0],
                maximum_distance: depths[1],
                ..default()
            }
            .build(),
            Transform::default().looking_to(-way.as_vec3(), Vec3::Y),
        )),
        LightSource::Point(place) => {
            // Far enough that Bevy's fading towards the end of the range does not show.
            let range = 20.0 * (place.length() as f32 + size);
            let intensity = 4.0 * PI * illuminance;
            entity.insert((
                PointLight {
                    color,
                    intensity,
                    range,
                    shadow_maps_enabled,
                    shadow_depth_bias,
                    shadow_map_near_z: 0.01 * size,
                    ..default()
                },
                Transform::from_translation(place.as_vec3()),
            ))
        }
    };
}

pub(crate) fn environment(sky: &Sky, images: &mut Assets<Image>) -> EnvironmentMapLight {
    EnvironmentMapLight {
        diffuse_map: images.add(cubemap(sky, &[1.0])),
        specular_map: images.add(cubemap(sky, &[0.0, 0.25, 0.5, 0.75, 1.0])),
        intensity: unit() * sky.intensity as f32,
        ..default()
    }
}

/// The sky with one mip level for each of `blurs`.
fn cubemap(sky: &Sky, blurs: &[f32]) -> Image {
    const SMALLEST: u32 = 8;
    let (light, side) = (Sky { intensity: 1.0, ..*sky }.light(), SMALLEST << (blurs.len() - 1));
    let mut bytes = Vec::new();
    for (face, (level, &blur)) in
        (0..6).flat_map(|face| blurs.iter().enumerate().map(move |level| (face, level)))
    {
        let side = side >> level;
        for texel in 0..side * side {
            let on_face = (UVec2::new(texel % side, texel / side).as_vec2() + 0.5) * 2.0 / side as f32 - 1.0;
            // The faces are +x, −x, +y, −y, +z and −z, and a side's rows go downwards.
            let rise = match face {
                2 => 1.0,
                3 => -1.0,
                _ => -on_face.y,
            };
            let color = light(rise / on_face.extend(1.0).length(), blur).extend(1.0);
            bytes.extend(color.to_array().map(|amount| Srgb::encode(amount).round() as u8));
        }
    }
    let size = Extent3d { width: side, height: side, depth_or_array_layers: 6 };
    let mut image = Image::new_uninit(
        size,
        TextureDimension::D2,
        TextureFormat::Rgba8UnormSrgb,
        RenderAssetUsages::default(),
    );
    image.data = Some(bytes);
    image.texture_descriptor.mip_level_count = blurs.len() as u32;
    image.texture_view_descriptor =
        Some(TextureViewDescriptor { dimension: Some(TextureViewDimension::Cube), ..default() });
    image
}
