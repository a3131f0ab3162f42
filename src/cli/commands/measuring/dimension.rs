//! `hyperfractal dimension`

use std::fmt::Write;
use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use serde_json::json;

use super::study_file::{StudyFile, row};
use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::figures::plot::{Mark, Panel, Series};
use crate::cli::flags::{SceneFlags, TableFlags};
use crate::cli::unused::Work;
use crate::measure::{Dimension, DimensionMethod, DimensionSettings};

#[derive(Args)]
pub(crate) struct DimensionCommand {
    /// A log-log plot (.png), or the table (.csv)
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    settings: TableFlags<DimensionSettings>,
    #[command(flatten)]
    scene: SceneFlags,
}

impl DimensionCommand {
    pub(crate) fn run(&self, console: &Console) -> Result<(), Failure> {
        let settings = self.settings.over(DimensionSettings::default())?;
        let (scene, field) = self.scene.field(Work::Dimension(&settings), &[], console)?;
        let (file, start) = (StudyFile::create(self.output.as_deref(), console)?, Instant::now());
        let found =
            console.with_progress("Counting", |progress| Dimension::measure(&field, &settings, progress))?;
        let seconds = start.elapsed().as_secs_f64();
        if let Some(missed) = found.missed {
            console.note(format_args!(
                "warning: the sampling is too coarse for {} iterations, so the dimension may mislead: twice the subsamples find {:.0}% more boxes than they should; use more --subsamples or fewer --iterations",
                field.iterations,
                100.0 * missed
            ));
        }

        let slopes = || [f64::NAN].into_iter().chain(found.slopes.iter().copied());
        let lines = || found.sizes.iter().zip(&found.counts).zip(slopes());
        let rows = lines().map(|((&size, &count), slope)| row([size, count as f64, slope]));
        file.write(&scene, &[plot(&found)], ["size,count,slope".to_owned()].into_iter().chain(rows))?;
        let counted = if settings.method == DimensionMethod::Box { "boxes" } else { "pairs" };
        let mut table = format!("{:>12} {counted:>14} {:>8}\n", "size", "slope");
        for ((size, count), slope) in lines() {
            let slope = if slope.is_nan() { String::new() } else { format!("{slope:.4}") };
            _ = writeln!(table, "{size:>12} {count:>14} {slope:>8}");
        }
        let json = json!({
            "sizes": found.sizes,
            "counts": found.counts,
            "slopes": found.slopes,
            "dimension": found.dimension,
            "error": found.error,
            "too_coarse": found.missed.is_some(),
            "seconds": seconds,
        });
        console.report(&json, &format!("{table}{}, in {seconds:.2} s", verdict(&found)))
    }
}

fn verdict(found: &Dimension) -> String {
    match (found.dimension, found.error) {
        (Some(dimension), Some(error)) => format!("dimension {dimension:.3} ± {error:.3}"),
        (Some(dimension), None) => format!("dimension {dimension:.3}"),
        (None, _) => "a dimension needs two sizes".to_owned(),
    }
}

fn plot(found: &Dimension) -> Panel {
    let (points, line) = found.log_log();
    let axes = if found.method == DimensionMethod::Box {
        ["ln(1/r)", "ln N(r)"]
    } else {
        ["ln ε", "ln of the pairs within ε"]
    };
    let series = [("least squares", Mark::Line, line), ("counted", Mark::Dots, points)];
    Panel {
        title: verdict(found),
        axes,
        series: series.map(|(name, mark, points)| Series { name: name.to_owned(), mark, points }).into(),
    }
}
