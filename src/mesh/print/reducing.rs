//! Bringing a print down to a number of triangles, if it stays sound.

use std::collections::{HashMap, HashSet};
use std::f32::consts::TAU;

use glam::Vec3;

use super::hollow::Hollow;
use super::preparation::Draft;
use crate::mesh::analysis::pieces::Shells;
use crate::{FractalError, FractalMesh, PrintReport, Progress, Result};

/// Fewer are reached by way of so many, which makes the search for a number that is enough quick.
const HALFWAY: usize = 40_000;
/// The corners that each end of a drain keeps.
const RIM_CORNERS: f32 = 6.0;
/// How much more material a hollow print may take, and how little of its sole a print may keep.
const MOST_GROWTH: f64 = 1.15;
const LEAST_SOLE: f64 = 0.5;

impl Draft {
    /// As [`finish`](Self::finish), with at most `triangles`.
    pub(super) fn finish_with(
        &self,
        triangles: usize,
        progress: &Progress,
    ) -> Result<(FractalMesh, PrintReport)> {
        let rims = self.hollow.as_ref().map(|hollow| rims(&self.mesh, hollow)).unwrap_or_default();
        let simplified = |mesh: &FractalMesh, triangles| {
            let is_locked = |position: &[f32; 3]| rims.contains(&position.map(f32::to_bits));
            mesh.simplified_around(triangles, is_locked, &progress.part(0.0))
        };
        let mut whole = self.mesh.clone();
        whole.transform(self.standing_up(&whole));
        let (volume, sole) = (whole.statistics().volume, whole.sole(self.print.size));
        let halfway = (triangles < HALFWAY).then(|| simplified(&self.mesh, HALFWAY)).transpose()?;

        let attempt = |triangles: usize| -> Result<Result<_, &str>> {
            let (from, error) = match &halfway {
                Some((mesh, cost)) if triangles < HALFWAY => (mesh, cost.error),
                _ => (&self.mesh, 0.0),
            };
            let (simple, cost) = simplified(from, triangles)?;
            let (mesh, report) = self.finish(self.without_specks(&simple), true, progress)?;
            let is_thin = report.thinnest_wall.zip(self.print.wall).is_some_and(|(is, asked)| is < asked);
            let is_blocked = self.hollow.as_ref().is_some_and(|it| report.cavities < it.drains.len());
            let is_full = self.hollow.is_some() && mesh.statistics().volume > MOST_GROWTH * volume;
            let falls =
                self.print.flat_base && (report.sole < LEAST_SOLE * sole.0 || sole.1 && !report.stands);
            let faults = [
                (report.pieces != 1, "nothing would be left of it"),
                (is_blocked, "a drain would close"),
                (is_thin, "a wall would be too thin"),
                (is_full, "its walls would be much thicker than was asked"),
                (falls, "it would lose its foot"),
                (report.faulty_triangles > 0, "triangles would pass through each other"),
            ];
            Ok(match faults.into_iter().find(|fault| fault.0) {
                Some((_, cause)) => Err(cause),
                None => Ok((mesh, PrintReport { error: error + cost.error, ..report })),
            })
        };
        let cause = match attempt(triangles)? {
            Ok(print) => return Ok(print),
            Err(cause) => cause,
        };
        let (mut too_few, mut enough) = (triangles, self.mesh.triangles().len());
        while enough > too_few + too_few / 4 + 1 {
            let tried = (2 * too_few).min(too_few.midpoint(enough));
            *if attempt(tried)?.is_ok() { &mut enough } else { &mut too_few } = tried;
        }
        Err(FractalError::Setting(format!(
            "{triangles} triangles are too few for this print, since {cause}; it needs at least {enough}"
        )))
    }

    /// Simplifying can pinch off a thin part, or the tip of a cavity.
    fn without_specks(&self, mesh: &FractalMesh) -> FractalMesh {
        let mut shells = Shells::of(mesh);
        let sealed = self.print.wall.filter(|_| self.print.drain.is_none());
        let least = sealed.map_or(f64::INFINITY, |wall| (wall * self.units_to_a_millimetre / 2.0).powi(3));
        let body = shells.all.first().map(|shell| shell.vertex);
        shells.all.retain(|shell| Some(shell.vertex) == body || shell.volume < -least);
        shells.keep(mesh)
    }
}

/// The bits of the positions that hold the drains open: the first and the last on a few sides of each.
fn rims(mesh: &FractalMesh, hollow: &Hollow) -> HashSet<[u32; 3]> {
    let (mut ends, cell) = (HashMap::new(), hollow.depths.samples.lattice.spacing);
    for (index, drain) in hollow.drains.iter().enumerate() {
        let (u, v) = drain.direction.any_orthonormal_pair();
        for position in mesh.positions.iter().filter(|&&it| drain.distance(it.into()).abs() < cell / 8.0) {
            let way = Vec3::from(*position) - drain.start;
            let side = way.dot(u).atan2(way.dot(v)) / TAU * RIM_CORNERS;
            let off_centre = drain.radius * (side - side.floor() - 0.5).abs();
            for end in [-1i8, 1] {
                let rank = f32::from(end) * way.dot(drain.direction) - 2.0 * off_centre;
                let best = ends.entry((index, side.floor() as i8, end)).or_insert((rank, position));
                *best = if rank > best.0 { (rank, position) } else { *best };
            }
        }
    }
    ends.into_values().map(|(_, position)| position.map(f32::to_bits)).collect()
}
