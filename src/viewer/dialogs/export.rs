//! The settings of an export.

use std::path::Path;

use bevy_egui::egui::Ui;

use super::Action;
use super::path::PathBox;
use super::showing::answer;
use crate::support::limits::MAX_PICTURE_SIDE;
use crate::viewer::editor::Editor;
use crate::viewer::exporting::{ExportSettings, Kind};
use crate::viewer::widgets::{field, optional, row, slider_row};

impl Editor {
    pub(super) fn show_export(&mut self, ui: &mut Ui) {
        let export = &mut self.exporter.settings;
        let path = self.dialogs.export_path.get_or_insert_with(|| PathBox::new(export.path.clone()));
        ui.set_width(430.0);
        ui.heading("Export");
        let mut extension = None;
        ui.horizontal(|ui| {
            for kind in Kind::ALL {
                extension = extension.or(ui
                    .selectable_value(&mut export.kind, kind, format!("{kind:?}"))
                    .changed()
                    .then_some(kind.extensions()[0]));
            }
        });
        ui.separator();
        row(ui, "format", "The end of the file's name decides it", |ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            for known in export.kind.extensions() {
                extension = extension.or(ui
                    .selectable_label(path.text.to_lowercase().ends_with(&format!(".{known}")), known)
                    .clicked()
                    .then_some(known));
            }
        });
        if let Some(extension) = extension {
            path.text = Path::new(&path.text).with_extension(extension).to_string_lossy().into_owned();
        }
        settings(ui, export);
        let stands_still = export.kind == Kind::Video && self.document.scene.timeline.tracks.is_empty();
        if export.kind == Kind::Video {
            slider_row(ui, "frame rate", "Frames a second", &mut export.fps, 5..=50);
            ui.weak(if stands_still {
                "Nothing moves yet: press Play, or add keys in the timeline.".to_owned()
            } else {
                format!("{} frames", export.frames(&self.document.scene))
            });
        }
        ui.separator();
        let is_entered = path.show(ui, true);
        export.path.clone_from(&path.text);

        if self.exporter.running.is_some() {
            ui.weak("Another export is running: wait for it, or cancel it in the status bar.");
        }
        match answer(ui, &["Export", "Copy the command"]).or(is_entered.then_some("Export")) {
            Some("Export") if self.exporter.running.is_none() && !stands_still => {
                self.request(Action::Export)
            }
            Some("Export") | None => {}
            Some(_) => {
                ui.ctx().copy_text(export.command(&self.document));
                self.message = ("The command is on the clipboard".to_owned(), false);
            }
        }
    }
}

fn settings(ui: &mut Ui, export: &mut ExportSettings) {
    if !export.is_of_meshes() {
        let picture = if export.kind == Kind::Video { &mut export.frame } else { &mut export.picture };
        row(ui, "size", "In pixels", |ui| {
            [&mut picture.width, &mut picture.height]
                .map(|side| ui.add(field(side, 4.0).range(1..=MAX_PICTURE_SIDE)))
        });
        let tip = "Rays through each pixel: more give smoother edges and shadows";
        return slider_row(ui, "samples", tip, &mut picture.samples, 1..=256);
    }
    slider_row(ui, "resolution", "Cells along the longest side", &mut export.resolution, 16..=1024);
    ui.horizontal(|ui| {
        optional(ui, "simplify to", &mut export.triangles, || 50_000)
            .map(|triangles| ui.add(field(triangles, 200.0).suffix(" triangles")))
    });
    if export.kind == Kind::Print {
        let print = &mut export.print;
        slider_row(ui, "size in mm", "The model's longest side", &mut print.size, 10.0..=300.0);
        ui.checkbox(&mut print.flat_base, "flat foot");
        ui.horizontal(|ui| {
            optional(ui, "hollow, with walls of", &mut print.wall, || 2.0)
                .map(|wall| ui.add(field(wall, 0.05).suffix(" mm")));
            print.drain = print.drain.filter(|_| print.wall.is_some());
            ui.add_enabled_ui(print.wall.is_some(), |ui| {
                optional(ui, "drains of", &mut print.drain, || 3.0)
                    .map(|drain| ui.add(field(drain, 0.05).suffix(" mm")))
            });
        });
    }
}
