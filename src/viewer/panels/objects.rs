//! The list of a scene's fractals, models, shapes, cuts and lights, and the settings of the one that is chosen.

use bevy_egui::egui::{Align, Button, Checkbox, Layout, ScrollArea, Ui};
use glam::DVec3;

use super::{look, slice};
use crate::scene::Item;
use crate::support::limits::{MAX_CUTS, MAX_FRACTALS, MAX_SHAPES};
use crate::viewer::commands::Command;
use crate::viewer::dialogs::Action;
use crate::viewer::editor::{FractalReport, Selection};
use crate::viewer::rows::rows;
use crate::viewer::widgets::{choice, named, row, section, vector_row};
use crate::{
    Bounds, CatalogueEntry, FractalScene, LightSource, Operation, Shape, ShapeKind, Srgb, StageLight,
};

/// Bevy draws no more distant lights than this.
const MOST_LIGHTS: usize = bevy::pbr::MAX_DIRECTIONAL_LIGHTS;
const ROW: f32 = 20.0;

pub(super) struct Objects<'a> {
    pub(super) scene: &'a mut FractalScene,
    pub(super) selection: &'a mut Selection,
    pub(super) reports: &'a [FractalReport],
    pub(super) commands: &'a mut Vec<Command>,
}

impl Objects<'_> {
    pub(super) fn show(&mut self, ui: &mut Ui) {
        let items: Vec<_> = self.scene.items().collect();
        ScrollArea::vertical().id_salt("objects").max_height(7.0 * (ROW + 6.0)).show_rows(
            ui,
            ROW,
            items.len(),
            |ui, shown| {
                items[shown].iter().for_each(|&item| _ = ui.horizontal(|ui| self.line(ui, item)));
            },
        );
        ui.menu_button("Add…", |ui| self.additions(ui));
        if let Some(item) = self.selection.item {
            ui.separator();
            ui.push_id(item, |ui| self.settings(ui, item));
        }
    }

    fn line(&mut self, ui: &mut Ui, item: Item) {
        let (scene, is_within) = (&mut *self.scene, matches!(item, Item::Shape(..) | Item::Cut(..)));
        let (name, hidden) = match item {
            Item::Fractal(index) => {
                let object = &mut scene.fractals[index];
                let formula =
                    CatalogueEntry::find(&object.fractal.formula).map_or("your own", |entry| entry.name);
                (format!("fractal {index}: {formula}"), Some(&mut object.hidden))
            }
            Item::Shape(owner, index) => {
                let shape = &mut scene.fractals[owner].slice.shapes[index];
                (format!("shape {index}: {} {}", shape.operation, shape.kind), Some(&mut shape.hidden))
            }
            Item::Cut(_, index) => (format!("cut {index}"), None),
            Item::Model(index) => (format!("model {index}"), Some(&mut scene.models[index].hidden)),
            Item::Light(index) => (format!("light {index}"), Some(&mut scene.stage.lights[index].hidden)),
        };
        ui.add_space(if is_within { 14.0 } else { 0.0 });
        let mut is_shown = hidden.as_deref() != Some(&true);
        named(
            ui.add_enabled(hidden.is_some(), Checkbox::without_text(&mut is_shown)),
            &format!("show {name}"),
        )
        .on_hover_text("Show or hide it");
        hidden.into_iter().for_each(|hidden| *hidden = !is_shown);
        if ui.selectable_label(self.selection.item == Some(item), &name).clicked() {
            self.selection.choose(item);
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.add_space(6.0);
            if named(ui.small_button("×"), &format!("delete {name}")).on_hover_text("Delete it").clicked() {
                self.commands.push(Command::Remove(item));
            }
            if named(
                ui.add_enabled(self.has_room_for(item), Button::new("Copy").small()),
                &format!("copy {name}"),
            )
            .clicked()
            {
                let copy = self.copy(item);
                self.selection.choose(copy);
            }
        });
    }

    fn has_room_for(&self, like: Item) -> bool {
        let slice = |owner: usize| self.scene.fractals.get(owner).map(|object| &object.slice);
        match like {
            Item::Fractal(_) => self.scene.fractals.len() < MAX_FRACTALS,
            Item::Shape(owner, _) => slice(owner).is_some_and(|slice| slice.shapes.len() < MAX_SHAPES),
            Item::Cut(owner, _) => slice(owner).is_some_and(|slice| slice.cuts.len() < MAX_CUTS),
            Item::Model(_) => self.scene.models.len() < MAX_FRACTALS,
            Item::Light(_) => self.scene.stage.lights.len() < MOST_LIGHTS,
        }
    }

    fn bounds_of(&self, fractal: usize) -> Bounds {
        self.reports
            .get(fractal)
            .and_then(|report| report.field.as_ref())
            .map_or(Bounds::UNFITTED, |field| field.bounds)
    }

    /// The copy stands beside it, so that both can be seen.
    fn copy(&mut self, item: Item) -> Item {
        fn twin<T: Clone>(list: &mut Vec<T>, index: usize, change: impl FnOnce(&mut T)) -> usize {
            let mut twin = list[index].clone();
            change(&mut twin);
            list.push(twin);
            list.len() - 1
        }
        let width = |bounds: Bounds, it: &crate::Placement| bounds.placed(it.affine()).size().x;
        match item {
            Item::Fractal(index) => {
                let bounds = self.bounds_of(index);
                Item::Fractal(twin(&mut self.scene.fractals, index, |it| {
                    it.transform.translation.x += width(bounds, &it.transform)
                }))
            }
            Item::Model(index) => Item::Model(twin(&mut self.scene.models, index, |it| {
                it.transform.translation.x +=
                    it.mesh().bounds().map_or(0.0, |bounds| width(bounds, &it.transform))
            })),
            Item::Shape(owner, index) => Item::Shape(
                owner,
                twin(&mut self.scene.fractals[owner].slice.shapes, index, |it| {
                    it.center.x += it.bounds().size().x / 2.0
                }),
            ),
            Item::Cut(owner, index) => {
                Item::Cut(owner, twin(&mut self.scene.fractals[owner].slice.cuts, index, |_| {}))
            }
            Item::Light(index) => Item::Light(twin(&mut self.scene.stage.lights, index, |_| {})),
        }
    }

    fn additions(&mut self, ui: &mut Ui) {
        let (owner, bounds) = (self.selection.fractal, self.bounds_of(self.selection.fractal));
        for (label, kind) in [
            ("a fractal", Item::Fractal(0)),
            ("a model or scene…", Item::Model(0)),
            ("a shape", Item::Shape(owner, 0)),
            ("a cut", Item::Cut(owner, 0)),
            ("a light", Item::Light(0)),
        ] {
            if !ui.add_enabled(self.has_room_for(kind), Button::new(label)).clicked() {
                continue;
            }
            let FractalScene { fractals, stage, .. } = &mut *self.scene;
            self.selection.choose(match kind {
                Item::Model(_) => return self.commands.push(Command::Request(Action::AskWhatToAdd)),
                Item::Fractal(_) => {
                    let mut object = FractalScene::default_preset().fractals.remove(0);
                    let right = fractals.iter().map(|it| bounds.placed(it.transform.affine()).max.x + 1.2);
                    object.transform.translation.x = right.fold(0.0, f64::max);
                    fractals.push(object);
                    self.commands.push(Command::Frame);
                    Item::Fractal(fractals.len() - 1)
                }
                Item::Shape(..) => {
                    let ball = Shape::sphere(
                        bounds.center().lerp(bounds.max, 0.4),
                        bounds.size().max_element() / 5.0,
                    );
                    fractals[owner].slice.shapes.push(Shape { operation: Operation::Subtract, ..ball });
                    Item::Shape(owner, fractals[owner].slice.shapes.len() - 1)
                }
                Item::Cut(..) => Item::Cut(owner, slice::add_a_cut(&mut fractals[owner].slice)),
                Item::Light(_) => {
                    stage.lights.push(StageLight::new(
                        LightSource::BesideCamera(DVec3::new(0.0, -0.5, 1.0)),
                        Srgb([255; 3]),
                        0.5,
                    ));
                    Item::Light(stage.lights.len() - 1)
                }
            });
        }
    }

    fn settings(&mut self, ui: &mut Ui, item: Item) {
        let scene = &mut *self.scene;
        match item {
            Item::Fractal(index) => rows(ui, &mut scene.fractals[index].transform, ""),
            Item::Shape(owner, index) => shape(ui, &mut scene.fractals[owner].slice.shapes[index]),
            Item::Cut(owner, index) => rows(ui, &mut scene.fractals[owner].slice.cuts[index], ""),
            Item::Model(index) => {
                rows(ui, &mut scene.models[index].transform, "");
                section(ui, "Its surface", false, |ui| look::surface(ui, &mut scene.models[index].surface));
            }
            Item::Light(index) => light(ui, &mut scene.stage.lights[index]),
        }
    }
}

