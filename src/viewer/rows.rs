//! The controls that come from a table of settings.

use std::any::Any;

use bevy_egui::egui::Ui;

use super::widgets::{choice, color, field, menu, named, row, slider};
use crate::Srgb;
use crate::settings::{Kind, Row, Setting};

/// The most letters of choices that fit side by side.
const LETTERS_IN_A_ROW: usize = 26;

/// The rows of `group` that are in `section`, which is "" for those in none.
pub(super) fn rows(ui: &mut Ui, group: &mut dyn Setting, section: &str) {
    for (index, entry) in
        group.kind().rows().iter().enumerate().filter(|(_, entry)| entry.section == Some(section))
    {
        let Some(setting) = group.child(index) else { continue };
        let label = entry.label.replace('_', " ");
        match entry.kind {
            Kind::Group(_) => rows(ui, setting, ""),
            Kind::Optional(Kind::Group(_)) => {
                setting.child(0).into_iter().for_each(|group| rows(ui, group, ""))
            }
            Kind::List(Kind::Group(_) | Kind::Other) | Kind::Other => {}
            _ => row(ui, &label, entry.help.trim(), |ui| controls(ui, setting, entry, &label)),
        }
    }
}

fn controls(ui: &mut Ui, setting: &mut dyn Setting, entry: &Row, label: &str) {
    let mut numbers = setting.key();
    let span = entry.slider.clone().unwrap_or(entry.range.clone());
    let any: &mut dyn Any = setting;
    if let Some(own) = any.downcast_mut::<Srgb>() {
        return color(ui, own);
    } else if let Some(truth) = any.downcast_mut::<bool>() {
        named(ui.checkbox(truth, ""), label);
        return;
    }
    let is_whole = any.is::<u32>() || any.is::<usize>();
    match setting.kind() {
        Kind::Choice(names) => {
            let mut name = names[numbers[0] as usize];
            if names.concat().len() <= LETTERS_IN_A_ROW {
                choice(ui, &mut name, names);
            } else {
                name = menu(ui, label, name, names.iter().copied()).unwrap_or(name);
            }
            numbers[0] = names.iter().take_while(|&&other| other != name).count() as f64;
        }
        Kind::Numbers(1) if span.end().is_finite() => {
            let is_wide = *span.start() > 0.0 && *span.end() > 20.0 * span.start();
            let slider = slider(&mut numbers[0], span).logarithmic(is_wide);
            named(ui.add(if is_whole { slider.integer() } else { slider }), label);
        }
        Kind::Numbers(count) => {
            let speed =
                if is_whole { 0.1 } else { entry.slider.as_ref().map_or(0.01, |span| span.end() / 360.0) };
            for part in &mut numbers[..count] {
                ui.add_sized([62.0, 20.0], field(part, speed).max_decimals(if is_whole { 0 } else { 3 }));
            }
        }
        Kind::Optional(_) => {
            let mut is_given = setting.child(0).is_some();
            match named(ui.checkbox(&mut is_given, ""), label).changed() {
                true if is_given => setting.set_key([entry.unset[0], entry.unset[1], entry.unset[2], 0.0]),
                true => setting.reset(),
                false => {}
            }
            ui.spacing_mut().slider_width -= 24.0;
            return setting.child(0).into_iter().for_each(|given| controls(ui, given, entry, label));
        }
        _ => {
            for index in 0.. {
                let Some(member) = setting.child(index) else { return };
                controls(ui, member, entry, label);
            }
        }
    }
    if numbers != setting.key() {
        setting.set_key(numbers);
    }
}
