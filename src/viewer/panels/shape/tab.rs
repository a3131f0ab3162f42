//! The tab as a whole, and the sliders of a formula's parameters.

use bevy_egui::egui::Ui;

use super::constant::ConstantPicker;
use super::{FormulaEditor, steps};
use crate::formula::stack::Stack;
use crate::viewer::commands::Command;
use crate::viewer::editor::FractalReport;
use crate::viewer::rows::rows;
use crate::viewer::widgets::{choice, menu, number, row, section, slider_row};
use crate::{CatalogueEntry, Field, Form, Fractal, Number, Result, Slice};

const STACK: &str = "a stack of steps";

#[derive(Default)]
pub(in crate::viewer::panels) struct ShapeTab {
    editor: FormulaEditor,
    picker: ConstantPicker,
}

pub(super) fn compile(fractal: &Fractal) -> Result<Field> {
    Field::without_fitting(fractal, &Slice::default())
}

impl ShapeTab {
    pub(in crate::viewer::panels) fn show(
        &mut self,
        ui: &mut Ui,
        fractal: &mut Fractal,
        status: &FractalReport,
        commands: &mut Vec<Command>,
    ) {
        let stack = Stack::read(&fractal.formula);
        row(ui, "formula", "What z becomes at each step. A point is in the set if z never escapes", |ui| {
            let own = if stack.is_some() { STACK } else { "your own" };
            let name = CatalogueEntry::find(&fractal.formula).map_or(own, |entry| entry.name);
            let names = [STACK].into_iter().chain(CatalogueEntry::ALL.iter().map(|entry| entry.name));
            if let Some(chosen) = menu(ui, "catalogue", name, names).filter(|&chosen| chosen != name) {
                (fractal.formula, fractal.parameters) = (chosen.to_owned(), Default::default());
                if chosen == STACK {
                    (fractal.formula, fractal.form) = (Stack::default().text(), Form::Mandelbrot);
                    // With more, a mesh of folds is dust.
                    fractal.iterations = fractal.iterations.min(6);
                }
                commands.push(Command::Frame);
            }
            if ui.button("Mutate…").on_hover_text("Choose among variations of this shape (M)").clicked() {
                commands.push(Command::Mutations);
            }
        });
        let compiled = compile(fractal);
        let field = compiled.as_ref().ok().or(status.field.as_deref());
        if let Some(stack) = Stack::read(&fractal.formula) {
            steps::show(ui, stack, fractal, field);
            section(ui, "As text", false, |ui| self.editor.show(ui, fractal, &compiled));
        } else {
            self.editor.show(ui, fractal, &compiled);
            parameters(ui, fractal, field, |name| Some(name));
        }
        rows(ui, fractal, "");
        if field.is_none_or(Field::uses_c) {
            let tip = "Julia: z starts at the point, and c is fixed. Mandelbrot: c is the point";
            row(ui, "form", tip, |ui| choice(ui, &mut fractal.form, Form::ALL));
            if fractal.form == Form::Julia {
                row(ui, "c", "The constant: drag a part, or click to type it", |ui| {
                    number(ui, &mut fractal.c)
                });
                self.picker.show(ui, fractal);
            }
        }
        section(ui, "Escape", false, |ui| rows(ui, fractal, "Escape"));
        let notes = status.field.iter().flat_map(|field| field.notes());
        notes.for_each(|note| _ = ui.weak(format!("Note: {note}")));
    }
}

/// A slider for each part of each parameter that is given a `label`.
pub(super) fn parameters(
    ui: &mut Ui,
    fractal: &mut Fractal,
    field: Option<&Field>,
    label: impl Fn(&str) -> Option<&str>,
) {
    let all = field.into_iter().flat_map(Field::parameters);
    let mut declared = None;
    for (name, &before, label) in all.filter_map(|(name, value)| Some((name, value, label(name)?))) {
        // A slider's span comes from the default, so that it holds still during a drag.
        let declared = declared.get_or_insert_with(|| {
            compile(&Fractal { parameters: Default::default(), ..fractal.clone() }).ok()
        });
        let usual = declared
            .as_ref()
            .and_then(|field| field.parameters().get(name).copied())
            .unwrap_or(Number::from(5.0));
        let is_an_angle = ["angle", "tilt", "turn", "twist"].iter().any(|word| name.starts_with(word));
        let reach = usual.0.iter().fold(if is_an_angle { 90.0 } else { 2.0 }, |most: f64, part| {
            most.max((2.0 * part.abs()).ceil())
        });
        let parts = (1..4)
            .rfind(|&part| usual.0[part] != 0.0 || before.0[part] != 0.0)
            .map_or(1, |last| last.max(2) + 1);
        let mut value = before;
        for (part, axis) in value.0.iter_mut().zip([".x", ".y", ".z", ".w"]).take(parts) {
            let label = [label, if parts > 1 { axis } else { "" }].concat();
            slider_row(ui, &label, "A parameter of the formula", part, -reach..=reach);
        }
        if value != before {
            fractal.parameters.insert(name.clone(), value);
        }
    }
}
