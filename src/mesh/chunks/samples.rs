//! Which points of a chunk are inside. Places are counted in half cells from its low corner.

use glam::{DVec3, IVec3};

use super::octree::{CELLS, Seams, cube};
use crate::Bounds;
use crate::algebra::{BATCH, Row, Vector};
use crate::solid::Probe;

/// The place of a chunk's high corner.
pub(super) const END: i32 = 2 * CELLS;
/// Samples along an axis. They reach a cell beyond the chunk for its normals, and fill whole batches.
const SIDE: usize = CELLS as usize + 4;
const BLOCK: i32 = 4;

pub(super) struct Samples {
    /// Bits along x, by z and then y.
    corners: [[u64; SIDE]; SIDE],
    /// The same for the finer samples along its seams.
    seams: Vec<u64>,
    /// The side that all of its corners are on, if there is one.
    pub(super) side: Option<bool>,
    /// Whether all of its samples are on one side.
    pub(super) is_blank: bool,
}

/// The point at a place of `chunk`.
#[inline]
pub(super) fn point_at(chunk: Bounds, place: DVec3) -> DVec3 {
    chunk.min + place * (chunk.size().x / f64::from(END))
}

impl Samples {
    /// `side` is that of all its corners, if that is known.
    pub(super) fn new(probe: &mut dyn Probe, chunk: Bounds, seams: Seams, side: Option<bool>) -> Self {
        const FULL: u64 = (1 << SIDE) - 1;
        let mut corners = [[if side == Some(true) { FULL } else { 0 }; SIDE]; SIDE];
        let diagonal: [_; SIDE] =
            std::array::from_fn(|n| point_at(chunk, DVec3::splat(2.0 * n as f64 - 2.0)));
        let mut points = Vector::default();
        for block in cube(0, SIDE as i32 / BLOCK).filter(|_| side.is_none()) {
            // Most blocks differ from the last in x alone.
            for axis in 0..1 + usize::from(block.x == 0) * 2 {
                let (row, four): (&mut Row<f64>, _) =
                    (&mut points.0[axis], &diagonal[(BLOCK * block[axis]) as usize..][..4]);
                (0..BATCH).for_each(|n| row[n] = four[n >> (2 * axis) & 3][axis]);
            }
            let (inside, [x, y, z]) = (probe.batch_inside(&points, BATCH), (BLOCK * block).to_array());
            for row in 0..BLOCK * BLOCK {
                corners[(z + row / BLOCK) as usize][(y + row % BLOCK) as usize] |=
                    (inside >> (BLOCK * row) & 15) << x;
            }
        }
        let is_all =
            |&is_inside: &bool| corners.as_flattened().iter().all(|&row| row == u64::from(is_inside) * FULL);
        let side = [false, true].into_iter().find(is_all);
        let mut samples = Self { corners, seams: Vec::new(), side, is_blank: side.is_some() };
        seams.ways().for_each(|way| samples.add_seam(probe, chunk, seams, way));
        samples
    }

    /// Along the face or the edge that lies this `way`.
    fn add_seam(&mut self, probe: &mut dyn Probe, chunk: Bounds, seams: Seams, way: IVec3) {
        if IVec3::AXES.iter().any(|&axis| axis * way != way && seams.has(axis * way)) {
            return;
        }
        let range = |axis: usize| if way[axis] > 0 { END } else { 0 }..=if way[axis] < 0 { 0 } else { END };
        let mut places = Vec::with_capacity((END as usize + 1).pow(2));
        for (y, z) in range(2).flat_map(|z| range(1).map(move |y| (y, z))) {
            places.extend(range(0).filter(|x| (x | y | z) & 1 == 1).map(|x| IVec3::new(x, y, z)));
        }
        let points: Vec<_> = places.iter().map(|place| point_at(chunk, place.as_dvec3())).collect();
        self.seams.resize((END as usize + 1).pow(2), 0);
        for (place, is_inside) in places.into_iter().zip(probe.are_inside(&points)) {
            self.seams[(place.z * (END + 1) + place.y) as usize] |= u64::from(is_inside) << place.x;
            self.is_blank &= self.side == Some(is_inside);
        }
    }

    #[inline]
    pub(super) fn is_inside(&self, IVec3 { x, y, z }: IVec3) -> bool {
        match (x | y | z) & 1 {
            0 => self.row(y / 2, z / 2) >> (x / 2 + 1) & 1 == 1,
            _ => self.seams[(z * (END + 1) + y) as usize] >> x & 1 == 1,
        }
    }

    /// The corners along x, from −1 on. Here y and z are in whole cells.
    #[inline]
    pub(super) fn row(&self, y: i32, z: i32) -> u64 {
        self.corners[(z + 1) as usize][(y + 1) as usize]
    }
}
