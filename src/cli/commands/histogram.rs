//! `hyperfractal histogram`

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use serde_json::json;

use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::flags::SceneFlags;
use crate::cli::study_file::{StudyFile, row};
use crate::cli::summary::four_figures;
use crate::export::plot::{Mark, Panel, Series};
use crate::measure::{Histogram, HistogramSettings};

#[derive(Args)]
pub(crate) struct HistogramCommand {
    /// The plots (.png), or the bins (.csv)
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Points along each axis of the bounds, with both ends
    #[arg(long, value_name = "N", allow_hyphen_values = true, default_value_t = HistogramSettings::default().lattice)]
    lattice: u32,
    /// Equal bins from 0 to the largest value
    #[arg(long, value_name = "N", allow_hyphen_values = true, default_value_t = HistogramSettings::default().bins)]
    bins: u32,
    /// 3 for the slice, 2 for its plane z = 0, 1 for its x axis
    #[arg(long, value_name = "1|2|3", allow_hyphen_values = true, default_value_t = 3)]
    space: u32,
    #[command(flatten)]
    scene: SceneFlags,
}

impl HistogramCommand {
    pub(crate) fn run(&self, console: &Console) -> Result<(), Failure> {
        let (scene, field) = self.scene.field(&[], console)?;
        let settings = HistogramSettings { lattice: self.lattice, bins: self.bins, space: self.space };
        let (file, start) = (StudyFile::create(self.output.as_deref(), console)?, Instant::now());
        let histograms = console
            .watch("Following", |progress| Histogram::of_each_property(&field, &settings, progress))?;

        let mut json = json!({ "seconds": start.elapsed().as_secs_f64() });
        let (mut table, mut panels, mut rows) = (
            format!("{:12} {:>12} {:>12}", "", "max", "mode"),
            Vec::new(),
            vec!["property,from,to,count".to_owned()],
        );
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
