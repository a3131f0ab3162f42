//! A stage's camera, lights, sky and floor as Bevy's, at the same brightness as in the CPU tracer.

use std::f32::consts::PI;

use bevy::camera::{Exposure, ScalingMode};
use bevy::light::{CascadeShadowConfigBuilder, NotShadowCaster};
use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::pbr::MAX_DIRECTIONAL_LIGHTS;
use bevy::prelude::*;

use super::surroundings::CubeMaps;
use crate::stage::{PlacedFloor, View};
use crate::{Bounds, LightSource, Srgb, Stage, StageLight};

/// The entities of a stage, which are kept from one arrangement to the next.
#[derive(Default)]
pub(crate) struct StageEntities {
    /// Each with whether it is a point light.
    lights: Vec<(Entity, bool)>,
    floor: Option<(Entity, Handle<StandardMaterial>)>,
    surroundings: CubeMaps,
}

impl StageEntities {
    pub(crate) fn entities(&self) -> impl Iterator<Item = Entity> {
        self.lights.iter().map(|light| light.0).chain(self.floor.as_ref().map(|floor| floor.0))
    }

    /// The lights `asked` for stand in for the stage's own, and are placed in the world.
    pub(crate) fn arrange(
        &mut self,
        world: &mut World,
        [root, camera]: [Entity; 2],
        stage: &Stage,
        asked: &[StageLight],
        view: &View,
        extent: Bounds,
    ) {
        let (size, ahead) = (
            extent.size().length() as f32,
            (view.eye - extent.center()).dot(view.axes.z_axis).max(0.0) as f32,
        );
        let near = (1e-4 * size).min(0.01 * view.focus as f32).max(view.near as f32);
        let lights = &within_bevys_limit(asked, extent);
        let pairs = self.lights.iter().zip(lights);
        let kept = pairs.take_while(|&(&(_, was_point), light)| was_point == is_point(light)).count();
        self.lights.drain(kept..).for_each(|(light, _)| _ = world.try_despawn(light));
        self.lights
            .extend(lights[kept..].iter().map(|light| (world.spawn(ChildOf(root)).id(), is_point(light))));
        for (light, &(entity, _)) in lights.iter().zip(&self.lights) {
            if let Ok(mut entity) = world.get_entity_mut(entity) {
                let depths = [near.max(ahead - 0.8 * size), near + ahead + size];
                make_light(&mut entity, light, depths, extent.size().max_element() as f32);
            }
        }
        self.lay_floor(world, root, stage.placed_floor(extent));

        self.surroundings.show(stage, asked, world, camera);
        let pose = Transform::from_translation(view.eye.as_vec3())
            .with_rotation(view.rotation())
            .with_scale(Vec3::ONE.with_x(view.stretch.recip() as f32));
        let projection = projection(view, near, near + ahead + 2.0 * size);
        if let Some(mut camera) = world.get_mut::<Camera>(camera) {
            camera.invert_culling = view.stretch < 0.0;
        }
        world.entity_mut(camera).insert((projection, pose, AmbientLight { brightness: 0.0, ..default() }));
    }

    fn lay_floor(&mut self, world: &mut World, root: Entity, floor: Option<PlacedFloor>) {
        let Some(floor) = floor else {
            return self.floor.take().into_iter().for_each(|(entity, _)| _ = world.try_despawn(entity));
        };
        let (entity, material) = self.floor.get_or_insert_with(|| {
            let (mesh, material) = (world.add_asset(floor_mesh()), world.add_asset(floor_material(&floor)));
            let look = MeshMaterial3d::<StandardMaterial>(material.clone());
            (world.spawn((ChildOf(root), Mesh3d(mesh), look, NotShadowCaster)).id(), material)
        });
        _ = world.resource_mut::<Assets<StandardMaterial>>().insert(&*material, floor_material(&floor));
        if let Some(mut transform) = world.get_mut::<Transform>(*entity) {
            *transform = Transform::from_translation(floor.center.as_vec3())
                .with_scale(Vec3::splat(floor.radius as f32));
        }
    }
}

fn is_point(light: &StageLight) -> bool {
    matches!(light.source, LightSource::Point(_))
}

