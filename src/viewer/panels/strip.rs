//! Small slices along w, which show where the set lives and are the slider of w.

use bevy_egui::egui::{Rect, Sense, TextureHandle, Ui, pos2, vec2};

use crate::viewer::tasks::{Task, thumbnail};
use crate::viewer::widgets::{ACCENT, INSET, field, named, paint};
use crate::{Bounds, Field, FractalScene, PictureSettings, SceneFractal};

const SLICES: usize = 13;
/// The w of the last slice. The strip runs half a slice further.
const REACH: f64 = 1.2;
const HEIGHT: f32 = 58.0;

#[derive(Default)]
pub(in crate::viewer) struct Strip(Task<SceneFractal, Vec<TextureHandle>>);

fn w_of(slice: f64) -> f64 {
    REACH * (2.0 * slice / (SLICES - 1) as f64 - 1.0)
}

impl Strip {
    /// Returns whether w was set. While the timeline plays, it shows the fractal `at_rest`, and so is drawn only once.
    pub(in crate::viewer) fn show(
        &mut self,
        ui: &mut Ui,
        scene: &mut FractalScene,
        selected: usize,
        at_rest: Option<&SceneFractal>,
    ) -> bool {
        let Some(object) = scene.fractals.get_mut(selected) else { return false };
        // It waits during a drag, and leaves the cores to the shape in view.
        if self.0.outcome.is_none() && self.0.progress().is_none()
            || !ui.input(|input| input.pointer.any_down())
        {
            self.draw(ui, at_rest.unwrap_or(object));
        }
        self.0.poll(ui.ctx());
        let before = object.slice.w;
        let (response, painter) = ui.allocate_painter(
            vec2((ui.available_width() - 84.0).max(16.0), HEIGHT + 4.0),
            Sense::click_and_drag(),
        );
        let rect = response.rect.shrink2(vec2(0.0, 2.0)).translate(vec2(0.0, 1.0));
        let pitch = rect.width() / SLICES as f32;
        painter.rect_filled(rect, 4.0, INSET);
        for (index, picture) in self.0.value().into_iter().flatten().enumerate() {
            let middle = pos2(rect.left() + pitch * (index as f32 + 0.5), rect.center().y);
            let size = vec2(1.0, 1.0) * HEIGHT.min(1.2 * pitch);
            paint(&painter, picture.id(), Rect::from_center_size(middle, size));
        }
        if let Some(pointer) = response.interact_pointer_pos() {
            object.slice.w =
                (1e3 * w_of(f64::from((rect.clamp(pointer).x - rect.left()) / pitch) - 0.5)).round() / 1e3;
        }
        let x = rect.center().x + (object.slice.w / REACH) as f32 * pitch * (SLICES - 1) as f32 / 2.0;
        painter.vline(x.clamp(rect.left() + 1.0, rect.right() - 1.0), rect.y_range(), (2.0, ACCENT));
        named(response, "slices along w").on_hover_text("Drag to move through the fourth dimension");
        named(
            ui.add_sized([76.0, 22.0], field(&mut object.slice.w, 0.002).fixed_decimals(3).prefix("w = ")),
            "w value",
        );
        object.slice.w != before
    }

    fn draw(&mut self, ui: &Ui, object: &SceneFractal) {
        let mut whole = SceneFractal::of(&object.fractal, &object.slice, &object.surface);
        whole.slice.w = 0.0;
        let side = (HEIGHT * ui.ctx().pixels_per_point()) as u32;
        self.0.follow(ui.ctx(), &whole, move |whole, context, progress| {
            // One box for all, so that their sizes can be compared.
            let reach = Field::with_progress(&whole.fractal, &whole.slice, progress)?.bounds.reach();
            let slice = |index: usize| {
                let mut scene = FractalScene { fractals: vec![whole.clone()], ..FractalScene::default() };
                let slice = &mut scene.fractals[0].slice;
                (slice.w, slice.bounds) =
                    (w_of(index as f64), slice.bounds.or(Some(Bounds::cube(-reach, reach))));
                let settings = PictureSettings { transparent: true, ..PictureSettings::new(side, side) };
                thumbnail(scene, settings, context, progress)
            };
            (0..SLICES).map(slice).collect()
        });
    }
}
