//! `hyperfractal orbit`

use std::fmt::Write;
use std::path::PathBuf;

use clap::Args;
use glam::DVec4;
use rayon::prelude::*;
use serde_json::json;

use super::study_file::{StudyFile, row};
use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::figures::plot::{Mark, Panel, Series};
use crate::cli::flags::SceneFlags;
use crate::cli::summary::four_figures;
use crate::cli::unused::Work;
use crate::measure::{Property, Trajectory};
use crate::support::limits::MAX_LINE_POINTS;
use crate::{Field, FractalScene, Number, Part, Result};

#[derive(Args)]
pub(crate) struct OrbitCommand {
    /// The point: z0 of a Julia set, or c of a Mandelbrot set
    #[arg(long, value_name = "NUMBER", allow_hyphen_values = true)]
    at: Number,
    /// Measure the orbits of points along the line from --at to here instead
    #[arg(long, value_name = "NUMBER", allow_hyphen_values = true)]
    to: Option<Number>,
    /// The points on that line, with both ends [default: 500]
    #[arg(long, value_name = "N", allow_hyphen_values = true, requires = "to", value_parser = clap::value_parser!(u32).range(2..=i64::from(MAX_LINE_POINTS)))]
    points: Option<u32>,
    /// A plot (.png), or the numbers (.csv)
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    scene: SceneFlags,
}

impl OrbitCommand {
    pub(crate) fn run(&self, console: &Console) -> Result<(), Failure> {
        let (scene, field) = self.scene.field(Work::Orbit, &[], console)?;
        let file = StudyFile::create(self.output.as_deref(), console)?;
        match self.to {
            Some(to) => self.along_a_line(to, &scene, &field, file, console),
            None => self.of_one_point(&scene, &field, file, console),
        }
    }

    fn of_one_point(
        &self,
        scene: &FractalScene,
        field: &Field,
        file: StudyFile,
        console: &Console,
    ) -> Result<(), Failure> {
        let orbit = Trajectory::of(field, self.at)?;
        let numbered =
            || orbit.points.iter().zip(0..).map(|(point, step)| (f64::from(step), DVec4::from(point.0)));
        let series = |name: String, point: &dyn Fn(f64, DVec4) -> [f64; 2]| Series {
            name,
            mark: Mark::Path,
            points: numbered().map(|(step, z)| point(step, z)).collect(),
        };
        let parts =
            Part::ALL.iter().map(|&part| series(part.to_string(), &|step, z| [step, z[part as usize]]));
        let verb = if orbit.escaped { "escapes" } else { "stays" };
        let panels = [
            Panel {
                title: format!("The orbit of {}, which {verb}", self.at),
                axes: ["real part", "i part"],
                series: vec![series(String::new(), &|_, z| [z.x, z.y])],
            },
            Panel { title: "Its four parts".to_owned(), axes: ["step", "value"], series: parts.collect() },
        ];
        let rows = numbered().map(|(step, z)| row([step, z.x, z.y, z.z, z.w, z.length()]));
        file.write(scene, &panels, ["step,r,i,j,k,magnitude".to_owned()].into_iter().chain(rows))?;

        let mut json = json!({ "points": orbit.points.iter().map(|point| point.0).collect::<Vec<_>>(), "escaped": orbit.escaped });
        let mut table = String::new();
        for (step, z) in numbered() {
            _ = writeln!(table, "{step:>6} {}", z.to_array().map(|part| format!("{part:>14.6}")).concat());
        }
        table += &format!("it {verb}");
        for property in Property::ALL {
            json[property.to_string()] = orbit.get(*property).into();
            table += &format!(", {property} {}", four_figures(orbit.get(*property)));
        }
        console.report(&json, &table)
    }

    fn along_a_line(
        &self,
        to: Number,
        scene: &FractalScene,
        field: &Field,
        file: StudyFile,
        console: &Console,
    ) -> Result<(), Failure> {
        let (count, from, to) = (self.points.unwrap_or(500), DVec4::from(self.at.0), DVec4::from(to.0));
        let samples: Vec<(DVec4, Vec<f64>, bool)> = console.with_progress("Following", |progress| {
            (0..count)
                .into_par_iter()
                .map(|n| {
                    progress.check()?;
                    progress.advance(1.0 / f64::from(count));
                    let point = from.lerp(to, f64::from(n) / f64::from(count - 1));
                    let orbit = Trajectory::of(field, point)?;
                    let values = Property::ALL.iter().map(|&property| orbit.get(property));
                    Ok((point, values.collect(), orbit.escaped))
                })
                .collect::<Result<_>>()
        })?;
        let mut json = json!({
            "points": samples.iter().map(|sample| sample.0.to_array()).collect::<Vec<_>>(),
            "escaped": samples.iter().map(|sample| sample.2).collect::<Vec<_>>(),
        });
        let mut panels = Vec::new();
        for (index, property) in Property::ALL.iter().enumerate() {
            json[property.to_string()] = samples.iter().map(|sample| sample.1[index]).collect();
            let points = samples.iter().map(|sample| [sample.0.distance(from), sample.1[index]]).collect();
            let series = vec![Series { name: String::new(), mark: Mark::Line, points }];
            panels.push(Panel {
                title: format!("{property}, from {}", self.at),
                axes: ["distance along the line", "value"],
                series,
            });
        }
        let rows = samples.iter().map(|(point, values, escaped)| {
            row(point.to_array().into_iter().chain(values.iter().copied()).chain([f64::from(*escaped)]))
        });
        let rows =
            ["r,i,j,k,length,displacement,magnitude,sinuosity,escaped".to_owned()].into_iter().chain(rows);
        file.write(scene, &panels, rows.clone())?;
        let summary = self.output.as_ref().map_or_else(
            || rows.collect::<Vec<_>>().join("\n"),
            |output| format!("{}: {count} orbits", output.display()),
        );
        console.report(&json, &summary)
    }
}
