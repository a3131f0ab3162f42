//! `hyperfractal histogram`

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use serde_json::json;

use super::study_file::{StudyFile, row};
use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::figures::plot::{Mark, Panel, Series};
use crate::cli::flags::{SceneFlags, TableFlags};
use crate::cli::summary::four_figures;
use crate::cli::unused::Work;
use crate::measure::{Histogram, HistogramSettings};

#[derive(Args)]
pub(crate) struct HistogramCommand {
    /// The plots (.png), or the bins (.csv)
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    settings: TableFlags<HistogramSettings>,
    #[command(flatten)]
    scene: SceneFlags,
}

impl HistogramCommand {
    pub(crate) fn run(&self, console: &Console) -> Result<(), Failure> {
        let (scene, field) = self.scene.field(Work::Histogram, &[], console)?;
        let settings = self.settings.over(HistogramSettings::default())?;
        let (file, start) = (StudyFile::create(self.output.as_deref(), console)?, Instant::now());
        let histograms = console.with_progress("Following", |progress| {
            Histogram::of_each_property(&field, &settings, progress)
        })?;

        let mut json = json!({ "seconds": start.elapsed().as_secs_f64() });
        let mut table = format!("{:12} {:>12} {:>12}", "", "max", "mode");
        let (mut panels, mut rows) = (Vec::new(), vec!["property,from,to,count".to_owned()]);
        for histogram @ Histogram { property, max, counts } in &histograms {
            let (edges, mode) = (histogram.edges(), histogram.mode());
            json[property.to_string()] =
                json!({ "max": max, "mode": mode, "edges": edges, "counts": counts });
            table += &format!("\n{property:12} {:>12} {:>12}", four_figures(*max), four_figures(mode));
            let bins =
                || edges.array_windows().zip(counts).map(|(&[from, to], &count)| [from, to, count as f64]);
            rows.extend(bins().map(|bin| format!("{property},{}", row(bin))));
            let series = Series {
                name: String::new(),
                mark: Mark::Bars(edges[1]),
                points: bins().map(|[from, to, count]| [from.midpoint(to), count]).collect(),
            };
            panels.push(Panel {
                title: format!(
                    "{property}: at most {}, most often {}",
                    four_figures(*max),
                    four_figures(mode)
                ),
                axes: ["value", "points"],
                series: vec![series],
            });
        }
        file.write(&scene, &panels, rows.into_iter())?;
        console.report(&json, &table)
    }
}
