//! Points on the set's boundary, and how many pairs of them lie within each distance.

use std::collections::HashMap;

use glam::{DVec4, IVec4, Vec4};
use rayon::prelude::*;

use super::region::Region;
use crate::algebra::{BATCH, Points, Row};
use crate::support::random::Rng;
use crate::{Field, Progress};

const POINTS: usize = 40_000;
const BATCHES_PER_TASK: usize = 32;
const TASKS_PER_ROUND: u64 = 256;
const MOST_ROUNDS: u64 = 64;

/// Throws short needles at random, and keeps the place where each crosses the boundary. A part of the
/// boundary is crossed as often as its size says, so the points spread evenly over it.
pub(super) fn boundary_points(field: &Field, region: &Region, seed: u32, progress: &Progress) -> Vec<Vec4> {
    let mut points = Vec::new();
    for round in (0..MOST_ROUNDS).take_while(|_| !progress.is_cancelled()) {
        let tasks = (round * TASKS_PER_ROUND..(round + 1) * TASKS_PER_ROUND).into_par_iter();
        let found: Vec<_> = tasks
            .flat_map_iter(|task| sample_boundary(field, region, &mut Rng::new(seed.into(), task), progress))
            .collect();
        progress.advance(found.len().min(POINTS - points.len()) as f64 / POINTS as f64);
        points.extend(found);
        if points.len() >= POINTS {
            break;
        }
    }
    points.truncate(POINTS);
    points
}

fn sample_boundary(field: &Field, region: &Region, random: &mut Rng, progress: &Progress) -> Vec<Vec4> {
    let (axes, length, mut found) = (region.space.min(3), region.longest_side() / 256.0, Vec::new());
    for _ in 0..BATCHES_PER_TASK {
        // A batch shares its w. It seldom gives two points, so they do not gather in layers.
        let w = (region.space == 4).then(|| random.between(region.min.w, region.max.w));
        let moved = w.map(|w| field.at_w(w));
        let mut sampler = moved.as_ref().unwrap_or(field).sampler(progress);
        let mut inside = |point: &dyn Fn(usize) -> DVec4| {
            sampler.contains(Points([0, 1, 2].map(|axis| Row::from_fn(|n| point(n)[axis] as f32)).each_ref()))
        };
        let starts: [_; BATCH] = std::array::from_fn(|_| {
            DVec4::from_array(std::array::from_fn(|axis| {
                if axis < axes { random.between(region.min[axis], region.max[axis]) } else { 0.0 }
            }))
        });
        let needle = length * random.in_ball(axes).normalize();
        let crossing = inside(&|n| starts[n]) ^ inside(&|n| starts[n] + needle);
        for start in (0..BATCH).filter(|n| crossing >> n & 1 == 1).map(|n| starts[n]) {
            let along = inside(&|n| start + needle * n as f64 / (BATCH - 1) as f64);
            let share = (f64::from((along ^ along >> 1).trailing_zeros()) + 0.5) / (BATCH - 1) as f64;
            found.push((start + needle * share.min(1.0)).with_w(w.unwrap_or(0.0)).as_vec4());
        }
    }
    found
}

/// The pairs closer than each of `distances`, which fall. Only neighbouring cells of a grid are searched.
pub(super) fn count_pairs(points: &[Vec4], distances: &[f64], space: usize, progress: &Progress) -> Vec<u64> {
    let cell_of = |point: Vec4| (point / distances[0] as f32).floor().as_ivec4();
    let mut grid = HashMap::<_, Vec<_>>::new();
    points.iter().for_each(|&point| grid.entry(cell_of(point)).or_default().push(point));
    let offset = |n: i32| {
        IVec4::from_array(
            [0, 1, 2, 3].map(|axis| if (axis as usize) < space { n / 3i32.pow(axis) % 3 - 1 } else { 0 }),
        )
    };
    let limits: Vec<_> = distances.iter().map(|&distance| (distance * distance) as f32).collect();
    let count_around = |mut counts: Vec<u64>, &point: &Vec4| {
        let near = (0..3i32.pow(space as u32))
            .filter_map(|n| grid.get(&cell_of(point).saturating_add(offset(n))))
            .flatten();
        for square in near.map(|other| other.distance_squared(point)) {
            let within = counts.iter_mut().zip(&limits).take_while(|&(_, &limit)| square < limit);
            within.for_each(|(count, _)| *count += 1);
        }
        progress.advance(1.0 / points.len() as f64);
        counts
    };
    let blank = || vec![0; distances.len()];
    let counts = (points.par_iter().filter(|_| !progress.is_cancelled()).fold(blank, count_around))
        .reduce(blank, |one, other| one.iter().zip(other).map(|(one, other)| one + other).collect());
    // Each point found itself, and each pair was found from both ends.
    counts.into_iter().map(|count| count.saturating_sub(points.len() as u64) / 2).collect()
}
