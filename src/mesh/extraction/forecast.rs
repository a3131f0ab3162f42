//! Counting triangles in a few scattered tiles, so that a hopeless job is refused at once and not when
//! half of it is done.

use glam::{DVec3, IVec3};
use rayon::prelude::*;

use super::cases::CASES;
use super::lattice::Lattice;
use crate::algebra::{BATCH, Points, Row, TILE};
use crate::mesh::analysis::validation::too_many_triangles;
use crate::solid::{Solid, SolidSampler};
use crate::{Progress, Result};

/// Probes are doubled from the one count to the other, until the answer is clear.
const FEWEST_PROBES: u32 = 1 << 12;
const MOST_PROBES: u32 = 1 << 18;
const PROBES_PER_TASK: u32 = 1 << 8;

/// A lattice with fewer samples than this is counted exactly in little more time.
const MANY_SAMPLES: usize = 8 * 2 * BATCH * MOST_PROBES as usize;

/// How many standard errors make an answer clear.
const CERTAINTY: f64 = 4.0;

/// Multiples of this fill the unit cube evenly: powers of 1/x, where x⁴ = x + 1.
const STRIDE: DVec3 = DVec3::new(0.819_172_513_396_164_4, 0.671_043_606_703_789_2, 0.549_700_477_901_970_3);

/// The cubes along a side of a tile.
const CUBES: usize = TILE - 1;

/// A mesh within the forecast's error of the limit passes, and is left to the exact count.
pub(crate) fn refuse_if_too_large(
    solid: &Solid,
    lattice: &Lattice,
    most_triangles: usize,
    progress: &Progress,
) -> Result<()> {
    if lattice.counts.iter().fold(1, |all, &count| count.saturating_mul(all)) < MANY_SAMPLES {
        return Ok(());
    }
    // Probes reach past the lattice, so that each cube is as likely to be in one as any other.
    let overhang = DVec3::new(CUBES as f64, CUBES as f64, 1.0);
    let room = DVec3::from(lattice.counts.map(|count| count as f64)) + overhang;
    let most_per_probe = most_triangles as f64 * (CUBES * CUBES) as f64 / room.element_product();
    let task = |task: u32| {
        let mut sampler = solid.sampler(progress);
        let probes = (task * PROBES_PER_TASK..).take(PROBES_PER_TASK as usize);
        let counts = probes.take_while(|_| !progress.is_cancelled()).map(|probe| {
            let corner = ((0.5 + f64::from(probe) * STRIDE).fract() * room - overhang).floor().as_ivec3();
            triangles_between(
                [corner, corner + IVec3::Z].map(|corner| tile_at(corner, &mut sampler, lattice)),
            )
        });
        counts.fold((0, 0), |(sum, squares), count| (sum + count, squares + count * count))
    };
    let (mut probes, mut totals) = (0, (0, 0));
    let add = |one: (u64, u64), other: (u64, u64)| (one.0 + other.0, one.1 + other.1);
    while probes < MOST_PROBES {
        let first = probes;
        probes = (2 * first).max(FEWEST_PROBES);
        let tasks = (first / PROBES_PER_TASK..probes / PROBES_PER_TASK).into_par_iter();
        totals = add(totals, tasks.map(task).reduce(|| (0, 0), add));
        progress.check()?;
        let [mean, mean_square] = [totals.0, totals.1].map(|total| total as f64 / f64::from(probes));
        let doubt = CERTAINTY * ((mean_square - mean * mean).max(0.0) / f64::from(probes)).sqrt();
        if mean - doubt > most_per_probe {
            return Err(too_many_triangles(most_triangles));
        }
        if mean + doubt < most_per_probe {
            break;
        }
    }
    Ok(())
}

/// The samples that are inside, row by row from `corner`.
fn tile_at(corner: IVec3, sampler: &mut SolidSampler<'_>, lattice: &Lattice) -> u64 {
    let index = |n: usize| corner + IVec3::new((n % TILE) as i32, (n / TILE) as i32, 0);
    let counts = IVec3::from(lattice.counts.map(|count| count as i32));
    let exists = |n| index(n).cmpge(IVec3::ZERO).all() && index(n).cmplt(counts).all();
    let rows = [0, 1, 2].map(|axis| Row::from_fn(|n| lattice.coordinate(axis, index(n)[axis])));
    sampler.contains(Points(rows.each_ref()), (0..BATCH).map(|n| u64::from(exists(n)) << n).sum())
}

fn triangles_between([below, above]: [u64; 2]) -> u64 {
    if below | above == 0 || below & above == u64::MAX {
        return 0;
    }
    let cubes = (0..CUBES * CUBES).map(|cube| {
        let first = cube / CUBES * TILE + cube % CUBES;
        let square = |tile: u64| (tile >> first & 3) | (tile >> (first + TILE) & 3) << 2;
        CASES[(square(below) | square(above) << 4) as usize].triangles().len() as u64
    });
    cubes.sum()
}
