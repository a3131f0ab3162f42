//! A picture of a scene, drawn by the plugin.

use bevy::{
    camera::{RenderTarget, ScalingMode, SubCameraView},
    light::{DirectionalLightShadowMap, NotShadowCaster, PointLightShadowMap},
    mesh::{Indices, PrimitiveTopology},
    pbr::MAX_DIRECTIONAL_LIGHTS,
    prelude::*,
};

use super::{headless::Headless, staging};
use crate::{
    FractalError, LightSource, MeshSettings, Picture, Progress, RayMarchSettings, RenderMode,
    picture::{Shot, place_in_pixel},
    scene::FractalScene,
    stage::PlacedFloor,
};

/// Instructions of the formula, times pixels, in one submission. Systems reset a GPU that is busy
/// for a couple of seconds.
const WORK_PER_TILE: f64 = 1e8;
const TILE_SIDES: std::ops::RangeInclusive<u32> = 32..=2048;

/// Draws `shot`, whose field is that of `scene`, by ray marching or as a mesh.
pub(crate) fn capture(
    scene: &FractalScene,
    shot: &Shot<'_>,
    mesh: Option<MeshSettings>,
    progress: &Progress,
) -> Result<Picture, FractalError> {
    let distant = shot.lights.iter().filter(|light| !matches!(light.source, LightSource::Point(_)));
    if distant.count() > MAX_DIRECTIONAL_LIGHTS {
        return Err(FractalError::Setting(format!(
            "the GPU takes at most {MAX_DIRECTIONAL_LIGHTS} distant lights; the CPU takes any number"
        )));
    }
    let work_per_pixel = f64::from(shot.field.iterations + 1) * shot.field.program.step.len() as f64;
    let side = ((WORK_PER_TILE / work_per_pixel).sqrt() as u32).clamp(*TILE_SIDES.start(), *TILE_SIDES.end());
    draw(&mut Headless::new()?, scene, shot, mesh, side, progress)
}

/// In tiles of at most `side` pixels each way. It leaves nothing behind in `gpu`.
pub(super) fn draw(
    gpu: &mut Headless,
    scene: &FractalScene,
    shot: &Shot<'_>,
    mesh: Option<MeshSettings>,
    side: u32,
    progress: &Progress,
) -> Result<Picture, FractalError> {
    let mut picture = Picture::blank(shot)?;
    let (full_size, samples) = (UVec2::new(picture.width, picture.height), shot.settings.samples);
    let tiles = full_size.map(|length| length.div_ceil(side));
    let size = UVec2::new(full_size.x.div_ceil(tiles.x), full_size.y.div_ceil(tiles.y));

    // Frames that only wait for shaders are kept tiny.
    let (thumbnail, target) = (gpu.new_target(UVec2::splat(8)), gpu.new_target(size));
    let (root, camera) = spawn(gpu.app.world_mut(), scene, shot, mesh, &thumbnail);
    let aim = |gpu: &mut Headless, offset, size| {
        let mut camera = gpu.app.world_mut().entity_mut(camera);
        if let Ok((mut camera, mut projection)) =
            camera.get_components_mut::<(&mut Camera, &mut Projection)>()
        {
            camera.sub_camera_view = Some(SubCameraView { full_size, offset, size });
            // A new target alone does not make Bevy measure it.
            projection.set_changed();
        }
    };
    aim(gpu, Vec2::ZERO, full_size);
    set_shadow_maps(gpu, 8);
    gpu.settle(progress)?;
    set_shadow_maps(
        gpu,
        (2 * full_size.max_element()).next_power_of_two().min(side.next_power_of_two()).clamp(512, 2048),
    );
    gpu.app.world_mut().entity_mut(camera).insert(RenderTarget::from(target.clone()));

    for tile in 0..tiles.element_product() {
        let corner = UVec2::new(tile % tiles.x, tile / tiles.x) * size;
        for sample in 0..samples {
            progress.check()?;
            aim(gpu, corner.as_vec2() + (place_in_pixel(sample, samples) - 0.5).as_vec2(), size);
            gpu.frame()?;
            let rows = picture.pixels.chunks_mut(full_size.x as usize).skip(corner.y as usize);
            for (row, drawn) in rows.zip(gpu.read(&target)?.chunks(size.x as usize)) {
                for (pixel, &drawn) in row.iter_mut().skip(corner.x as usize).zip(drawn) {
                    *pixel = (Vec4::from(*pixel) + Vec4::from(drawn)).into();
                }
            }
            progress.advance(1.0 / f64::from(tiles.element_product()) / f64::from(samples));
        }
    }
    gpu.app.world_mut().despawn(root);
    picture.pixels.iter_mut().for_each(|pixel| *pixel = shot.expose((*pixel).into()).into());
    Ok(picture)
}

