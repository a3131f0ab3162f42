//! The formula, its numbers, and picking c on its Mandelbrot set.

use bevy_egui::egui::text::LayoutJob;
use bevy_egui::egui::{Color32, TextBuffer, TextEdit, TextFormat, TextStyle, Ui};
use glam::DVec2;

use super::plane_view::{PlaneRequest, PlaneView};
use crate::viewer::dialogs::{Dialog, Dialogs};
use crate::viewer::editor::FractalReport;
use crate::viewer::rows::rows;
use crate::viewer::widgets::{ACCENT, choice, menu, named, number, row, section, slider_row};
use crate::{
    CatalogueEntry, Field, Form, FormulaError, Fractal, FractalError, Part, Plane, PlaneWindow, Result,
    RotationPlane, Slice,
};

#[derive(Default)]
pub(super) struct ShapeTab {
    picker: PlaneView,
    /// Of the picker, for as long as the formula stays the same.
    window: Option<(String, PlaneWindow)>,
}

impl ShapeTab {
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        fractal: &mut Fractal,
        status: &FractalReport,
        dialogs: &mut Dialogs,
    ) {
        row(ui, "formula", "What z becomes at each step. A point is in the set if z never escapes", |ui| {
            let name = CatalogueEntry::find(&fractal.formula).map_or("your own", |entry| entry.name);
            if let Some(name) =
                menu(ui, "catalogue", name, CatalogueEntry::ALL.iter().map(|entry| entry.name))
            {
                (fractal.formula, fractal.parameters) = (name.to_owned(), Default::default());
            }
            if ui.button("Mutate…").on_hover_text("Choose among variations of this shape (M)").clicked() {
                dialogs.open(Dialog::Mutations);
            }
        });
        let field = formula_editor(ui, fractal);
        let field = field.as_ref().or(status.field.as_deref());
        for (name, &usual) in field.iter().flat_map(|field| field.parameters()) {
            let mut value = usual;
            let reach = if usual[Part::R].abs() <= 2.0 && name != "p" { 2.0 } else { 10.0 };
            slider_row(ui, name, "A parameter of the formula", &mut value[Part::R], -reach..=reach);
            if !usual.is_real() {
                row(ui, "", "", |ui| number(ui, &mut value));
            }
            if value != usual {
                fractal.parameters.insert(name.clone(), value);
            }
        }
        rows(ui, fractal, "");
        if field.is_none_or(Field::uses_c) {
            let tip = "Julia: z starts at the point, and c is fixed. Mandelbrot: c is the point";
            row(ui, "form", tip, |ui| choice(ui, &mut fractal.form, Form::ALL));
            if fractal.form == Form::Julia {
                row(ui, "c", "The constant: drag a part, or click to type it", |ui| {
                    number(ui, &mut fractal.c)
                });
                self.pick_c(ui, fractal);
            }
        }
        section(ui, "Escape", false, |ui| rows(ui, fractal, "Escape"));
        let notes = status.field.iter().flat_map(|field| field.notes());
        notes.for_each(|note| _ = ui.weak(format!("Note: {note}")));
    }

    /// The plane is the one through c itself, so the set in it changes with c's j and k parts.
    fn pick_c(&mut self, ui: &mut Ui, fractal: &mut Fractal) {
        let [real, imaginary, j, k] = fractal.c.0;
        self.window.take_if(|(formula, _)| *formula != fractal.formula);
        let request = PlaneRequest {
            fractal: Fractal {
                form: Form::Mandelbrot,
                c: Default::default(),
                iterations: fractal.iterations.clamp(24, 500),
                ..fractal.clone()
            },
            slice: Slice::at_w(j.hypot(k)).rotated(RotationPlane::Zw, (-j).atan2(k).to_degrees()),
            plane: Plane { window: self.window.as_ref().map(|(_, window)| *window), ..Plane::default() },
        };
        let Some(shown) = self.picker.show(ui, "c on the Mandelbrot set", request, false) else { return };
        if let Some(point) = shown.pointer().filter(|_| {
            shown.response.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_down())
        }) {
            fractal.c.0[..2].copy_from_slice(&point.to_array());
        }
        self.window = Some((fractal.formula.clone(), shown.window));
        let place = shown.on_screen(DVec2::new(real, imaginary));
        shown.painter.circle(place, 5.0, ACCENT, (1.5, Color32::WHITE));
        shown
            .response
            .on_hover_text("Drag to pick c: shapes are richest near the edge. Wheel zooms, right drag pans");
    }
}

/// Compiles as it is typed. Returns the field unless there is a mistake.
fn formula_editor(ui: &mut Ui, fractal: &mut Fractal) -> Option<Field> {
    let compile = |fractal: &Fractal| Field::without_fitting(fractal, &Slice::default());
    let (mut text, mut compiled) = (fractal.formula_text().to_owned(), compile(fractal));
    let mistake = |compiled: &Result<Field>| {
        if let Err(FractalError::Formula(mistake)) = compiled { Some(mistake.clone()) } else { None }
    };
    let marked = mistake(&compiled);
    let mut layouter = |ui: &Ui, text: &dyn TextBuffer, width: f32| {
        let mut job = underlined(ui, text.as_str(), marked.as_ref());
        job.wrap.max_width = width;
        ui.fonts_mut(|fonts| fonts.layout_job(job))
    };
    let editor = TextEdit::multiline(&mut text).font(TextStyle::Monospace).margin(6);
    let editor = editor.desired_rows(2).desired_width(f32::INFINITY);
    if named(ui.add(editor.layouter(&mut layouter)), "formula text").changed() {
        fractal.formula = text;
        compiled = compile(fractal);
    }
    if let Some(mistake) = mistake(&compiled) {
        ui.colored_label(ui.visuals().error_fg_color, mistake.to_string());
        mistake.help().map(|help| ui.weak(help));
    }
    compiled.ok()
}

fn underlined(ui: &Ui, text: &str, mistake: Option<&FormulaError>) -> LayoutJob {
    let (plain, red) = (
        TextFormat::simple(TextStyle::Monospace.resolve(ui.style()), Color32::from_gray(235)),
        ui.visuals().error_fg_color,
    );
    // A mistake at the very end marks the last character. The text may have changed since it was found.
    let span = mistake.map_or(0..0, |mistake| {
        text.floor_char_boundary(mistake.span().start.min(text.len().saturating_sub(1)))
            ..text.ceil_char_boundary(mistake.span().end)
    });
    let mut job = LayoutJob::default();
    job.append(&text[..span.start], 0.0, plain.clone());
    let marked = TextFormat { color: red, underline: (1.5, red).into(), ..plain.clone() };
    job.append(&text[span.clone()], 0.0, marked);
    job.append(&text[span.end..], 0.0, plain);
    job
}
