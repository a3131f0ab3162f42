//! The picture of the scene: drawn only when it changes, and smaller while it moves on a slow GPU.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use bevy::anti_alias::smaa::Smaa;
use bevy::camera::RenderTarget;
use bevy::core_pipeline::prepass::{DepthPrepass, NormalPrepass};
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::pbr::{ScreenSpaceAmbientOcclusion, ScreenSpaceAmbientOcclusionQualityLevel};
use bevy::prelude::*;
use bevy::render::render_resource::{PipelineCache, TextureFormat};
use bevy::render::renderer::{RenderAdapterInfo, RenderDevice};
use bevy::render::{Render, RenderApp, RenderSystems};
use bevy::window::{PrimaryWindow, RequestRedraw};
use bevy::winit::{UpdateMode, WinitSettings};
use bevy_egui::{EguiTextureHandle, EguiUserTextures};

use super::app::{ShownScene, ViewerState};
use super::budget::Budget;
use crate::plugin::ShaderPool;
use crate::plugin::capture::submission::work_per_pixel;
use crate::support::Instant;
use crate::{ComputedField, FractalScene, MeshStatistics, Playback, RenderMode};

/// Frames that are drawn after a change, since assets and shadows reach the GPU a little later.
const FRAMES_AFTER_A_CHANGE: u32 = 3;
/// The picture is refined once nothing has changed for this long.
const REST: Duration = Duration::from_millis(250);
/// While it moves, the picture shrinks if frames take longer than the second, and grows under the first.
const FRAME_TIMES: [Duration; 2] = [Duration::from_millis(20), Duration::from_millis(55)];
const SCALES: [f32; 5] = [1.0, 0.7, 0.5, 0.35, 0.25];
/// How often background work is looked in on.
const POLL_INTERVAL: Duration = Duration::from_millis(80);
const NEVER: Duration = Duration::from_secs(24 * 3600);

#[derive(Component)]
pub(crate) struct Screen {
    image: Handle<Image>,
    frames_left: u32,
    changed_at: Instant,
    /// The index in [`SCALES`] while it moves. It is kept for the next time.
    shrinking: usize,
    was_shrunk: bool,
    was_drawn: bool,
    budget: Option<Budget>,
}

/// Whether the renderer is still compiling, and so left something out of the last frame.
#[derive(Resource, Clone, Default)]
pub(crate) struct Compiling(Arc<AtomicBool>);

pub(crate) fn install(app: &mut App) {
    let compiling = Compiling::default();
    app.insert_resource(compiling.clone()).insert_resource(WinitSettings::desktop_app());
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        let watch = move |cache: Res<PipelineCache>| {
            compiling.0.store(cache.waiting_pipelines().next().is_some(), Relaxed)
        };
        render_app.add_systems(Render, watch.in_set(RenderSystems::Cleanup));
    }
}

pub(crate) fn camera(images: &mut Assets<Image>) -> impl Bundle + use<> {
    let image = images.add(blank(UVec2::splat(64)));
    (
        (
            Camera3d::default(),
            Camera { order: -1, clear_color: Color::NONE.into(), ..default() },
            RenderTarget::from(image.clone()),
        ),
        (Msaa::Off, Smaa::default(), Tonemapping::KhronosPbrNeutral, DebandDither::Disabled),
        Screen {
            image,
            frames_left: FRAMES_AFTER_A_CHANGE,
            changed_at: Instant::now(),
            shrinking: 0,
            was_shrunk: false,
            was_drawn: false,
            budget: None,
        },
    )
}

fn blank(size: UVec2) -> Image {
    let mut image = Image::new_target_texture(1, 1, TextureFormat::Rgba8UnormSrgb, None);
    // With no bytes, there are none to upload each time the size changes.
    (image.data, image.texture_descriptor.size.width, image.texture_descriptor.size.height) =
        (None, size.x, size.y);
    Image { copy_on_resize: false, ..image }
}