fn set_shadow_maps(gpu: &mut Headless, size: u32) {
    let size = size as usize;
    gpu.app.insert_resource(DirectionalLightShadowMap { size }).insert_resource(PointLightShadowMap { size });
}

/// Returns the parent of all that was spawned, and the camera.
fn spawn(
    world: &mut World,
    scene: &FractalScene,
    shot: &Shot<'_>,
    mesh: Option<MeshSettings>,
    target: &Handle<Image>,
) -> (Entity, Entity) {
    let (view, bounds) = (&shot.view, shot.field.bounds);
    let root = world.spawn((Transform::default(), Visibility::default())).id();
    let marching = RayMarchSettings { occlusion: shot.settings.occlusion.into() };
    let mode = mesh.map_or(RenderMode::RayMarch(marching), RenderMode::Mesh);
    world.spawn((
        ChildOf(root),
        scene.fractal.clone(),
        scene.slice.clone().with_bounds(bounds),
        mode,
        scene.surface.clone(),
    ));

    let (size, ahead) =
        (bounds.size().length() as f32, (view.eye - bounds.center()).dot(view.axes.z_axis) as f32);
    let (near, far) = ((view.near as f32).max(1e-4 * size), ahead.max(0.0) + 2.0 * size);
    let shadow_depths = [near.max(ahead - 0.8 * size), near + ahead.max(0.0) + size];
    for light in &shot.lights {
        staging::make_light(
            &mut world.spawn(ChildOf(root)),
            light,
            shadow_depths,
            bounds.size().max_element() as f32,
        );
    }
    if let Some(floor) = &shot.floor {
        let (mesh, material) = (world.add_asset(floor_mesh(floor)), world.add_asset(floor_material(floor)));
        world.spawn((
            ChildOf(root),
            Mesh3d(mesh),
            MeshMaterial3d::<StandardMaterial>(material),
            NotShadowCaster,
        ));
    }

    let projection = if view.spread > 0.0 {
        PerspectiveProjection {
            fov: 2.0 * (view.spread / 2.0).atan() as f32,
            near,
            far: near + far,
            near_clip_plane: Vec4::new(0.0, 0.0, -1.0, -near),
            ..default()
        }
        .into()
    } else {
        let scaling_mode = ScalingMode::FixedVertical { viewport_height: view.height as f32 };
        Projection::from(OrthographicProjection {
            scaling_mode,
            near,
            far: near + far,
            ..OrthographicProjection::default_3d()
        })
    };
    let pose =
        Transform::from_translation(view.eye.as_vec3()).with_rotation(Quat::from_mat3(&view.axes.as_mat3()));
    let sky = staging::environment(&shot.stage.sky, &mut world.resource_mut());
    let no_ambient = AmbientLight { brightness: 0.0, ..default() };
    (root, world.spawn((ChildOf(root), Headless::camera(target), projection, pose, sky, no_ambient)).id())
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

/// A grid whose vertices carry the floor's fading.
fn floor_mesh(floor: &PlacedFloor) -> Mesh {
    const LINES: u32 = 97;
    let offsets = (0..LINES * LINES)
        .map(|n| UVec3::new(n % LINES, LINES / 2, n / LINES).as_vec3() / (LINES / 2) as f32 - 1.0);
    let positions: Vec<_> =
        offsets.clone().map(|offset| floor.center.as_vec3() + floor.radius as f32 * offset).collect();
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
