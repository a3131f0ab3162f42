//! Moving vertices until no triangle passes through another, or has no area.
//!
//! Each vertex at fault tries a few places nearby, and takes the one where the lines of crossing are shortest.

use std::collections::{BTreeMap, BTreeSet};

use glam::Vec3;
use rayon::prelude::*;

use crate::mesh::analysis::bvh::Bvh;
use crate::mesh::analysis::crossings::{box_of, crossing_length};
use crate::mesh::normals::area_vector;
use crate::support::random::Rng;
use crate::{FractalMesh, Progress, Result};

const MOST_ROUNDS: u64 = 40;
/// It gives up after so many rounds that bring no fewer faults than the fewest so far.
const PATIENCE: u32 = 8;
/// The moves that are tried, as shares of the mean length of a vertex's edges.
const STEPS: [f32; 4] = [0.01, 0.05, 0.2, 0.5];
const RANDOM_WAYS: usize = 6;
/// A triangle has no area if it is lower than this share of the largest coordinate, which is a few steps of `f32`.
const LEAST_HEIGHT: f32 = 3e-7;

/// Returns how many triangles are still at fault. The mesh's box stays as it is, and so does what lies in its faces.
pub(crate) fn untangle(mesh: &mut FractalMesh, progress: &Progress) -> Result<usize> {
    let Some(bounds) = mesh.bounds() else { return Ok(0) };
    let (limits, least_height) =
        ((bounds.min.as_vec3(), bounds.max.as_vec3()), LEAST_HEIGHT * bounds.reach() as f32);
    let (mut suspects, mut fewest, mut waited, mut round) = (mesh.triangles().to_vec(), usize::MAX, 0, 0);
    loop {
        let (bvh, positions) = (Bvh::new(mesh), &mesh.positions);
        let faults_of = |&triangle: &[u32; 3]| {
            let mut faulty = Vec::from_iter(is_flat(positions, &triangle, least_height).then_some(triangle));
            bvh.for_each_near(box_of(positions, &triangle), |other| {
                if crossing_length(positions, triangle, other) > 0.0 {
                    faulty.extend([triangle, other]);
                }
            });
            faulty
        };
        let faulty: BTreeSet<_> =
            suspects.par_iter().filter(|_| !progress.is_cancelled()).flat_map_iter(faults_of).collect();
        progress.check()?;
        (fewest, waited) = if faulty.len() < fewest { (faulty.len(), 0) } else { (fewest, waited + 1) };
        if faulty.is_empty() || round == MOST_ROUNDS || waited == PATIENCE {
            return Ok(faulty.len());
        }

        let mut fans: BTreeMap<_, _> =
            faulty.into_iter().flatten().map(|vertex| (vertex, Vec::new())).collect();
        for triangle in mesh.triangles() {
            triangle
                .iter()
                .for_each(|vertex| fans.get_mut(vertex).into_iter().for_each(|fan| fan.push(*triangle)));
        }
        let mut positions = mesh.positions.clone();
        for (&vertex, fan) in &fans {
            progress.check()?;
            let mover = Mover { bvh: &bvh, vertex: vertex as usize, fan, limits, least_height };
            mover.improve(&mut positions, Rng::new(round, vertex.into()));
        }
        (mesh.positions, suspects, round) = (positions, fans.into_values().flatten().collect(), round + 1);
        suspects.sort_unstable();
        suspects.dedup();
    }
}

/// `point` after a `shift` that keeps it within a box, and in any face of that which it lies in.
pub(crate) fn moved_within(point: Vec3, shift: Vec3, (low, high): (Vec3, Vec3)) -> Vec3 {
    Vec3::select(point.cmpeq(low) | point.cmpeq(high), point, point + shift).clamp(low, high)
}

fn is_flat(positions: &[[f32; 3]], triangle: &[u32; 3], least_height: f32) -> bool {
    let (low, high) = box_of(positions, triangle);
    area_vector(positions, triangle).length() <= least_height * (high - low).max_element()
}

struct Mover<'a> {
    /// Of the mesh as the round found it.
    bvh: &'a Bvh<'a>,
    vertex: usize,
    fan: &'a [[u32; 3]],
    limits: (Vec3, Vec3),
    least_height: f32,
}

impl Mover<'_> {
    fn improve(&self, positions: &mut [[f32; 3]], mut rng: Rng) {
        let here = Vec3::from(positions[self.vertex]);
        let ways = || self.fan.iter().flatten().map(|&corner| Vec3::from(positions[corner as usize]) - here);
        let edges = 2.0 * self.fan.len() as f32;
        let (to_the_middle, edge) =
            (ways().sum::<Vec3>() / edges, ways().map(Vec3::length).sum::<f32>() / edges);
        let around =
            ways().fold((here, here), |(low, high), way| (low.min(here + way), high.max(here + way)));
        let normal = self
            .fan
            .iter()
            .map(|it| Vec3::from(area_vector(positions, it)))
            .sum::<Vec3>()
            .normalize_or_zero();
        let mut near = Vec::new();
        self.bvh.for_each_near((around.0 - edge / 2.0, around.1 + edge / 2.0), |other| near.push(other));
        let mut faults_at = |place: Vec3, most: f64| {
            positions[self.vertex] = place.into();
            let mut sum = 0.0;
            for &triangle in self.fan.iter() {
                if sum < most {
                    sum += near.iter().map(|&other| crossing_length(positions, triangle, other)).sum::<f64>();
                    sum += if is_flat(positions, &triangle, self.least_height) { edge.into() } else { 0.0 };
                }
            }
            sum
        };
        let mut best = (faults_at(here, f64::INFINITY), here);
        for step in STEPS {
            let random = [(); RANDOM_WAYS].map(|()| rng.in_ball(3).truncate().as_vec3() * edge);
            for way in [normal * edge, -normal * edge, 2.0 * to_the_middle].into_iter().chain(random) {
                let place = moved_within(here, step * way, self.limits);
                let faults = faults_at(place, best.0);
                best = if faults < best.0 { (faults, place) } else { best };
            }
        }
        positions[self.vertex] = best.1.into();
    }
}