pub(crate) fn update(
    mut commands: Commands,
    mut state: NonSendMut<ViewerState>,
    camera: Single<(Entity, &mut Screen, &mut Camera, &mut Projection, Has<ScreenSpaceAmbientOcclusion>)>,
    shown_scene: Single<(Ref<FractalScene>, Ref<Playback>), With<ShownScene>>,
    arrivals: Query<(), Or<(Changed<ComputedField>, Changed<Mesh3d>, Changed<MeshStatistics>)>>,
    window: Single<&Window, With<PrimaryWindow>>,
    fields: Query<(&ComputedField, &RenderMode)>,
    (adapter, device): (Option<Res<RenderAdapterInfo>>, Option<Res<RenderDevice>>),
    (compiling, shaders, time): (Res<Compiling>, Res<ShaderPool>, Res<Time<Real>>),
    (mut images, mut textures, mut winit): (
        ResMut<Assets<Image>>,
        ResMut<EguiUserTextures>,
        ResMut<WinitSettings>,
    ),
    mut redraw: MessageWriter<RequestRedraw>,
) {
    let ((entity, mut screen, mut camera, mut projection, has_occlusion), (scene, playback)) =
        (camera.into_inner(), &*shown_scene);
    let (is_edited, is_compiling) =
        (scene.is_changed() || playback.is_changed(), compiling.0.load(Relaxed) || shaders.is_building());
    if screen.was_drawn {
        state.window_state.frame_time = time.delta();
        if is_edited && !is_compiling {
            let [is_quick, is_slow] =
                [time.delta() < FRAME_TIMES[0], time.delta() > FRAME_TIMES[1]].map(usize::from);
            screen.shrinking = (screen.shrinking + is_slow).saturating_sub(is_quick).min(SCALES.len() - 1);
        }
    }
    if is_edited || is_compiling {
        screen.changed_at = Instant::now();
    }
    // Only after the last frames of a change, which on a slow GPU may themselves take longer than the rest.
    let is_moving = screen.changed_at.elapsed() < REST || screen.was_shrunk && screen.frames_left > 0;
    let marched = fields.iter().filter(|(_, mode)| matches!(mode, RenderMode::RayMarch(_)));
    let pixels = state.editor.viewport.size.x * state.editor.viewport.size.y * window.scale_factor().powi(2);
    let work = work_per_pixel(marched.map(|(field, _)| &**field)) * f64::from(pixels);
    let shrunk = SCALES[if is_moving { screen.shrinking } else { 0 }];
    let (was_drawn, is_at_rest) =
        (screen.was_drawn && !is_compiling, screen.frames_left == 0 && shrunk == 1.0);
    let is_in_software = adapter.is_some_and(|adapter| adapter.device_type == wgpu::DeviceType::Cpu);
    let budget = screen.budget.get_or_insert_with(|| Budget::new(is_in_software));
    let last_share = budget.scale(work);
    if was_drawn {
        budget.record(time.delta());
        is_at_rest.then(|| budget.review(work));
    }
    let share = budget.scale(work);
    if share != last_share {
        // The GPU's time shows only a frame or two later.
        screen.frames_left = FRAMES_AFTER_A_CHANGE;
    }
    screen.was_shrunk = shrunk < 1.0;
    let scale = window.scale_factor() * share.min(shrunk);
    let size = (Vec2::new(state.editor.viewport.size.x, state.editor.viewport.size.y) * scale)
        .as_uvec2()
        .clamp(UVec2::splat(16), UVec2::splat(8192));
    if is_edited || is_compiling || !arrivals.is_empty() {
        screen.frames_left = FRAMES_AFTER_A_CHANGE;
    }
    if images.get(&screen.image).is_some_and(|image| image.size() != size) {
        _ = images.insert(&screen.image, blank(size));
        // A new size alone does not make Bevy measure it in time.
        projection.set_changed();
        screen.frames_left = screen.frames_left.max(1);
    }
    state
        .window_state
        .picture
        .get_or_insert_with(|| textures.add_image(EguiTextureHandle::Weak(screen.image.id())));

    // A ray-marched fractal has occlusion of its own, and the prepass would march it a second time.
    // Bevy's needs five storage textures, and WebGL2 has none.
    let wants_occlusion = device
        .is_some_and(|device| device.limits().max_storage_textures_per_shader_stage >= 5)
        && !scene.fractals.iter().any(|object| matches!(object.mode, Some(RenderMode::RayMarch(_))));
    if wants_occlusion && !has_occlusion {
        commands.entity(entity).insert(ScreenSpaceAmbientOcclusion {
            quality_level: ScreenSpaceAmbientOcclusionQualityLevel::Medium,
            ..default()
        });
    } else if has_occlusion && !wants_occlusion {
        commands.entity(entity).remove::<(ScreenSpaceAmbientOcclusion, DepthPrepass, NormalPrepass)>();
    }

    (camera.is_active, screen.was_drawn) = (screen.frames_left > 0, screen.frames_left > 0);
    screen.frames_left = screen.frames_left.saturating_sub(1);
    if camera.is_active || state.editor.is_playing && !state.editor.dialogs.is_open() {
        redraw.write(RequestRedraw);
    }
    let is_waiting = is_moving
        || state.editor.is_waiting
        || state.window_state.statuses.iter().any(|status| status.progress.is_some());
    // In software, drawing the window takes the cores from the very work that it waits for.
    let interval = if is_in_software && !is_moving { 5 * POLL_INTERVAL } else { POLL_INTERVAL };
    winit.focused_mode = UpdateMode::reactive_low_power(if is_waiting { interval } else { NEVER });
    winit.unfocused_mode = winit.focused_mode;
}
