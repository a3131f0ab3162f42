//! The file that a measurement goes to: a plot, or its numbers.

use std::path::Path;

use crate::cli::console::Console;
use crate::cli::figures::plot::{Panel, plots};
use crate::export::{Destination, encode_png};
use crate::{FractalScene, Progress, Result};

#[derive(Clone, Copy)]
enum Format {
    Png,
    Csv,
}

pub(super) struct StudyFile(Option<Destination<Format>>);

impl StudyFile {
    /// With no path, nothing is written.
    pub(super) fn create(path: Option<&Path>, console: &Console) -> Result<Self> {
        console.open(|| {
            path.map(|path| Destination::create(path, &[("png", Format::Png), ("csv", Format::Csv)]))
                .transpose()
                .map(Self)
        })
    }

    /// `rows` are lines of CSV, the heading first.
    pub(super) fn write(
        self,
        scene: &FractalScene,
        panels: &[Panel],
        mut rows: impl Iterator<Item = String>,
    ) -> Result<()> {
        self.0.map_or(Ok(()), |file| {
            file.write(&Progress::new(), |format, out| match format {
                Format::Png => {
                    plots(panels).and_then(|(pixels, size)| encode_png(&pixels, size, Some(scene), out))
                }
                Format::Csv => rows.try_for_each(|row| writeln!(out, "{row}")),
            })
        })
    }
}

/// A line of CSV. What is not finite is left empty.
pub(super) fn row(numbers: impl IntoIterator<Item = f64>) -> String {
    let cell = |number: f64| {
        if number.is_finite() {
            format!("{number:?}").trim_end_matches(".0").to_owned()
        } else {
            String::new()
        }
    };
    numbers.into_iter().map(cell).collect::<Vec<_>>().join(",")
}
