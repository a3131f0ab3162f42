//! A hole from each cavity to the open air, where it breaks nothing off.

use std::collections::HashMap;
use std::f32::consts::TAU;
use std::sync::Arc;

use glam::{DAffine3, Vec2, Vec3};
use rayon::prelude::*;

use super::hollow::{Depths, Hollow};
use crate::mesh::analysis::bvh::{Bvh, Side};
use crate::mesh::analysis::pieces::Shells;
use crate::solid::Solid;
use crate::{Bounds, FractalMesh, MeshSettings, Progress, Result};

/// The places in a cavity's wall that are weighed, and how many of them are drilled before it is left solid.
const CANDIDATES: usize = 160;
const ATTEMPTS: usize = 4;

/// A cylinder.
#[derive(Clone, Copy, Debug)]
pub(super) struct Drain {
    /// In the cavity.
    pub(super) start: Vec3,
    pub(super) direction: Vec3,
    pub(super) length: f32,
    pub(super) radius: f32,
}

impl Drain {
    /// It is negative inside, and exact there.
    #[inline]
    pub(super) fn distance(&self, point: Vec3) -> f32 {
        let along = (point - self.start).dot(self.direction);
        let across = point.distance(self.start + along * self.direction) - self.radius;
        across.max(-along).max(along - self.length)
    }

    /// `place` must scale evenly.
    pub(super) fn placed(&self, place: DAffine3) -> Self {
        let (direction, scale) =
            place.transform_vector3(self.direction.into()).as_vec3().normalize_and_length();
        let start = place.transform_point3(self.start.into()).as_vec3();
        Self { start, direction, length: scale * self.length, radius: scale * self.radius }
    }

    /// Whether its axis is clear, from outside to just short of its start, which a restored wall may have passed.
    pub(super) fn is_open_in(&self, mesh: &Bvh<'_>) -> bool {
        let end = self.start + self.length * self.direction;
        mesh.cast(end.into(), (-self.direction).into(), (0.8 * self.length).into(), Side::Outer).is_none()
    }

    /// From `mouth` in a cavity's wall until all of it is in the open, and how long it runs beside the open
    /// air before that. The longer it does, the more it tears away.
    fn through(
        depths: &Depths,
        mouth: Vec3,
        direction: Vec3,
        radius: f32,
        longest: f32,
    ) -> Option<(Self, f32)> {
        let (step, (u, v)) = (depths.samples.lattice.spacing, direction.any_orthonormal_pair());
        let ring = |along: f32, radius: f32| {
            let turns = (0..12).map(move |n| radius * Vec2::from_angle(n as f32 * TAU / 12.0));
            turns.map(move |off| depths.samples.hold(mouth + along * direction + off.x * u + off.y * v))
        };
        let steps = |most: f32| (1..=(most / step) as usize).map(|n| n as f32 * step);
        // It reaches into the cavity, so as to open with its whole width, but not into the far wall.
        let room = steps(2.0 * radius + step).take_while(|&back| depths.at(mouth - back * direction) > 1.0);
        let lift = room.last().unwrap_or(step) / 2.0;
        let is_clear =
            |along| [0.0, 0.5, 1.0].into_iter().all(|share| ring(along, share * radius).all(|holds| !holds));
        let end = steps(longest).find(|&along| is_clear(along) && is_clear(along + radius))? + step;
        let is_exposed = |&along: &f32| ring(along - lift - step, radius + 2.0 * step).any(|holds| !holds);
        let exposed = steps(end + lift).find(is_exposed).map_or(0.0, |along| end + lift - along);
        Some((Self { start: mouth - lift * direction, direction, length: end + lift, radius }, exposed))
    }

    /// The best for a cavity with this `wall` of points and normals, last first. They are low, short and downwards.
    fn choices(depths: &Depths, wall: &mut [(Vec3, Vec3)], radius: f32, longest: f32) -> Vec<Self> {
        wall.sort_by(|one, other| one.0.y.total_cmp(&other.0.y));
        let mut weighed = Vec::new();
        for n in 0..CANDIDATES {
            let (mouth, normal) = wall[wall.len() * n * n / (CANDIDATES * CANDIDATES)];
            for direction in [Vec3::NEG_Y, -normal] {
                if let Some((drain, exposed)) = Self::through(depths, mouth, direction, radius, longest) {
                    let cost = mouth.y + exposed + 0.25 * drain.length + 2.0 * radius * direction.y;
                    weighed.push((cost, drain));
                }
            }
        }
        weighed.sort_by(|one, other| one.0.total_cmp(&other.0));
        let mut choices = Vec::<Self>::new();
        for (_, drain) in weighed {
            if choices.len() < ATTEMPTS
                && choices.iter().all(|it| it.start.distance(drain.start) > 2.0 * radius)
            {
                choices.insert(0, drain);
            }
        }
        choices
    }
}

