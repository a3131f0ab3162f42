//! `hyperfractal probe`

use std::path::PathBuf;

use clap::Args;
use glam::{DAffine3, DVec3};
use rayon::prelude::*;
use serde_json::json;

use super::points_file;
use super::study_file::row;
use crate::algebra::BATCH;
use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::flags::SceneFlags;
use crate::cli::unused::Work;
use crate::solid::PlacedSolid;
use crate::support::numerals::{expected, parse_list};
use crate::{FractalError, Placement, Progress, Result, SignedDistance};

#[derive(Args)]
pub(crate) struct ProbeCommand {
    /// A point of the slice; repeatable
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = parse_point, required_unless_present = "points_file")]
    at: Vec<DVec3>,
    /// A table of points, which come after those of --at: three columns, with or without a header
    #[arg(long, value_name = "FILE")]
    points_file: Option<PathBuf>,
    /// Give the distance to the closest point of the surface, in place of a bound that is safe to step by
    #[arg(long)]
    refine: bool,
    #[command(flatten)]
    scene: SceneFlags,
}

impl ProbeCommand {
    pub(crate) fn run(&self, console: &Console) -> Result<(), Failure> {
        let listed = self.points_file.as_deref().map(points_file::open).transpose()?;
        let points = [&self.at[..], &listed.unwrap_or_default()].concat();
        let (scene, field) = self.scene.field(Work::Probe, &[], console)?;
        let first = scene.at(scene.time)?.fractals.swap_remove(0);
        if first.transform != Placement::default() {
            console.note("points and distances are the slice's own, so its transform has no effect");
        }
        let solid = PlacedSolid::new(field.into(), &first.surface, DAffine3::IDENTITY);
        let solid = solid.ok_or_else(|| Failure::input("the scene's surface is not valid"))?;
        let started = crate::support::Instant::now();
        let found = console.with_progress("Probing", |progress| {
            let batches =
                points.par_chunks(BATCH).map(|batch| self.probe(&solid, batch, points.len(), progress));
            batches.collect::<Result<Vec<_>>>().map(|batches| batches.concat())
        })?;

        let json = json!({
            "inside": found.iter().map(|it| it.distance < 0.0).collect::<Vec<_>>(),
            "distances": found.iter().map(|it| it.distance).collect::<Vec<_>>(),
            "normals": found.iter().map(|it| it.normal.to_array()).collect::<Vec<_>>(),
            "seconds": started.elapsed().as_secs_f64(),
        });
        let rows = points.iter().zip(&found).filter(|_| !console.json).map(
            |(point, &SignedDistance { distance, normal })| {
                row([
                    point.x,
                    point.y,
                    point.z,
                    f64::from(distance < 0.0),
                    distance,
                    normal.x,
                    normal.y,
                    normal.z,
                ])
            },
        );
        let header = "x,y,z,inside,distance,normal_x,normal_y,normal_z".to_owned();
        console.report(&json, &[header].into_iter().chain(rows).collect::<Vec<_>>().join("\n"))
    }

    fn probe(
        &self,
        solid: &PlacedSolid,
        points: &[DVec3],
        of: usize,
        progress: &Progress,
    ) -> Result<Vec<SignedDistance>> {
        let mut found = solid.bounds(points);
        for (found, &point) in found.iter_mut().zip(points).filter(|_| self.refine) {
            progress.check()?;
            *found = solid.closest(point, found.distance < 0.0).ok_or_else(|| {
                let advice = "try fewer --iterations, --thicken, or other --bounds or cuts";
                FractalError::Setting(format!("no part of the solid was found, so none is closest; {advice}"))
            })?;
        }
        progress.advance(points.len() as f64 / of as f64);
        progress.check().map(|()| found)
    }
}

fn parse_point(text: &str) -> Result<DVec3> {
    let numbers =
        parse_list(text)?.try_into().map_err(|_| expected("3 numbers with decimal points, such as 0.5,0,-1"));
    points_file::point(numbers?)
}