/// Bevy drops directional lights past its limit, which is 1 on WebGL2. So the least of them become far lamps, with no shadows.
fn within_bevys_limit(lights: &[StageLight], extent: Bounds) -> Vec<StageLight> {
    let (mut lights, distance) = (lights.to_vec(), 50.0 * extent.size().length());
    let mut distant: Vec<_> = lights.iter_mut().filter(|light| !is_point(light)).collect();
    distant.sort_by(|a, b| b.shadows.cmp(&a.shadows).then(b.intensity.total_cmp(&a.intensity)));
    for light in distant.into_iter().skip(MAX_DIRECTIONAL_LIGHTS) {
        let (LightSource::Direction(way) | LightSource::BesideCamera(way) | LightSource::Point(way)) =
            light.source;
        light.source = LightSource::Point(extent.center() + distance * way.normalize_or_zero());
        (light.intensity, light.shadows) = (light.intensity * distance.powi(2), false);
    }
    lights
}

fn projection(view: &View, near: f32, far: f32) -> Projection {
    if view.spread > 0.0 {
        let fov = 2.0 * (view.spread / 2.0).atan() as f32;
        return PerspectiveProjection {
            fov,
            near,
            far,
            near_clip_plane: Vec4::new(0.0, 0.0, -1.0, -near),
            ..default()
        }
        .into();
    }
    let scaling_mode = ScalingMode::FixedVertical { viewport_height: view.height as f32 };
    OrthographicProjection { scaling_mode, near, far, ..OrthographicProjection::default_3d() }.into()
}

/// Bevy's physical units in one of ours, at its default exposure.
pub(super) fn unit() -> f32 {
    1.0 / Exposure::default().exposure()
}

pub(crate) fn color(Srgb([red, green, blue]): Srgb) -> Color {
    Color::srgb_u8(red, green, blue)
}

/// Makes `entity` the light, with shadows over `depths` ahead of the camera, for a fractal of `size`.
fn make_light(entity: &mut EntityWorldMut, light: &StageLight, depths: [f32; 2], size: f32) {
    let (color, illuminance) = (color(light.color), PI * unit() * light.intensity as f32);
    // A shadow map cannot tell what is near from what is far.
    let (shadow_maps_enabled, shadow_depth_bias) = (light.shadows && !light.penetrates, 0.004 * size);
    match light.source {
        LightSource::Direction(way) | LightSource::BesideCamera(way) => entity.insert((
            DirectionalLight { color, illuminance, shadow_maps_enabled, shadow_depth_bias, ..default() },
            CascadeShadowConfigBuilder {
                num_cascades: 1,
                minimum_distance: depths[0],
                // Far away, the two can round to one number, which Bevy asserts against.
                maximum_distance: depths[1].max(1.001 * depths[0] + 1e-6),
                ..default()
            }
            .build(),
            Transform::default().looking_to(-way.as_vec3(), Vec3::Y),
        )),
        LightSource::Point(place) => {
            // Far enough that Bevy's fading towards the end of the range does not show.
            let range = 20.0 * (place.length() as f32 + size);
            let intensity = 4.0 * PI * illuminance;
            let light = PointLight { color, intensity, range, shadow_maps_enabled, ..default() };
            let light = PointLight { shadow_depth_bias, shadow_map_near_z: 0.01 * size, ..light };
            entity.insert((light, Transform::from_translation(place.as_vec3())))
        }
    };
}

fn floor_material(floor: &PlacedFloor) -> StandardMaterial {
    let base_color = LinearRgba::from_vec3(floor.color).into();
    StandardMaterial {
        base_color,
        perceptual_roughness: floor.roughness,
        alpha_mode: AlphaMode::Blend,
        ..default()
    }
}

/// A grid of radius 1, whose vertices carry the floor's fading.
fn floor_mesh() -> Mesh {
    const LINES: u32 = 97;
    let offsets = (0..LINES * LINES)
        .map(|n| UVec3::new(n % LINES, LINES / 2, n / LINES).as_vec3() / (LINES / 2) as f32 - 1.0);
    let positions: Vec<_> = offsets.clone().collect();
    let colors: Vec<_> =
        offsets.map(|offset| [1.0, 1.0, 1.0, PlacedFloor::opacity(offset.length())]).collect();
    let corners = (0..LINES * (LINES - 1)).filter(|n| n % LINES < LINES - 1);
    let indices = corners.flat_map(|n| [n, n + LINES, n + 1, n + 1, n + LINES, n + LINES + 1]).collect();
    Mesh::new(PrimitiveTopology::TriangleList, default())
        .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, vec![Vec3::Y; positions.len()])
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, positions)
        .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, colors)
        .with_inserted_indices(Indices::U32(indices))
}