/// A hollow body as it is meshed.
pub(super) struct Hollowed {
    pub(super) mesh: FractalMesh,
    pub(super) hollow: Hollow,
    pub(super) undrained_cavities: usize,
    /// The splinters that drilling left.
    pub(super) dropped_pieces: usize,
}

impl Hollowed {
    /// `drain` is a diameter. Cavities that are smaller than that, or than the wall is thick, stay solid.
    pub(super) fn new(
        solid: &Solid,
        depths: Depths,
        (wall, drain): (f32, Option<f32>),
        settings: &MeshSettings,
        progress: &Progress,
    ) -> Result<Self> {
        let mesh_with = |hollow: &Hollow| {
            let mesh = FractalMesh::of_solid(&solid.edited(hollow.clone()), settings, &progress.part(0.4));
            mesh.map(|mesh| (Shells::of(&mesh), mesh))
        };
        let least = f64::from(drain.unwrap_or(wall).max(3.0 * depths.samples.lattice.spacing)).powi(3);
        let mut hollow = Hollow { depths: Arc::new(depths), drains: Vec::new() };
        let (mut shells, mesh) = mesh_with(&hollow)?;
        shells.all.retain(|shell| shell.volume > 0.0 || shell.volume < -least);
        let Some(drain) = drain else {
            return Ok(Self { mesh: shells.keep(&mesh), hollow, undrained_cavities: 0, dropped_pieces: 0 });
        };

        let longest = solid.clip.bounds.size().max_element() as f32 / 2.0 + drain;
        shells.all.retain(|shell| shell.volume < 0.0);
        let choose = |mut wall: Vec<_>| Drain::choices(&hollow.depths, &mut wall, drain / 2.0, longest);
        let mut choices: Vec<_> = points_of(&mut shells, &mesh).into_par_iter().map(choose).collect();
        loop {
            hollow.drains = choices.iter().filter_map(|left| left.last().copied()).collect();
            let (mut shells, mesh) = mesh_with(&hollow)?;
            let body = shells.all.drain(..shells.all.len().min(1)).collect();
            shells.all.retain(|shell| shell.volume > 0.0);
            let (mut is_whole, splinters) = (true, points_of(&mut shells, &mesh));
            for points in &splinters {
                let extent = Bounds::around(points.iter().map(|it| it.0.as_dvec3())).unwrap_or_default();
                let gap =
                    |drain: &Drain| points.iter().map(|it| drain.distance(it.0)).fold(f32::MAX, f32::min);
                let gaps = choices.iter_mut().filter_map(|left| Some((gap(left.last()?), left)));
                if extent.size().max_element() > drain.into()
                    && let Some((_, left)) = gaps.min_by(|one, other| one.0.total_cmp(&other.0))
                {
                    left.pop();
                    is_whole = false;
                }
            }
            if is_whole {
                shells.all = body;
                let undrained_cavities = choices.len() - hollow.drains.len();
                return Ok(Self {
                    mesh: shells.keep(&mesh),
                    hollow,
                    undrained_cavities,
                    dropped_pieces: splinters.len(),
                });
            }
        }
    }
}

/// The positions and normals of each of `shells`.
fn points_of(shells: &mut Shells, mesh: &FractalMesh) -> Vec<Vec<(Vec3, Vec3)>> {
    let places: HashMap<_, usize> = shells.all.iter().map(|shell| shell.vertex).zip(0..).collect();
    let mut points = vec![Vec::new(); places.len()];
    for (vertex, (&position, &normal)) in (0..).zip(mesh.positions.iter().zip(&mesh.normals)) {
        if let Some(&place) = places.get(&shells.name_of(vertex)) {
            points[place].push((position.into(), normal.into()));
        }
    }
    points
}
