//! Where the camera stands and looks, and the ways in which that can change.

use std::f64::consts::PI;

use glam::{DMat3, DQuat, DVec2, DVec3};

use crate::StageCamera;

/// The camera stays this many radians from looking straight up or down, where it would spin.
const FROM_THE_POLES: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::viewer) struct Viewpoint {
    pub(in crate::viewer) eye: DVec3,
    pub(in crate::viewer) look_at: DVec3,
    pub(in crate::viewer) up: DVec3,
}

impl Viewpoint {
    /// `None` while the camera is left to be chosen.
    pub(in crate::viewer) fn of(camera: &StageCamera) -> Option<Self> {
        let (eye, look_at) = camera.eye.zip(camera.look_at).filter(|(eye, look_at)| eye != look_at)?;
        Some(Self { eye, look_at, up: camera.up.and_then(DVec3::try_normalize).unwrap_or(DVec3::Y) })
    }

    pub(in crate::viewer) fn put_on(self, camera: &mut StageCamera) {
        let up = Some(self.up).filter(|&up| up != DVec3::Y || camera.up.is_some());
        (camera.eye, camera.look_at, camera.up) = (Some(self.eye), Some(self.look_at), up);
    }

    /// To what it looks at. Moving keeps that about as far as the surface, so it is the scale of the view.
    pub(super) fn distance(self) -> f64 {
        self.eye.distance(self.look_at)
    }

    /// Right, up and backwards.
    pub(super) fn axes(self) -> DMat3 {
        StageCamera { up: Some(self.up), ..Default::default() }.axes((self.eye - self.look_at).normalize())
    }

    pub(super) fn shifted(self, by: DVec3) -> Self {
        Self { eye: self.eye + by, look_at: self.look_at + by, ..self }
    }

    pub(super) fn looking_ahead_by(self, distance: f64) -> Self {
        Self { look_at: self.eye - distance * self.axes().z_axis, ..self }
    }

    /// About `pivot`, so that it faces these radians further to the right and down.
    pub(super) fn turned(self, pivot: DVec3, by: DVec2) -> Self {
        let axes = self.axes();
        let from_above = axes.z_axis.angle_between(self.up);
        let pitch = (from_above - by.y).clamp(FROM_THE_POLES, PI - FROM_THE_POLES) - from_above;
        let turn = DQuat::from_axis_angle(self.up, -by.x) * DQuat::from_axis_angle(axes.x_axis, pitch);
        let [eye, look_at] = [self.eye, self.look_at].map(|point| pivot + turn * (point - pivot));
        Self { eye, look_at, ..self }
    }

    /// Clockwise.
    pub(super) fn rolled(self, radians: f64) -> Self {
        let axes = self.axes();
        Self { up: DQuat::from_axis_angle(axes.z_axis, -radians) * axes.y_axis, ..self }
    }

    /// With the nearest of the world's axes upwards.
    pub(in crate::viewer) fn levelled(self) -> Self {
        let axis = self.up.abs().max_position();
        Self { up: DVec3::AXES[axis] * self.up[axis].signum() + 0.0, ..self }
    }
}
