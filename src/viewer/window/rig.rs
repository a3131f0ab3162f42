//! Orbiting, panning and zooming.
//!
//! The camera that draws belongs to the scene's stage, so that keys, lenses and saved files all mean what
//! they do elsewhere. `bevy_panorbit_camera` moves a second one that draws nothing, and the scene follows that.

use bevy::prelude::*;
use bevy::window::RequestRedraw;
use bevy_panorbit_camera::{ActiveCameraData, PanOrbitCamera};

use super::app::ViewerState;
use crate::Lens;

/// The eye and the focus as they last were in the scene, and in the rig.
#[derive(Component, Default)]
pub(crate) struct SyncedPose {
    scene: Option<[bevy::math::DVec3; 2]>,
    rig: Option<[Vec3; 2]>,
}

pub(crate) fn rig() -> impl Bundle {
    // Smoothing would only add frames for a slow GPU to draw.
    let controls = PanOrbitCamera {
        orbit_smoothness: 0.0,
        pan_smoothness: 0.0,
        zoom_smoothness: 0.0,
        zoom_lower_limit: 1e-4,
        ..default()
    };
    (controls, Camera { is_active: false, ..default() }, SyncedPose::default())
}

pub(crate) fn sync_camera(
    mut state: NonSendMut<ViewerState>,
    rig: Single<(Entity, &mut PanOrbitCamera, &mut Transform, &mut Projection, &mut SyncedPose)>,
    mut active: ResMut<ActiveCameraData>,
    mut redraw: MessageWriter<RequestRedraw>,
) {
    let (entity, mut controls, mut transform, mut projection, mut synced) = rig.into_inner();
    let (viewport, camera) = (&state.editor.viewport, state.editor.document.posed().stage.camera);
    let size = Some(Vec2::new(viewport.size.x, viewport.size.y).max(Vec2::ONE));
    *active = ActiveCameraData { entity: Some(entity), viewport_size: size, window_size: size, manual: true };
    controls.enabled = viewport.has_the_pointer;
    let (of_scene, of_rig) =
        (camera.eye.zip(camera.look_at).map(<[_; 2]>::from), [transform.translation, controls.focus]);
    state.window_state.camera = None;
    let Some([eye, look_at]) = of_scene else { return };

    if synced.scene != of_scene {
        // It works out its angles afresh from these.
        (transform.translation, controls.focus, controls.initialized) =
            (eye.as_vec3(), look_at.as_vec3(), false);
        (controls.yaw, controls.pitch, controls.radius) = (None, None, None);
        *synced = SyncedPose { scene: of_scene, rig: None };
        redraw.write(RequestRedraw);
    } else if synced.rig.replace(of_rig).is_some_and(|last| last != of_rig) {
        synced.scene = Some(of_rig.map(Vec3::as_dvec3));
        state.window_state.camera = synced.scene;
    }
    // Panning keeps pace with the pointer only if the rig sees as much as the camera does.
    if let Projection::Perspective(lens) = &mut *projection {
        lens.aspect_ratio = size.map_or(1.0, |size| size.x / size.y);
        lens.fov = match camera.lens {
            Lens::Orthographic(height) => height / eye.distance(look_at),
            other => other.degrees().unwrap_or_default().to_radians(),
        } as f32;
    }
}
