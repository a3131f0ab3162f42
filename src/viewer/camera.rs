//! The camera, its lights, and keeping the fractal in view.

use bevy::{
    anti_alias::smaa::Smaa,
    camera::{CameraOutputMode, SubCameraView, primitives::Aabb, visibility::RenderLayers},
    core_pipeline::{
        prepass::{DepthPrepass, NormalPrepass},
        tonemapping::Tonemapping,
    },
    pbr::ScreenSpaceAmbientOcclusion,
    prelude::*,
    render::render_resource::BlendState,
    window::PrimaryWindow,
};
use bevy_egui::{EguiGlobalSettings, PrimaryEguiContext};
use bevy_panorbit_camera::PanOrbitCamera;

use super::{app::Subject, panel::PANEL_WIDTH};
use crate::{LightSource, MeshingJob, RenderMode, Stage, plugin::staging};

const NEAR: f32 = 0.01;
const FIELD_OF_VIEW: f32 = 30f32.to_radians();

/// Set this to bring the fractal into view when its mesh is ready.
#[derive(Resource)]
pub(super) struct Framing {
    pub(super) is_wanted: bool,
}

impl Default for Framing {
    fn default() -> Self {
        Self { is_wanted: true }
    }
}

pub(super) fn spawn(world: &mut World, stage: &Stage) {
    // The panel has a camera of its own, or anti-aliasing would smear its text.
    world.resource_mut::<EguiGlobalSettings>().auto_create_primary_context = false;
    let over_the_scene = CameraOutputMode::Write {
        blend_state: Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING),
        clear_color: ClearColorConfig::None,
    };
    world.spawn((
        (PrimaryEguiContext, Camera2d, RenderLayers::none()),
        Camera { order: 1, output_mode: over_the_scene, clear_color: Color::NONE.into(), ..default() },
        Msaa::Off,
    ));

    let sky = staging::environment(&stage.sky, &mut world.resource_mut());
    let [top, bottom] = stage.background.map(staging::color);
    let camera = world.spawn((
        (Camera3d::default(), Camera { clear_color: top.mix(&bottom, 0.4).into(), ..default() }),
        Projection::Perspective(PerspectiveProjection {
            fov: FIELD_OF_VIEW,
            near: NEAR,
            near_clip_plane: Vec4::new(0.0, 0.0, -1.0, -NEAR),
            ..default()
        }),
        PanOrbitCamera {
            yaw: Some(0.46),
            pitch: Some(0.33),
            radius: Some(6.0),
            zoom_lower_limit: NEAR,
            ..default()
        },
        (sky, AmbientLight { brightness: 0.0, ..default() }),
        (Msaa::Off, Smaa::default(), Tonemapping::KhronosPbrNeutral),
    ));
    let camera = camera.id();
    for light in &stage.lights {
        let mut entity = world.spawn_empty();
        staging::make_light(&mut entity, light, [NEAR, 14.0], 2.5);
        if matches!(light.source, LightSource::BesideCamera(_)) {
            entity.insert(ChildOf(camera));
        }
    }
}

/// A ray-marched fractal has occlusion of its own, and the prepass would march it a second time.
pub(super) fn occlude_meshes(
    mut commands: Commands,
    mode: Single<&RenderMode, (With<Subject>, Changed<RenderMode>)>,
    camera: Single<Entity, With<PanOrbitCamera>>,
) {
    match **mode {
        RenderMode::Mesh(_) => commands.entity(*camera).insert_if_new(ScreenSpaceAmbientOcclusion::default()),
        _ => commands.entity(*camera).remove::<(ScreenSpaceAmbientOcclusion, DepthPrepass, NormalPrepass)>(),
    };
}

pub(super) fn frame(
    mut framing: ResMut<Framing>,
    subject: Single<&Aabb, (With<Subject>, Without<MeshingJob>)>,
    mut camera: Single<&mut PanOrbitCamera>,
) {
    if framing.is_wanted && camera.initialized {
        framing.is_wanted = false;
        // Fractals seldom reach the corners of their box.
        let radius = subject.half_extents.max_element().midpoint(subject.half_extents.length());
        camera.target_focus = subject.center.into();
        camera.target_radius = radius / (FIELD_OF_VIEW / 2.0).tan();
    }
}

/// Centres the view on the part of the window that the panel leaves.
pub(super) fn keep_clear_of_panel(
    window: Single<&Window, (With<PrimaryWindow>, Changed<Window>)>,
    mut camera: Single<&mut Camera, With<PanOrbitCamera>>,
) {
    let size = window.size().as_uvec2().max(UVec2::ONE);
    camera.sub_camera_view =
        Some(SubCameraView { full_size: size, offset: Vec2::new(-PANEL_WIDTH / 2.0, 0.0), size });
}
