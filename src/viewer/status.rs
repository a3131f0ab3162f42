//! What the plugin reports: progress, sizes, notes and errors.

use std::time::Duration;

use bevy::{ecs::query::QueryData, prelude::*};
use bevy_egui::egui::{self, ProgressBar, RichText, TextFormat, Ui, text::LayoutJob};

use super::widgets::ACCENT;
use crate::{ComputedField, Fractal, FractalError, FractalFailure, MeshReady, MeshStatistics, MeshingJob};

#[derive(QueryData)]
pub(super) struct Status {
    pub(super) field: Option<&'static ComputedField>,
    failure: Option<&'static FractalFailure>,
    job: Option<&'static MeshingJob>,
    statistics: Option<&'static MeshStatistics>,
}

#[derive(Resource, Default)]
pub(super) struct LastMesh {
    time: Duration,
    is_preview: bool,
}

pub(super) fn record(mut ready: MessageReader<MeshReady>, mut last: ResMut<LastMesh>) {
    if let Some(&MeshReady { time, is_preview, .. }) = ready.read().last() {
        *last = LastMesh { time, is_preview };
    }
}

impl StatusItem<'_, '_> {
    pub(super) fn show(&self, ui: &mut Ui, last: &LastMesh) {
        ui.add_space(6.0);
        ui.add(ProgressBar::new(self.job.map_or(1.0, MeshingJob::progress)).desired_height(4.0).fill(ACCENT));
        ui.horizontal(|ui| {
            match self.statistics {
                None if self.job.is_some() => ui.weak("Working…"),
                None => ui.weak("Ray-marched on the GPU"),
                Some(statistics) if statistics.triangles == 0 => {
                    ui.label("Nothing here: try w nearer 0, or fewer iterations")
                }
                Some(statistics) => ui.weak(format!(
                    "{} triangles in {:.1} ms{}",
                    statistics.triangles,
                    1e3 * last.time.as_secs_f64(),
                    if last.is_preview { " (preview)" } else { "" },
                )),
            };
            if let Some(job) = self.job.filter(|_| last.is_preview)
                && ui.small_button("Stop").clicked()
            {
                job.cancel();
            }
        });
        match self.failure.map(|failure| &**failure) {
            Some(FractalError::Formula(_)) => {}
            Some(error) => _ = ui.colored_label(ui.visuals().error_fg_color, error.to_string()),
            None => self
                .field
                .iter()
                .flat_map(|field| field.notes())
                .for_each(|note| _ = ui.weak(format!("Note: {note}"))),
        }
    }

    /// The mistake, underlined in its line, and what to try.
    pub(super) fn show_formula_error(&self, ui: &mut Ui, fractal: &Fractal) {
        let Some(FractalError::Formula(error)) = self.failure.map(|failure| &**failure) else {
            return;
        };
        let (text, span, red) = (fractal.formula_text(), error.span(), ui.visuals().error_fg_color);
        // The text may have been edited since the error was found.
        if let (Some(before), Some(fault), Some(after)) =
            (text.get(..span.start), text.get(span.clone()), text.get(span.end..))
        {
            let plain = TextFormat::simple(
                egui::TextStyle::Monospace.resolve(ui.style()),
                ui.visuals().weak_text_color(),
            );
            let marked = TextFormat { color: red, underline: (1.5, red).into(), ..plain.clone() };
            let mut line = LayoutJob::default();
            line.append(before.rsplit('\n').next().unwrap_or(""), 0.0, plain.clone());
            line.append(if fault.is_empty() { "…" } else { fault }, 0.0, marked);
            line.append(after.split('\n').next().unwrap_or(""), 0.0, plain);
            ui.label(line);
        }
        ui.colored_label(red, error.to_string());
        if let Some(help) = error.help() {
            ui.label(RichText::new(help).italics());
        }
    }
}
