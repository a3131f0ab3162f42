//! Variations of a fractal, beside their parent.

use bevy_egui::egui::{Button, TextureHandle, Ui};

use super::gallery::{settings, tile};
use crate::viewer::tasks::{Task, thumbnail};
use crate::viewer::widgets::{named, primary, slider};
use crate::{FractalScene, SceneFractal, Search, SearchKind};

pub(super) struct Mutations {
    search: Search,
    parent: Task<FractalScene, TextureHandle>,
    finds: Task<(FractalScene, Search), Vec<(SceneFractal, TextureHandle)>>,
    /// The earlier parents, with the searches that were shown for them.
    pub(super) ancestors: Vec<(SceneFractal, Search)>,
}

impl Default for Mutations {
    fn default() -> Self {
        let search = Search { kind: SearchKind::Mutations, ..Search::default() };
        Self { search, parent: Task::default(), finds: Task::default(), ancestors: Vec::new() }
    }
}

impl Mutations {
    /// Choosing one leaves the dialog open, on its own mutations.
    pub(super) fn show(&mut self, ui: &mut Ui, object: &mut SceneFractal) {
        self.follow(ui, object);
        ui.horizontal(|ui| {
            ui.heading("Mutations");
            ui.weak(match (&self.finds.outcome, self.finds.progress()) {
                (_, Some(_)) => "Searching…".to_owned(),
                (Some(Err(error)), _) => error.to_string(),
                _ => "Choose one to go on from it".to_owned(),
            });
        });
        let mut chosen = None;
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| {
                let width = tile(ui, "parent", self.parent.value()).rect.width();
                ui.set_width(width + 12.0);
                ui.label("strength");
                ui.spacing_mut().slider_width = 112.0;
                named(
                    ui.add(slider(&mut self.search.strength, 0.1..=4.0).logarithmic(true).max_decimals(2)),
                    "strength",
                );
                self.search.seed +=
                    u32::from(ui.button("Others").on_hover_text("Of the same parent").clicked());
                if ui.add_enabled(!self.ancestors.is_empty(), Button::new("Back")).clicked() {
                    (chosen, self.search) =
                        self.ancestors.pop().map_or((None, self.search), |it| (Some(it.0), it.1));
                }
                ui.add(primary("Done")).clicked().then(|| ui.close());
            });
            let finds = self.finds.value().filter(|_| self.finds.progress().is_none());
            for column in 0..4 {
                ui.vertical(|ui| {
                    for index in [column, column + 4, column + 8] {
                        let find = finds.and_then(|finds| finds.get(index));
                        let is_clicked =
                            tile(ui, &format!("mutation {}", index + 1), find.map(|it| &it.1)).clicked();
                        if let Some((find, _)) = find.filter(|_| is_clicked) {
                            self.ancestors.push((object.clone(), self.search));
                            chosen = Some(find.clone());
                        }
                    }
                });
            }
        });
        if let Some(chosen) = chosen {
            (object.fractal, object.slice) = (chosen.fractal, chosen.slice);
        }
    }

    fn follow(&mut self, ui: &Ui, object: &SceneFractal) {
        let (settings, mut parent) = (settings(ui), FractalScene::default());
        parent.fractals[0] = SceneFractal::of(&object.fractal, &object.slice, &object.surface);
        self.parent.follow(ui.ctx(), &parent, move |parent, context, progress| {
            thumbnail(parent.clone(), settings, context, progress)
        });
        self.finds.follow(ui.ctx(), &(parent, self.search), move |(parent, search), context, progress| {
            let finds = search.run(parent, progress)?.into_iter();
            finds
                .map(|find| {
                    Ok((find.scene.fractals[0].clone(), thumbnail(find.scene, settings, context, progress)?))
                })
                .collect()
        });
    }
}
