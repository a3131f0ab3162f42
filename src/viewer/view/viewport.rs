//! The picture itself, and all that is laid over it.

use bevy_egui::egui::{Align2, Color32, FontId, Key, Mesh, Painter, Rect, Response, Sense, Ui, Vec2, vec2};

use super::Viewpoint;
use super::close_up::CloseUp;
use super::framing::Framing;
use super::handles::Handles;
use super::navigation::Navigator;
use super::projector::Projector;
use super::traced::Traced;
use crate::viewer::editor::{FractalReport, Selection, WindowState};
use crate::viewer::tasks::keep_looking;
use crate::viewer::widgets::{gradient, named, paint};
use crate::{FractalScene, RotationPlane, Slice, Srgb};

const DEGREES_PER_POINT: f64 = 0.3;

#[derive(Default)]
pub(in crate::viewer) struct Viewport {
    /// In points.
    pub(in crate::viewer) size: Vec2,
    pub(in crate::viewer) navigator: Navigator,
    pub(in crate::viewer) framing: Framing,
    pub(in crate::viewer) close_up: CloseUp,
    traced: Traced,
}

/// What the rest of the window wants of the picture.
pub(in crate::viewer) struct Overlay {
    /// The width over the height of a picture that is being exported.
    pub(in crate::viewer) aspect: Option<f32>,
    pub(in crate::viewer) has_handles: bool,
    pub(in crate::viewer) has_handles_on_cuts: bool,
    pub(in crate::viewer) hint: Option<String>,
    pub(in crate::viewer) has_the_keyboard: bool,
}

impl Viewport {
    pub(in crate::viewer) fn show(
        &mut self,
        ui: &mut Ui,
        scene: &mut FractalScene,
        selection: &mut Selection,
        window: &WindowState,
        overlay: Overlay,
    ) {
        let room = ui.available_rect_before_wrap();
        ui.painter().rect_filled(room, 0.0, Color32::BLACK);
        let fitted = |aspect: f32| {
            vec2(aspect, 1.0) * (room.height() - 16.0).min((room.width() - 16.0) / aspect).max(1.0)
        };
        let rect = Rect::from_center_size(room.center(), overlay.aspect.map_or(room.size(), fitted));
        let (response, painter) =
            (named(ui.allocate_rect(rect, Sense::click_and_drag()), "view"), ui.painter_at(rect));
        self.size = rect.size();
        painter.add(background(scene, rect));
        window.picture.into_iter().for_each(|picture| paint(&painter, picture, rect));

        if let Some(object) = scene.fractals.get_mut(selection.fractal).filter(|_| !self.navigator.is_flying)
        {
            move_the_slice(&mut object.slice, &response, overlay.has_the_keyboard);
        }
        self.navigator.steer(&response, scene, window, overlay.has_the_keyboard);
        if self.navigator.is_flying && window.gamepad.is_some() {
            keep_looking(ui.ctx());
        }
        self.framing.apply(ui.ctx(), scene, rect.width() / rect.height().max(1.0));
        let Some((viewpoint, projector)) =
            Viewpoint::of(&scene.stage.camera).zip(Projector::new(&scene.stage.camera, rect))
        else {
            return;
        };
        self.close_up.follow(scene, &window.statuses, viewpoint, projector);
        let pixels = rect.size() * ui.ctx().pixels_per_point();
        let pixel = projector.height_at(viewpoint.distance()) / f64::from(pixels.y);
        let steps = pixel
            / (f64::from(f32::EPSILON) * viewpoint.look_at.abs().max_element().max(viewpoint.distance()));
        if let Some(picture) = self.traced.follow(ui.ctx(), scene, &window.statuses, (pixels, steps)) {
            paint(&painter, picture.id(), rect);
        }
        if overlay.has_handles || overlay.has_handles_on_cuts {
            Handles { ui, painter: &painter, projector }.show(scene, selection, !overlay.has_handles);
        }
        if overlay.aspect.is_some() {
            ui.painter().rect_stroke(rect, 0.0, (1.0, Color32::GRAY), bevy_egui::egui::StrokeKind::Outside);
        }
        self.caption(&painter, &window.statuses, overlay.hint);
    }

    #[cfg(test)]
    pub(in crate::viewer) fn is_traced(&self) -> bool {
        self.traced.samples() > Some(0)
    }

    fn caption(&self, painter: &Painter, reports: &[FractalReport], hint: Option<String>) {
        let is_empty = |report: &FractalReport| report.statistics.is_some_and(|mesh| mesh.triangles == 0);
        let nothing = (!reports.is_empty() && reports.iter().all(is_empty))
            .then(|| "The set does not reach here. Try w nearer 0, or fewer iterations.".to_owned());
        let flying = self.navigator.is_flying.then(|| {
            "Flying: W A S D, Space and C move · drag looks · Q and E roll · Shift hurries · V ends it"
                .to_owned()
        });
        let samples = self.traced.samples().map(|samples| format!("Tracing sample {}", samples + 1));
        let room = painter.clip_rect().shrink(12.0);
        for (text, align) in [
            (nothing, Align2::CENTER_CENTER),
            (flying, Align2::CENTER_BOTTOM),
            (hint, Align2::CENTER_TOP),
            (samples, Align2::RIGHT_TOP),
        ] {
            let Some(text) = text else { continue };
            let text =
                painter.layout(text, FontId::proportional(13.0), Color32::from_gray(220), room.width());
            let place = align.align_size_within_rect(text.size(), room);
            painter.rect_filled(place.expand2(vec2(8.0, 4.0)), 4.0, Color32::from_black_alpha(170));
            painter.galley(place.min, text, Color32::WHITE);
        }
    }
}

fn move_the_slice(slice: &mut Slice, response: &Response, has_the_keyboard: bool) {
    let context = &response.ctx;
    let turn = if context.input(|input| input.modifiers.shift) { response.drag_delta() } else { Vec2::ZERO };
    for (plane, points) in [(RotationPlane::Xw, turn.x), (RotationPlane::Yw, turn.y)] {
        if points != 0.0 {
            *slice.angle_mut(plane) += DEGREES_PER_POINT * f64::from(points);
        }
    }
    let pressed = |key| f64::from(context.input(|input| input.key_pressed(key) && !input.modifiers.command));
    let steps = pressed(Key::ArrowRight) - pressed(Key::ArrowLeft);
    if steps != 0.0 && has_the_keyboard && context.memory(|memory| memory.focused().is_none()) {
        slice.w = (50.0 * slice.w + steps).round() / 50.0;
    }
}

/// The same gradient as in a traced picture.
fn background(scene: &FractalScene, rect: Rect) -> Mesh {
    let [top, bottom] = scene.stage.background.map(Srgb::to_linear);
    gradient(rect, 1, 8, |share| Srgb::from_linear(top.lerp(bottom, share * share)))
}
