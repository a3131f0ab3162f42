//! The camera, its lights, and keeping the fractal in view.

use bevy::{
    anti_alias::smaa::Smaa,
    camera::{CameraOutputMode, SubCameraView, primitives::Aabb, visibility::RenderLayers},
    light::CascadeShadowConfigBuilder,
    pbr::ScreenSpaceAmbientOcclusion,
    prelude::*,
    render::render_resource::BlendState,
    window::PrimaryWindow,
};
use bevy_egui::{EguiGlobalSettings, PrimaryEguiContext};
use bevy_panorbit_camera::PanOrbitCamera;

use super::{app::Subject, panel::PANEL_WIDTH};
use crate::MeshingJob;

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

pub(super) fn spawn(
    mut commands: Commands,
    mut images: ResMut<Assets<Image>>,
    mut egui: ResMut<EguiGlobalSettings>,
) {
    // The panel has a camera of its own, or anti-aliasing would smear its text.
    egui.auto_create_primary_context = false;
    let over_the_scene = CameraOutputMode::Write {
        blend_state: Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING),
        clear_color: ClearColorConfig::None,
    };
    commands.spawn((
        (PrimaryEguiContext, Camera2d, RenderLayers::none()),
        Camera { order: 1, output_mode: over_the_scene, clear_color: Color::NONE.into(), ..default() },
        Msaa::Off,
    ));

    let sky = EnvironmentMapLight::hemispherical_gradient(
        &mut images,
        Color::srgb(0.75, 0.85, 1.0),
        Color::srgb(0.45, 0.45, 0.55),
        Color::srgb(0.25, 0.18, 0.15),
    );
    let light = |from: Vec3, color, illuminance, shadow_maps_enabled| {
        (
            DirectionalLight { color, illuminance, shadow_maps_enabled, ..default() },
            CascadeShadowConfigBuilder { num_cascades: 1, maximum_distance: 16.0, ..default() }.build(),
            Transform::default().looking_to(-from, Vec3::Y),
        )
    };
    commands.spawn((
        Camera3d::default(),
        Camera { clear_color: Color::srgb(0.055, 0.062, 0.085).into(), ..default() },
        Projection::Perspective(PerspectiveProjection { fov: FIELD_OF_VIEW, near: 0.01, ..default() }),
        PanOrbitCamera {
            yaw: Some(0.5),
            pitch: Some(0.35),
            radius: Some(6.0),
            zoom_lower_limit: 0.01,
            ..default()
        },
        EnvironmentMapLight { intensity: 700.0, ..sky },
        (Msaa::Off, Smaa::default(), ScreenSpaceAmbientOcclusion::default()),
        // The lights turn with the camera, so that no side is dark.
        children![
            light(Vec3::new(-0.6, 0.8, 0.7), Color::srgb(1.0, 0.95, 0.88), 5000.0, true),
            light(Vec3::new(0.9, 0.2, -0.6), Color::srgb(0.5, 0.7, 1.0), 3000.0, false),
        ],
    ));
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
