//! How long an export will take, from a timed part of it.

use super::request::{Kind, Request};
use crate::export::MeshFormat;
use crate::jobs::{AssetSettings, ModelJob};
use crate::picture::{BAND, Film};
use crate::scene::FittedScene;
use crate::support::Instant;
use crate::{FractalScene, MeshSettings, PictureSettings, Progress, Result};

/// A trial mesh or plane has this many times fewer cells or pixels a side. The work grows with the square of that.
const COARSER: u32 = 4;
/// The moments of a video that are tried.
const MOMENTS: [f64; 3] = [0.15, 0.5, 0.85];

fn timed<T>(work: impl FnOnce() -> Result<T>) -> Result<(T, f64)> {
    let started = Instant::now();
    work().map(|made| (made, started.elapsed().as_secs_f64()))
}

pub(in crate::viewer) fn spoken(seconds: f64) -> String {
    match seconds {
        ..90.0 => format!("{:.0} s", seconds.max(1.0)),
        ..5400.0 => format!("{:.0} min", seconds / 60.0),
        _ => format!("{:.1} hours", seconds / 3600.0),
    }
}

impl Request {
    /// In seconds, on the CPU.
    pub(super) fn estimate(&self, scene: &FractalScene, progress: &Progress) -> Result<f64> {
        let (fitted, fitting) = timed(|| FittedScene::new(scene, progress))?;
        let at = |seconds: f64| match self.kind {
            Kind::Plane => self.time_a_plane(scene, progress),
            _ if self.is_of_meshes() => self.time_a_model(&fitted, seconds, progress),
            _ => self.time_a_picture(&fitted, seconds, progress),
        };
        if self.kind != Kind::Video {
            return Ok(fitting + at(scene.time)?);
        }
        let some = MOMENTS.iter().map(|share| at(share * scene.timeline.period())).sum::<Result<f64>>()?;
        Ok(fitting + some / MOMENTS.len() as f64 * self.sequence(scene).own_frames().count() as f64)
    }

    /// A few bands of it are traced at full size, since a smaller picture would have less detail.
    fn time_a_picture(&self, fitted: &FittedScene, seconds: f64, progress: &Progress) -> Result<f64> {
        let job = self.picture_job();
        let ((_, shot), preparing) = timed(|| fitted.shot(seconds, &job.settings, progress))?;
        let every = (job.settings.height / (4 * BAND * rayon::current_num_threads()) as u32).max(1);
        let mut film = Film::new(&shot, &[])?;
        film.shard = (every / 2, every);
        // The first round warms up, and one with nothing to do shows what each call costs besides.
        let [first, second, none] =
            [1, 2, 2].map(|total| timed(|| film.gather(&shot, total, None, progress)));
        let ((), overhead) = first.and(none)?;
        let round =
            (second?.1 - overhead).max(0.0) * f64::from(every) / f64::from(job.shard.map_or(1, |it| it.1));
        let tracing = preparing + overhead + round * f64::from(job.settings.samples);
        Ok(job.time_limit.map_or(tracing, |limit| tracing.min(limit.as_secs_f64().max(round))))
    }

    fn time_a_model(&self, fitted: &FittedScene, seconds: f64, progress: &Progress) -> Result<f64> {
        let (job, format) = (self.model_job(), MeshFormat::of(&self.file())?);
        job.validate(Some(format))?;
        let cells =
            job.print.map_or(Ok(self.mesh.resolution), |print| print.resolution(self.mesh.resolution))?;
        let (coarse, area) = ((cells / COARSER).max(32), (COARSER * COARSER) as usize);
        let trial = ModelJob {
            mesh: Some(MeshSettings { resolution: coarse, ..self.mesh }),
            changes: Default::default(),
            triangles: job.triangles.map(|triangles| (triangles / area).max(100)),
            print: job.print.map(|print| crate::PrintSettings { wall: None, drain: None, ..print }),
            asset: AssetSettings { bake: job.asset.bake.map(|size| (size / COARSER).max(64)), ..job.asset },
            ..job
        };
        let taken = timed(|| trial.build_at(fitted, seconds, Some(format), progress))?.1;
        Ok(taken * (f64::from(cells) / f64::from(coarse)).powi(2))
    }

    fn time_a_plane(&self, scene: &FractalScene, progress: &Progress) -> Result<f64> {
        let (field, whole) = (scene.first_set(progress)?, self.still.settings);
        let [width, height] = [whole.width, whole.height].map(|side| side.div_ceil(4 * COARSER));
        let small = PictureSettings { width, height, ..whole };
        let taken = timed(|| scene.plane.clone().unwrap_or_default().draw(&field, &small, progress))?.1;
        Ok(taken * whole.pixels() as f64 / small.pixels() as f64)
    }
}
