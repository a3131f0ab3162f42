//! Between places on the screen and points of the world.

use bevy_egui::egui::{Pos2, Rect, Vec2, vec2};
use glam::{DVec2, DVec3};

use crate::solid::Ray;
use crate::stage::View;
use crate::{Bounds, StageCamera};

#[derive(Clone, Copy)]
pub(super) struct Projector {
    pub(super) view: View,
    pub(super) rect: Rect,
}

impl Projector {
    /// `None` until the camera has been placed.
    pub(super) fn new(camera: &StageCamera, rect: Rect) -> Option<Self> {
        camera.eye.and(camera.look_at).filter(|_| rect.is_positive())?;
        Some(Self { view: camera.view(Bounds::UNFITTED, &[], rect.aspect_ratio().into()).ok()?, rect })
    }

    /// A movement on the screen, in heights of the picture, to the camera's right and down.
    pub(super) fn in_heights(&self, by: Vec2) -> DVec2 {
        DVec2::new(f64::from(by.x) / self.view.stretch, by.y.into()) / f64::from(self.rect.height())
    }

    /// Of what is seen this far ahead.
    pub(super) fn height_at(&self, depth: f64) -> f64 {
        self.view.height + self.view.spread * depth
    }

    pub(super) fn depth_of(&self, point: DVec3) -> f64 {
        (self.view.eye - point).dot(self.view.axes.z_axis)
    }

    /// The same movement in the world, this far ahead.
    pub(super) fn in_the_world(&self, by: Vec2, depth: f64) -> DVec3 {
        self.view.axes * (self.height_at(depth) * self.in_heights(by) * DVec2::new(1.0, -1.0)).extend(0.0)
    }

    pub(super) fn ray_through(&self, place: Pos2) -> Ray {
        let [near, far] = [0.0, 1.0].map(|depth| self.in_the_world(place - self.rect.center(), depth));
        Ray {
            origin: self.view.eye + near,
            ..self.ray_along((far - near - self.view.axes.z_axis).normalize())
        }
    }

    /// It is as wide as a point of the screen.
    pub(super) fn ray_along(&self, direction: DVec3) -> Ray {
        let [footprint, spread] =
            [self.view.height, self.view.spread].map(|it| it / f64::from(self.rect.height()));
        Ray {
            origin: self.view.eye,
            direction,
            length: f64::INFINITY,
            footprint,
            spread,
            is_secondary: false,
        }
    }

    /// `None` behind the camera.
    pub(super) fn on_screen(&self, point: DVec3) -> Option<Pos2> {
        let seen = self.view.axes.transpose() * (point - self.view.eye);
        let place = (seen * f64::from(self.rect.height()) / self.height_at(-seen.z)).as_vec3();
        (seen.z < 0.0).then(|| self.rect.center() + vec2(place.x * self.view.stretch as f32, -place.y))
    }
}
