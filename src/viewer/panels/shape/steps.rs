//! A stack of steps to reorder, which writes the formula's text.

use bevy_egui::egui::{Align, Button, Layout, RichText, Ui};

use super::tab::{compile, parameters};
use crate::formula::stack::{Stack, Step, StepKind};
use crate::viewer::widgets::{ACCENT, field, named};
use crate::{Field, Fractal};

pub(super) fn show(ui: &mut Ui, before: Stack, fractal: &mut Fractal, compiled: Option<&Field>) {
    let (mut stack, count) = (before.clone(), before.0.len());
    let is_a_hybrid = before.0[1..].iter().any(|step| matches!(step, Step::Turn(_)));
    let (mut swapped, mut removed) = (None, None);
    for (index, step) in stack.0.iter_mut().enumerate().skip(usize::from(!is_a_hybrid)) {
        ui.horizontal(|ui| {
            match step {
                Step::Apply(kind, _) => _ = ui.label(RichText::new(kind.label).strong()),
                Step::Turn(times) => {
                    ui.colored_label(ACCENT, if index == 0 { "First, for" } else { "Then, for" });
                    let unit = if *times == 1 { " iteration" } else { " iterations" };
                    ui.add(field(times, 0.05).range(1..=99).suffix(unit));
                }
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let mut button = |sign: &str, name: &str, is_possible: bool| {
                    named(
                        ui.add_enabled(index > 0 && is_possible, Button::new(sign).small()),
                        &format!("{name} step {index}"),
                    )
                    .clicked()
                };
                removed = button("×", "remove", true).then_some(index).or(removed);
                swapped = button("⏷", "lower", index + 1 < count).then_some(index + 1).or(swapped);
                swapped = button("⏶", "raise", index > 1).then_some(index).or(swapped);
            });
        });
        if let Step::Apply(_, number) = *step {
            ui.push_id(number, |ui| {
                parameters(ui, fractal, compiled, |name| {
                    let label = name.trim_end_matches(char::is_numeric);
                    (name[label.len()..].parse() == Ok(number)).then_some(label)
                })
            });
        }
    }
    swapped.into_iter().for_each(|index| stack.0.swap(index - 1, index));
    removed.into_iter().for_each(|index| _ = stack.0.remove(index));
    ui.add_enabled_ui(count + 1 < Stack::MOST_STEPS, |ui| {
        ui.horizontal(|ui| {
            ui.menu_button("Add a step…", |ui| {
                StepKind::ALL
                    .iter()
                    .filter(|kind| ui.button(kind.label).clicked())
                    .for_each(|kind| stack.push(kind))
            });
            let tip = "Makes a hybrid, in which the steps below take turns with those above";
            ui.menu_button("Take turns with…", |ui| {
                for kind in StepKind::ALL.iter().filter(|kind| ui.button(kind.label).clicked()) {
                    stack.0.push(Step::Turn(1));
                    stack.push(kind);
                }
            })
            .response
            .on_hover_text(tip);
        })
    });
    if stack != before {
        fractal.formula = stack.text();
        if let Ok(field) = compile(fractal) {
            fractal.parameters.retain(|name, _| field.parameters().contains_key(name));
        }
    }
}