fn shape(ui: &mut Ui, shape: &mut Shape) {
    let before = *shape;
    rows(ui, shape, "");
    // Another kind takes the same room, and is never left with no size.
    if shape.kind != before.kind {
        let size = before.radius.max(before.extent.abs().max_element());
        (shape.extent, shape.radius) = match shape.kind {
            ShapeKind::Sphere => (DVec3::ZERO, size),
            ShapeKind::Box => (DVec3::splat(size), 0.0),
            ShapeKind::Capsule | ShapeKind::Cylinder => (size * DVec3::Y, size / 2.0),
        };
    }
}

fn light(ui: &mut Ui, light: &mut StageLight) {
    let (mut kind, label, tip, mut vector) = match light.source {
        LightSource::BesideCamera(way) => {
            ("by camera", "from", "To the right of the camera, above it, and behind it", way)
        }
        LightSource::Direction(way) => ("sun", "from", "A direction in the scene", way),
        LightSource::Point(place) => ("lamp", "at", "A place in the scene", place),
    };
    let kinds = ["by camera", "sun", "lamp"];
    row(ui, "kind", "A sun stays as the camera turns, and a lamp weakens with distance", |ui| {
        choice(ui, &mut kind, &kinds)
    });
    vector_row(ui, label, tip, &mut vector, 0.01);
    light.source = match kind {
        "lamp" => LightSource::Point(vector),
        "sun" => LightSource::Direction(vector),
        _ => LightSource::BesideCamera(vector),
    };
    rows(ui, light, "");
}
