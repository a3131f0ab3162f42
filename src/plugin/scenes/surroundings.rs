//! A stage's sky or environment, and its fog, on one of Bevy's cameras.

use bevy::light::Skybox;
use bevy::pbr::{DistanceFog, FogFalloff};
use bevy::prelude::*;
use bevy::render::render_resource::{
    Extent3d, TextureDimension, TextureFormat, TextureViewDescriptor, TextureViewDimension,
};

use super::lighting::unit;
use crate::stage::Surroundings;
use crate::{Environment, Sky, Stage, StageLight};

/// They are kept while only the strength or the turn of the light changes.
#[derive(Default)]
pub(super) struct CubeMaps {
    made: Option<((Sky, Option<Environment>), EnvironmentMapLight, Option<Handle<Image>>)>,
    has_fog: bool,
}

impl CubeMaps {
    pub(super) fn show(&mut self, stage: &Stage, lights: &[StageLight], world: &mut World, camera: Entity) {
        let (intensity, turn) =
            stage.environment.as_ref().map_or((stage.sky.intensity, 0.0), |it| (it.intensity, it.turn));
        let environment =
            stage.environment.clone().map(|own| Environment { intensity: 1.0, turn: 0.0, ..own });
        let plain = (Sky { intensity: 1.0, ..stage.sky }, environment);
        let had_a_skybox = self.made.as_ref().is_some_and(|made| made.2.is_some());
        self.made.take_if(|made| made.0 != plain);
        let (_, maps, backdrop) = self.made.get_or_insert_with(|| {
            let (sky, environment) = plain.clone();
            let side = environment.as_ref().map(|it| if it.panorama.is_some() { 512 } else { 1 });
            let light = Stage { sky, environment, ..default() }.surroundings();
            let mut add = |side, roughnesses: &[f32]| world.add_asset(cube_map(&light, side, roughnesses));
            let (diffuse_map, specular_map) = (add(8, &[1.0]), add(128, &[0.0, 0.25, 0.5, 0.75, 1.0]));
            (
                plain,
                EnvironmentMapLight { diffuse_map, specular_map, ..default() },
                side.map(|side| add(side, &[0.0])),
            )
        });
        let (intensity, rotation) =
            (unit() * intensity as f32, Quat::from_rotation_y((turn % 360.0).to_radians() as f32));
        let mut camera = world.entity_mut(camera);
        camera.insert(EnvironmentMapLight { intensity, rotation, ..maps.clone() });
        // A game's own skybox or fog stays, unless the stage has had one.
        if backdrop.is_some() {
            camera.insert(Skybox { image: backdrop.clone(), brightness: intensity, rotation });
        } else if had_a_skybox {
            camera.remove::<Skybox>();
        }
        let had_fog = std::mem::replace(&mut self.has_fog, stage.fog.density > 0.0);
        if self.has_fog {
            camera.insert(fog(stage, lights));
        } else if had_fog {
            camera.remove::<DistanceFog>();
        }
    }
}

/// As bright as the traced fog is where nothing shades it.
fn fog(stage: &Stage, lights: &[StageLight]) -> DistanceFog {
    let (surroundings, exposure) = (stage.surroundings(), stage.exposure.exp2() as f32);
    let around: Vec3 = [Vec3::Y, Vec3::NEG_Y].map(|way| surroundings.light(way, 1.0) / 2.0).into_iter().sum();
    let of_lamps: Vec3 = lights.iter().map(|light| light.light() * light.seen_from(default()).2 / 4.0).sum();
    let light =
        stage.fog.color.to_linear() * Vec3::ONE.lerp(around + of_lamps, stage.fog.shafts as f32) * exposure;
    let falloff = FogFalloff::Exponential { density: stage.fog.density as f32 };
    DistanceFog { color: LinearRgba::from_vec3(light).into(), falloff, ..default() }
}

/// With one mip level for each of the `roughnesses`.
fn cube_map(light: &Surroundings, side: u32, roughnesses: &[f32]) -> Image {
    let mut bytes = Vec::new();
    for (face, (level, &roughness)) in
        (0..6).flat_map(|face| roughnesses.iter().enumerate().map(move |it| (face, it)))
    {
        let side = side >> level;
        for texel in 0..side * side {
            let Vec2 { x: u, y: v } =
                (UVec2::new(texel % side, texel / side).as_vec2() + 0.5) * 2.0 / side as f32 - 1.0;
            // The faces are +x, −x, +y, −y, +z and −z of a space whose z is turned round.
            let way =
                [[1.0, -v, u], [-1.0, -v, -u], [u, 1.0, -v], [u, -1.0, v], [u, -v, -1.0], [-u, -v, 1.0]]
                    [face];
            bytes.extend(rgb9e5(light.light(Vec3::from(way).normalize(), roughness)).to_le_bytes());
        }
    }
    let size = Extent3d { width: side, height: side, depth_or_array_layers: 6 };
    let mut image = Image::new_uninit(size, TextureDimension::D2, TextureFormat::Rgb9e5Ufloat, default());
    image.data = Some(bytes);
    image.texture_descriptor.mip_level_count = roughnesses.len() as u32;
    image.texture_view_descriptor =
        Some(TextureViewDescriptor { dimension: Some(TextureViewDimension::Cube), ..default() });
    image
}

/// Three mantissas of nine bits, and their exponent.
fn rgb9e5(light: Vec3) -> u32 {
    let exponent = (light.max_element().log2().floor() + 16.0).clamp(0.0, 31.0);
    let parts = (light / (exponent - 24.0).exp2()).round().as_uvec3().min(UVec3::splat(511));
    parts.x | parts.y << 9 | parts.z << 18 | (exponent as u32) << 27
}
