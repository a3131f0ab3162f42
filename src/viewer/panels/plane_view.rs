//! A picture of a plane that can be panned and zoomed. The last picture moves until the next is ready.

use bevy_egui::egui::{Painter, PointerButton, Pos2, Rect, Response, Sense, TextureHandle, Ui, vec2};
use glam::DVec2;

use crate::viewer::tasks::{Task, texture};
use crate::viewer::widgets::{INSET, named, paint};
use crate::{Picture, PlaneWindow, Progress, Result};

pub(super) const ASPECT: f32 = 4.0 / 3.0;

/// Of a subject, within a window or else within one that holds it all.
pub(super) struct PlaneView<S>(Task<(S, Option<PlaneWindow>), (TextureHandle, PlaneWindow, S)>);

impl<S> Default for PlaneView<S> {
    fn default() -> Self {
        Self(Task::default())
    }
}

pub(super) struct Shown {
    pub(super) response: Response,
    pub(super) painter: Painter,
    /// After the user's panning and zooming.
    pub(super) window: PlaneWindow,
    pub(super) was_moved: bool,
}

impl<S: Clone + PartialEq + Send + 'static> PlaneView<S> {
    /// `None` until its window is known. `draw` is given the size in pixels, and returns the window that it drew.
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        name: &str,
        request: (S, Option<PlaneWindow>),
        primary_pans: bool,
        draw: impl FnOnce(&S, Option<PlaneWindow>, [u32; 2], &Progress) -> Result<(Picture, PlaneWindow)>
        + Send
        + 'static,
    ) -> Option<Shown> {
        let (response, painter) =
            ui.allocate_painter(vec2(1.0, 1.0 / ASPECT) * ui.available_width(), Sense::click_and_drag());
        let (response, pixels) =
            (named(response, name), painter.clip_rect().width().max(64.0) * ui.ctx().pixels_per_point());
        self.0.follow(ui.ctx(), &request, move |(subject, window), context, progress| {
            let (picture, window) =
                draw(subject, *window, [pixels as u32, (pixels / ASPECT) as u32], progress)?;
            Ok((texture(context, &picture), window, subject.clone()))
        });
        painter.rect_filled(response.rect, 3.0, INSET);
        let (picture, drawn, subject) = self.0.value()?;
        let Some(window) = request.1.or((*subject == request.0).then_some(*drawn)) else {
            paint(&painter, picture.id(), response.rect);
            return None;
        };
        let mut shown = Shown { window, response, painter, was_moved: false };
        shown.pan_and_zoom(ui, primary_pans);
        let [low, high] = [DVec2::ZERO, DVec2::ONE].map(|corner| shown.on_screen(drawn.at(corner)));
        paint(&shown.painter, picture.id(), Rect::from_min_max(low, high));
        Some(shown)
    }
}

impl Shown {
    fn at(&self, place: Pos2) -> DVec2 {
        let share = (place - self.response.rect.min) / self.response.rect.size();
        self.window.at(DVec2::new(share.x.into(), share.y.into()))
    }

    pub(super) fn pointer(&self) -> Option<DVec2> {
        self.response
            .interact_pointer_pos()
            .or(self.response.hover_pos())
            .map(|place| self.at(self.response.rect.clamp(place)))
    }

    pub(super) fn on_screen(&self, point: DVec2) -> Pos2 {
        let share = ((point - self.window.at(DVec2::ZERO)) / self.window.size())
            .clamp(DVec2::splat(-1e3), DVec2::splat(1e3))
            .as_vec2();
        self.response.rect.min + vec2(share.x, -share.y) * self.response.rect.size()
    }

    fn pan_and_zoom(&mut self, ui: &Ui, primary_pans: bool) {
        let is_panned =
            self.response.dragged() && (primary_pans || !self.response.dragged_by(PointerButton::Primary));
        // Taken, so that the panel does not scroll too.
        let wheel = if self.response.hovered() {
            ui.input_mut(|input| std::mem::take(&mut input.smooth_scroll_delta.y))
        } else {
            0.0
        };
        let Some(pointer) = self.pointer().filter(|_| is_panned || wheel != 0.0) else { return };
        let middle = self.response.rect.center()
            - if is_panned { self.response.drag_delta() } else { Default::default() };
        let size = self.window.size();
        let zoom =
            f64::from(-0.004 * wheel).exp().max(1e-12 / size.min_element()).min(1e3 / size.max_element());
        (self.window, self.was_moved) =
            (PlaneWindow::around(pointer.lerp(self.at(middle), zoom), 0.5 * zoom * size), true);
    }
}
