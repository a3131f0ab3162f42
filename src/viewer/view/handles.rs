//! Handles in the picture, by which fractals, models, shapes, cuts and lights are moved.

use bevy_egui::egui::{Color32, CursorIcon, Painter, Pos2, Rect, Sense, Shape, Ui, Vec2};
use glam::{DAffine3, DMat3, DVec3};

use super::projector::Projector;
use crate::scene::Item;
use crate::viewer::editor::Selection;
use crate::viewer::widgets::{ACCENT, AXES, color32, named};
use crate::{FractalScene, LightSource};

/// An arrow's length, as a share of the picture's height.
const ARM: f64 = 0.14;
/// A distant light's handle lies on a ball of this radius, in the same unit.
const SKY: f64 = 0.4;
/// No more are drawn, since a level may have thousands of shapes.
const MOST_HANDLES: usize = 64;

pub(super) struct Handles<'a> {
    pub(super) ui: &'a Ui,
    pub(super) painter: &'a Painter,
    pub(super) projector: Projector,
}

impl Handles<'_> {
    pub(super) fn show(&self, scene: &mut FractalScene, selection: &mut Selection, only_cuts: bool) {
        let others =
            scene.items().filter(|&item| !only_cuts || matches!(item, Item::Cut(..))).take(MOST_HANDLES);
        let chosen = selection.item.filter(|item| !only_cuts || matches!(item, Item::Cut(..)));
        // The chosen one is last, so that it is on top.
        for item in others.filter(|&item| Some(item) != chosen).chain(chosen).collect::<Vec<_>>() {
            if self.item(scene, item, Some(item) == chosen) {
                selection.choose(item);
            }
        }
    }

    /// Returns whether it was touched.
    fn item(&self, scene: &mut FractalScene, item: Item, is_chosen: bool) -> bool {
        let place = |point: &mut DVec3, to_world| self.place(item, point, to_world, is_chosen);
        match item {
            Item::Fractal(index) => {
                place(&mut scene.fractals[index].transform.translation, DAffine3::IDENTITY)
            }
            Item::Model(index) => place(&mut scene.models[index].transform.translation, DAffine3::IDENTITY),
            Item::Shape(owner, index) => {
                let object = &mut scene.fractals[owner];
                place(&mut object.slice.shapes[index].center, object.transform.affine())
            }
            Item::Cut(owner, index) => {
                let object = &mut scene.fractals[owner];
                self.cut(item, &mut object.slice.cuts[index], object.transform.affine())
            }
            Item::Light(index) => {
                let (middle, light) =
                    (scene.stage.camera.look_at.unwrap_or_default(), &mut scene.stage.lights[index]);
                let sun = |way, axes| self.sun(item, way, axes, middle, color32(light.color));
                match &mut light.source {
                    LightSource::Point(point) => place(point, DAffine3::IDENTITY),
                    LightSource::Direction(way) => sun(way, DMat3::IDENTITY),
                    LightSource::BesideCamera(way) => sun(way, self.projector.view.axes),
                }
            }
        }
    }

    fn arm_at(&self, point: DVec3) -> f64 {
        ARM * self.projector.height_at(self.projector.depth_of(point))
    }

    /// A knob that can be dragged. Returns how far it was, if it is held.
    fn knob(&self, item: Item, part: &str, at: Pos2, color: Color32) -> Option<Vec2> {
        let area = Rect::from_center_size(at, Vec2::splat(20.0)).intersect(self.projector.rect);
        let response = self.ui.interact(area, self.ui.id().with((item, part)), Sense::drag());
        let response = named(response, &format!("{part} of {item:?}")).on_hover_cursor(CursorIcon::Grab);
        let radius = if response.hovered() || response.dragged() { 8.0 } else { 6.0 };
        self.painter.circle(at, radius, color, (1.5, Color32::from_black_alpha(200)));
        response.dragged().then(|| response.drag_delta())
    }

    /// A knob that follows the pointer, at its own depth. Returns its movement in the world.
    fn free(&self, item: Item, part: &str, point: DVec3, color: Color32) -> Option<DVec3> {
        let drag = self.knob(item, part, self.projector.on_screen(point)?, color)?;
        Some(self.projector.in_the_world(drag, self.projector.depth_of(point)))
    }

    /// A knob at the end of an arm, which slides along it. Returns its movement in the world.
    fn sliding(&self, item: Item, part: &str, point: DVec3, way: DVec3, color: Color32) -> Option<DVec3> {
        let arm = self.arm_at(point) * way;
        let (from, to) = (self.projector.on_screen(point)?, self.projector.on_screen(point + arm)?);
        self.painter.line_segment([from, to], (2.0, color));
        // An arm that points at the eye would make the least drag a leap.
        Some(
            arm * f64::from(
                self.knob(item, part, to, color)?.dot(to - from) / from.distance_sq(to).max(400.0),
            ),
        )
    }

    fn place(&self, item: Item, point: &mut DVec3, to_world: DAffine3, is_chosen: bool) -> bool {
        let (at, mut moved) = (to_world.transform_point3(*point), None);
        for ((name, color), way) in AXES.into_iter().zip(DVec3::AXES).filter(|_| is_chosen) {
            moved = self.sliding(item, name, at, way, color).or(moved);
        }
        let moved =
            self.free(item, "middle", at, if is_chosen { ACCENT } else { Color32::from_gray(225) }).or(moved);
        let own = moved.map(|by| to_world.inverse().transform_vector3(by)).filter(|by| by.is_finite());
        *point += own.unwrap_or_default();
        moved.is_some()
    }

    /// A square of its plane, an arm that slides it, and a knob that tilts it.
    fn cut(&self, item: Item, cut: &mut crate::Cut, to_world: DAffine3) -> bool {
        let (Some(normal), to_own) = (cut.normal.try_normalize(), to_world.inverse()) else { return false };
        let (length, (across, along)) = (cut.normal.length(), normal.any_orthonormal_pair());
        let middle = to_world.transform_point3(normal * cut.offset / length);
        let [way, across, along] =
            [normal, across, along].map(|it| to_world.transform_vector3(it).normalize_or_zero());
        let arm = self.arm_at(middle);
        let corners = [across + along, along - across, -across - along, across - along];
        let corners =
            corners.into_iter().filter_map(|corner| self.projector.on_screen(middle + 1.5 * arm * corner));
        self.painter.add(Shape::closed_line(corners.collect(), (1.0, ACCENT)));
        let slid = self.sliding(item, "offset", middle, way, ACCENT).filter(|_| to_own.is_finite());
        cut.offset += slid.map_or(0.0, |by| to_own.transform_vector3(by).dot(cut.normal));
        let tilted = self.free(item, "tilt", middle + 1.6 * arm * way, Color32::from_gray(225));
        if let Some(by) = tilted.filter(|&by| by != DVec3::ZERO) {
            cut.normal = length * to_own.transform_vector3(1.6 * arm * way + by).normalize_or(normal);
        }
        slid.or(tilted).is_some()
    }

    /// `way` is along `axes`.
    fn sun(&self, item: Item, way: &mut DVec3, axes: DMat3, middle: DVec3, color: Color32) -> bool {
        let arm = self.arm_at(middle) * SKY / ARM * (axes * *way).normalize_or_zero();
        if let [Some(from), Some(to)] =
            [middle + 0.7 * arm, middle + arm].map(|it| self.projector.on_screen(it))
        {
            self.painter.line_segment([from, to], (1.5, color));
        }
        let moved = self.free(item, "direction", middle + arm, color);
        if let Some(by) = moved.filter(|&by| by != DVec3::ZERO) {
            *way = axes.transpose() * (arm + by).normalize_or(DVec3::Y);
        }
        moved.is_some()
    }
}
