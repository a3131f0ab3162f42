//! What is added to a fractal and taken from it: a foot, cavities and drains.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::voxels::Voxels;
use crate::algebra::{BATCH, Points};
use crate::mesh::extraction::lattice::Lattice;
use crate::solid::{Edit, Solid};
use crate::{Progress, Result};

/// What a voxel is.
const AIR: u8 = 0;
const SOLID: u8 = 1;
const OUTSIDE: u8 = 2;
const COUNTED: u8 = 3;
const BODY: u8 = 4;
const DEEP: u8 = 5;
const CAVITY: u8 = 6;
const VOID: u8 = 7;

/// An upright elliptical disc.
#[derive(Clone, Copy)]
pub(super) struct Foot {
    pub(super) center: Vec2,
    pub(super) radii: Vec2,
    pub(super) top: f32,
}

/// An upright hole, from a cavity down to the open air.
struct Drain {
    top: Vec3,
    bottom: f32,
    radius: f32,
}

pub(super) struct Hollow {
    kinds: Voxels<u8>,
    squared_depths: Voxels<u16>,
    /// In cells, from the middle of an outside cell.
    wall: f32,
    drains: Vec<Drain>,
    pub(super) cavities: usize,
}

/// The bits of the points for which `is_inside`, which is also told whether each was.
fn point_by_point(points: Points<'_>, inside: u64, is_inside: impl Fn(Vec3, bool) -> bool) -> u64 {
    (0..BATCH)
        .map(|n| u64::from(is_inside(points.0.map(|row| row[n]).into(), inside >> n & 1 == 1)) << n)
        .sum()
}

impl Edit for Foot {
    fn apply(&self, points: Points<'_>, inside: u64) -> u64 {
        point_by_point(points, inside, |point, was_inside| {
            was_inside
                || point.y <= self.top && ((point.xz() - self.center) / self.radii).length_squared() <= 1.0
        })
    }
}

impl Edit for Hollow {
    fn apply(&self, points: Points<'_>, inside: u64) -> u64 {
        point_by_point(points, inside, |point, was_inside| self.leaves(point, was_inside))
    }
}

impl Hollow {
    /// `wall` and the diameter `drain` are in the solid's units.
    pub(super) fn new(
        solid: &Solid,
        lattice: &Lattice,
        wall: f32,
        drain: Option<f32>,
        progress: &Progress,
    ) -> Result<Self> {
        let mut kinds = Voxels::sample(solid, lattice, progress)?;
        kinds.flood(0, OUTSIDE, |_| {});
        kinds.cells.iter_mut().filter(|kind| **kind == AIR).for_each(|kind| *kind = SOLID);
        let mut pieces = Vec::new();
        for cell in 0..kinds.cells.len() {
            if kinds.cells[cell] == SOLID {
                let mut size = 0;
                kinds.flood(cell, COUNTED, |_| size += 1);
                pieces.push((size, cell));
            }
        }
        pieces.iter().max().into_iter().for_each(|&(_, cell)| kinds.flood(cell, BODY, |_| {}));
        progress.check()?;

        // The surface may lie anywhere up to the middle of the first outside cell.
        let wall = wall / lattice.spacing + 0.5;
        let squared_depths =
            kinds.squared_depths(|kind| kind != BODY, (wall + 3.0).min(180.0) as u16, progress)?;
        for (kind, &depth) in kinds.cells.iter_mut().zip(&squared_depths.cells) {
            *kind = if f32::from(depth) > wall * wall { DEEP } else { *kind };
        }
        let mut hollow = Self { kinds, squared_depths, wall, drains: Vec::new(), cavities: 0 };
        for cell in 0..hollow.kinds.cells.len() {
            if hollow.kinds.cells[cell] == DEEP {
                hollow.open(cell, drain);
                progress.check()?;
            }
        }
        Ok(hollow)
    }

    /// Makes the deep region around `start` a cavity, unless it would hold less than its drain.
    fn open(&mut self, start: usize, drain: Option<f32>) {
        let ([_, up, _], spacing) = (self.kinds.strides(), self.kinds.spacing);
        let (mut size, mut lowest, depths) = (0.0, (f32::MAX, start), &self.squared_depths);
        self.kinds.flood(start, CAVITY, |cell| {
            size += 1.0;
            let height = depths.place(cell).y;
            lowest = if height < lowest.0 { (height, cell) } else { lowest };
        });
        if size < drain.map_or(self.wall, |drain| drain / spacing).max(3.0).powi(3) {
            return self.kinds.flood(start, VOID, |_| {});
        }
        self.cavities += 1;
        let Some(drain) = drain else { return };
        // Down through any cavity below, to the open air.
        let exit = (0..).map(|steps| lowest.1 - steps * up).find(|&cell| self.kinds.cells[cell] == OUTSIDE);
        let bottom = exit.map_or(f32::MIN, |cell| self.kinds.place(cell).y) - drain / 2.0;
        self.drains.push(Drain {
            top: self.kinds.place(lowest.1) + Vec3::Y * spacing,
            bottom,
            radius: drain / 2.0,
        });
    }

    /// Whether `point` is beside a cavity.
    pub(super) fn lines_a_cavity(&self, point: Vec3) -> bool {
        self.kinds.around(point).any(|(kind, _)| kind == CAVITY)
    }

    /// Whether there is material at `point`, given whether there would be without hollowing.
    fn leaves(&self, point: Vec3, is_solid: bool) -> bool {
        let in_drain = |drain: &Drain| {
            (drain.bottom..=drain.top.y).contains(&point.y)
                && point.xz().distance_squared(drain.top.xz()) < drain.radius * drain.radius
        };
        let (mut is_enclosed, mut is_by_cavity) = (true, false);
        for (kind, weight) in self.kinds.around(point) {
            is_enclosed &= kind >= BODY || weight < 1e-3;
            is_by_cavity |= kind == CAVITY && weight >= 1e-3;
        }
        let depth = || {
            self.squared_depths
                .around(point)
                .map(|(square, weight)| f32::from(square).sqrt() * weight)
                .sum::<f32>()
        };
        (is_solid || is_enclosed)
            && !(is_by_cavity && depth() > self.wall)
            && !self.drains.iter().any(in_drain)
    }
}
