//! A point cloud, by inverse iteration.

use std::collections::HashSet;

use glam::DVec3;
use rayon::prelude::*;

use super::editing::pick;
use super::{FractalMesh, MeshSettings};
use crate::field::Inverter;
use crate::settings::{Value, settings};
use crate::solid::Solid;
use crate::support::random::Rng;
use crate::{Bounds, Field, Progress, Result, Surface};

const ORBITS_PER_TASK: usize = 4096;
const TASKS_PER_ROUND: usize = 16;
/// The search ends after this many orbits for each point that was asked for.
const TRIES_PER_POINT: usize = 40;

settings! {
    /// The settings of a point cloud by inverse iteration.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct CloudSettings: Reflect {
        /// The most points of a cloud. There are fewer where orbits crowd into a small part of the set.
        pub points: u32 = 60_000, in 1..=2_000_000
            => called("the number of points"), flag("points N"), slider(1e3..=5e5);
        /// Equal seeds give equal clouds.
        pub seed: u32 = 0 => flag("seed N");
    }
}

impl CloudSettings {
    /// About how far apart the points lie in `bounds`.
    pub(crate) fn spacing(&self, bounds: Bounds) -> f64 {
        1.2 * bounds.size().max_element() / f64::from(self.points.max(400)).sqrt()
    }
}

impl FractalMesh {
    /// Vertices on the surface of `field`, with no triangles.
    ///
    /// # Errors
    /// Unless the field is sculpted or a complex or quaternion Julia set of z² + c, or if `progress` is cancelled.
    pub fn cloud(
        field: &Field,
        surface: &Surface,
        settings: &CloudSettings,
        progress: &Progress,
    ) -> Result<Self> {
        Self::cloud_of(&Solid::new(field.clone(), surface)?, settings, progress)
    }

    pub(crate) fn cloud_of(solid: &Solid, settings: &CloudSettings, progress: &Progress) -> Result<Self> {
        settings.validate()?;
        let (wanted, spacing) = (settings.points as usize, settings.spacing(solid.clip.bounds));
        if !solid.in_cells_of(spacing).is_plain() {
            return Self::some_vertices(solid, settings, progress);
        }
        let inverter = Inverter::new(&solid.field)?;
        let rounds = (wanted * TRIES_PER_POINT).div_ceil(ORBITS_PER_TASK * TASKS_PER_ROUND);
        let (mut cloud, mut occupied) = (Self::default(), HashSet::new());
        for round in (0..rounds).take_while(|_| !progress.is_cancelled()) {
            let found: Vec<Vec<_>> = (round * TASKS_PER_ROUND..(round + 1) * TASKS_PER_ROUND)
                .into_par_iter()
                .map(|task| {
                    let mut random = Rng::new(settings.seed.into(), task as u64);
                    // One point to a cell, or nearly all would fall on the set's most exposed tips.
                    let in_cell = |point: DVec3| ((point / spacing).floor().as_ivec3(), point);
                    (0..ORBITS_PER_TASK)
                        .filter_map(|_| inverter.point(&mut random))
                        .filter(|&point| solid.clip.contains(point))
                        .map(in_cell)
                        .filter(|(cell, _)| !occupied.contains(cell))
                        .collect()
                })
                .collect();
            let fresh = found.into_iter().flatten().filter(|&(cell, _)| occupied.insert(cell));
            cloud.positions.extend(
                fresh.take(wanted - cloud.positions.len()).map(|(_, point)| point.as_vec3().to_array()),
            );
            progress.advance(1.0 / rounds as f64);
            if cloud.positions.len() == wanted {
                break;
            }
        }
        let outward = |&point: &[f32; 3]| glam::Vec3::from(point).normalize_or(glam::Vec3::Y).into();
        cloud.normals = cloud.positions.iter().map(outward).collect();
        cloud.apply_surface(solid, progress);
        progress.check().map(|()| cloud)
    }

    /// No orbit leads to a surface that is sculpted or lies off the set, so its points come from a mesh.
    fn some_vertices(solid: &Solid, settings: &CloudSettings, progress: &Progress) -> Result<Self> {
        let cells = solid.clip.bounds.size().max_element() / settings.spacing(solid.clip.bounds);
        let mesh = Self::of_solid(solid, &MeshSettings::new(cells as u32), progress)?;
        let (mut random, mut chosen) =
            (Rng::new(settings.seed.into(), 0), Vec::from_iter(0..mesh.positions.len() as u32));
        chosen.sort_by_cached_key(|_| random.bits());
        chosen.truncate(settings.points as usize);
        let (positions, normals) = (pick(&mesh.positions, &chosen), pick(&mesh.normals, &chosen));
        Ok(Self { positions, normals, traps: pick(&mesh.traps, &chosen), ..Self::default() })
    }
}
