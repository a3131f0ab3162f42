//! A picture of a scene, drawn by the plugin.

use bevy::camera::{RenderTarget, SubCameraView};
use bevy::light::{DirectionalLightShadowMap, PointLightShadowMap};
use bevy::pbr::MAX_DIRECTIONAL_LIGHTS;
use bevy::prelude::*;
use bevy::render::renderer::RenderDevice;

use super::headless::Headless;
use super::submission::Submission;
use crate::picture::{Body, Film, Shot};
use crate::plugin::posing::Look;
use crate::plugin::rendering::device_faults::require_room_for;
use crate::plugin::rendering::shaders::UNFINISHED;
use crate::plugin::scenes::lighting::StageEntities;
use crate::plugin::scenes::parts::model_bundle;
use crate::solid::place_in_pixel;
use crate::{
    FractalError, FractalScene, LightSource, Method, Picture, Progress, RayMarchSettings, RenderMode,
    Renderer, Stereo,
};

impl Renderer {
    /// The plugin, in an app of its own with no window. Its pictures have no depth and no reflections.
    ///
    /// # Errors
    /// If there is no graphics driver.
    pub fn gpu() -> Result<Self, FractalError> {
        let mut gpu = Headless::new()?;
        let draw = move |scene: &FractalScene, shot: &Shot, progress: &Progress| {
            require_possible(shot, progress)?;
            draw(&mut gpu, scene, shot, Submission::of(shot)?, progress)
        };
        Ok(Self { gpu: Some(Box::new(draw)) })
    }
}

fn require_possible(shot: &Shot, progress: &Progress) -> Result<(), FractalError> {
    let distant = shot.lights.iter().filter(|light| !matches!(light.source, LightSource::Point(_)));
    let stage = &shot.stage;
    let obstacle = if distant.count() > MAX_DIRECTIONAL_LIGHTS {
        &format!("the GPU takes at most {MAX_DIRECTIONAL_LIGHTS} distant lights; the CPU takes more")
    } else if shot.view.aperture > 0.0
        || shot.view.far.is_finite()
        || shot.settings.method != Method::Distance
    {
        "an aperture, a far cut and the methods of equal steps need the CPU"
    } else if shot.is_path_traced || stage.fog.density > 0.0 || stage.glow.amount > 0.0 {
        "path tracing, glass, fog and glow need the CPU"
    } else if stage.camera.shutter > 0.0 || stage.camera.stereo != Stereo::Off {
        "a shutter and stereo need the CPU"
    } else if shot.needs_f64(progress) {
        "this view is too close for the GPU's 32-bit numbers (f32); the CPU moves to f64 by itself"
    } else {
        return Ok(());
    };
    Err(FractalError::Setting(obstacle.to_owned()))
}

/// On success, it leaves nothing behind in `gpu`.
pub(crate) fn draw(
    gpu: &mut Headless,
    scene: &FractalScene,
    shot: &Shot,
    submission: Submission,
    progress: &Progress,
) -> Result<Picture, FractalError> {
    if shot.stage.camera.lens.is_a_panorama() {
        return Err(FractalError::Setting(
            "only the CPU draws through a fish-eye or a panoramic lens".to_owned(),
        ));
    }
    let mut film = Film::new(shot, &[])?;
    let picture = &mut film.sums;
    let (full_size, samples) = (UVec2::new(picture.width, picture.height), shot.settings.samples);
    let tiles = full_size.map(|length| length.div_ceil(submission.tile));
    let size = UVec2::new(full_size.x.div_ceil(tiles.x), full_size.y.div_ceil(tiles.y));

    // Frames that only wait for shaders are kept tiny.
    let (thumbnail, target) = (gpu.new_target(UVec2::splat(8)), gpu.new_target(size));
    let (root, camera) = spawn(gpu.app.world_mut(), scene, shot, &thumbnail)?;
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
        (2 * full_size.max_element()).next_power_of_two().max(512).min(submission.shadow_map),
    );
    gpu.app.world_mut().entity_mut(camera).insert(RenderTarget::from(target.clone()));

    for tile in 0..tiles.element_product() {
        let corner = UVec2::new(tile % tiles.x, tile / tiles.x) * size;
        for sample in 0..samples {
            progress.check()?;
            aim(gpu, corner.as_vec2() + (place_in_pixel(sample) - 0.5).as_vec2(), size);
            gpu.frame()?;
            let drawn = gpu.read(&target)?;
            if drawn.iter().any(|pixel| pixel[0] < UNFINISHED / 2.0) {
                let cause = "this driver ends a shader's loops early, and the picture needs more; use the CPU, or fewer iterations";
                return Err(FractalError::Setting(cause.to_owned()));
            }
            let rows = picture.pixels.chunks_mut(full_size.x as usize).skip(corner.y as usize);
            for (row, drawn) in rows.zip(drawn.chunks(size.x as usize)) {
                for (pixel, &drawn) in row.iter_mut().skip(corner.x as usize).zip(drawn) {
                    *pixel = (Vec4::from(*pixel) + Vec4::from(drawn)).into();
                }
            }
            progress.advance(1.0 / f64::from(tiles.element_product()) / f64::from(samples));
        }
    }
    gpu.app.world_mut().despawn(root);
    Ok(film.with_samples(samples).develop(shot))
}

fn set_shadow_maps(gpu: &mut Headless, size: u32) {
    let size = size as usize;
    gpu.app.insert_resource(DirectionalLightShadowMap { size }).insert_resource(PointLightShadowMap { size });
}

/// Returns the parent of all that was spawned, and the camera.
fn spawn(
    world: &mut World,
    scene: &FractalScene,
    shot: &Shot,
    target: &Handle<Image>,
) -> Result<(Entity, Entity), FractalError> {
    let largest_buffer = world.resource::<RenderDevice>().limits().max_buffer_size;
    let root = world.spawn((Transform::default(), Visibility::default())).id();
    let of_models = scene.models.iter().map(|model| model.transform);
    let transforms = scene.fractals.iter().map(|object| object.transform).chain(of_models);
    for (index, (object, transform)) in shot.objects.iter().zip(transforms).enumerate() {
        if object.pose.is_flattened() {
            continue;
        }
        let place = (ChildOf(root), Transform::from(transform));
        if let Body::Mesh(mesh) = &object.body {
            let mesh = model_bundle(mesh, &mut world.resource_mut());
            let spawned = world.spawn((place, mesh, Look(object.surface.clone())));
            let mesh = spawned.get::<Mesh3d>().and_then(|mesh| spawned.resource::<Assets<Mesh>>().get(mesh));
            mesh.map_or(Ok(()), |mesh| require_room_for(mesh, largest_buffer))?;
            continue;
        }
        let object = scene.fractals[index].clone();
        let mode = object
            .mode
            .filter(|_| shot.settings.occlusion)
            .unwrap_or(RenderMode::RayMarch(RayMarchSettings { occlusion: shot.settings.occlusion.into() }));
        world.spawn((place, object.fractal, object.slice, mode, object.surface));
    }
    let camera = world.spawn((ChildOf(root), Headless::camera(target))).id();
    let Shot { stage, lights, view, extent, .. } = shot;
    StageEntities::default().arrange(world, [root, camera], stage, lights, view, *extent);
    if shot.settings.transparent {
        world.entity_mut(camera).remove::<bevy::light::Skybox>();
    }
    Ok((root, camera))
}
