//! The controls of a [`Fractal`].

use bevy_egui::egui::{TextEdit, Ui};

use super::{
    status::StatusItem,
    widgets::{choice, heading, number, row, slider},
};
use crate::{Algebra, Escape, Form, Fractal};

pub(super) fn show(ui: &mut Ui, fractal: &mut Fractal, status: &StatusItem) {
    heading(ui, "Fractal");
    let mut text = fractal.formula_text().to_owned();
    let editor = TextEdit::multiline(&mut text).code_editor().lock_focus(false).desired_rows(2);
    if ui.add(editor.desired_width(f32::INFINITY)).changed() {
        fractal.formula = text;
    }
    status.show_formula_error(ui, fractal);

    row(ui, "algebra", "How i, j and k multiply", |ui| choice(ui, &mut fractal.algebra, Algebra::ALL));
    if status.field.is_none_or(|field| field.uses_c()) {
        row(ui, "form", "Julia: z starts at the point. Mandelbrot: c is the point", |ui| {
            choice(ui, &mut fractal.form, Form::ALL);
        });
        if fractal.form == Form::Julia {
            row(ui, "c", "The constant: drag a part, or click to type it", |ui| number(ui, &mut fractal.c));
        }
    }
    for (name, &computed) in status.field.iter().flat_map(|field| field.parameters()) {
        let before = fractal.parameters.get(name).copied().unwrap_or(computed);
        let mut value = before;
        row(ui, name, "A parameter of the formula", |ui| number(ui, &mut value));
        if value != before {
            fractal.parameters.insert(name.clone(), value);
        }
    }
    row(ui, "iterations", "Steps that an orbit must survive: more give finer detail", |ui| {
        ui.add(slider(&mut fractal.iterations, 1..=200).logarithmic(true));
    });
    row(ui, "bailout", "The radius past which an orbit has escaped", |ui| {
        ui.add(slider(&mut fractal.bailout, 1.0..=100.0).logarithmic(true));
    });
    row(ui, "escape", "What is held against the bailout", |ui| choice(ui, &mut fractal.escape, Escape::ALL));
}
