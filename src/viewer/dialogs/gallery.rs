//! A grid of the presets' thumbnails.

use bevy_egui::egui::{
    Align2, FontId, Rect, Response, ScrollArea, Sense, StrokeKind, TextureHandle, Ui, WidgetInfo, WidgetType,
    vec2,
};

use crate::viewer::tasks::{Task, thumbnail};
use crate::viewer::widgets::{ACCENT, INSET, paint};
use crate::{FractalScene, PictureSettings};

const TILE: [f32; 2] = [164.0, 123.0];

pub(super) fn tile(ui: &mut Ui, name: &str, picture: Option<&TextureHandle>) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(TILE[0], TILE[1] + 20.0), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, name));
    ui.painter().rect_filled(rect, 4.0, INSET);
    picture
        .into_iter()
        .for_each(|picture| paint(ui.painter(), picture.id(), Rect::from_min_size(rect.min, TILE.into())));
    let (place, font) = (rect.center_bottom() - vec2(0.0, 3.0), FontId::proportional(13.0));
    ui.painter().text(place, Align2::CENTER_BOTTOM, name, font, ui.visuals().text_color());
    if response.hovered() || response.has_focus() {
        ui.painter().rect_stroke(rect, 4.0, (1.5, ACCENT), StrokeKind::Inside);
    }
    response
}

pub(super) fn settings(ui: &Ui) -> PictureSettings {
    let [width, height] = TILE.map(|side| (side * ui.ctx().pixels_per_point()) as u32);
    PictureSettings { samples: 6, ..PictureSettings::new(width, height) }
}

#[derive(Default)]
pub(super) struct Presets(Vec<(&'static str, FractalScene, Task<(), TextureHandle>)>);

impl Presets {
    pub(super) fn show(&mut self, ui: &mut Ui) -> Option<&'static str> {
        if self.0.is_empty() {
            self.0.extend(
                FractalScene::preset_names()
                    .filter_map(|name| Some((name, FractalScene::preset(name).ok()?, Task::default()))),
            );
        }
        let (room, settings) = (ui.ctx().content_rect().size() - vec2(120.0, 130.0), settings(ui));
        let (mut chosen, mut at_once) = (None, 2);
        ui.heading("Gallery");
        ScrollArea::vertical().max_height(room.y).min_scrolled_height(room.y).show(ui, |ui| {
            for row in self.0.chunks_mut((room.x / (TILE[0] + 6.0)).clamp(1.0, 7.0) as usize) {
                ui.horizontal(|ui| {
                    for (name, scene, picture) in row {
                        let label = if scene.timeline.tracks.is_empty() {
                            (*name).to_owned()
                        } else {
                            format!("{name} ▶")
                        };
                        let response = tile(ui, &label, picture.value()).on_hover_text(&scene.description);
                        if picture.outcome.is_none() && at_once > 0 && ui.is_rect_visible(response.rect) {
                            let scene = scene.clone();
                            picture.follow(ui.ctx(), &(), move |(), context, progress| {
                                thumbnail(scene, settings, context, progress)
                            });
                            at_once -= 1;
                        }
                        chosen = chosen.or(response.clicked().then_some(*name));
                    }
                });
            }
        });
        chosen
    }
}
