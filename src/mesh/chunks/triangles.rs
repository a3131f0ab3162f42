//! A chunk's triangles.
//!
//! Most cells are those of marching cubes. One on a seam has the finer samples among its corners, so its faces
//! are polygons. The table's rule holds for those too: on each, the surface cuts off each run of outside corners.

use glam::{DVec3, IVec3, Vec3};
use rustc_hash::FxHashMap;

use super::octree::{CELLS, Seams};
use super::samples::{END, Samples, point_at};
use crate::algebra::{BATCH, Row, Vector, set_bits};
use crate::mesh::extraction::cases::{CASES, Edge, outside_runs};
use crate::solid::{Probe, Ray, Solid};
use crate::{Bounds, FractalMesh};

const BISECTIONS: i32 = 5;
/// A vertex on a cap lies at a multiple of this along its edge, which `f32` holds exactly.
const CAP_STEP: f64 = 1.0 / 4096.0;
/// The corners of cells along an axis, with those beyond the chunk.
const CORNERS: i32 = CELLS + 3;

struct Builder<'a> {
    samples: &'a Samples,
    seams: Seams,
    /// The inside and outside ends of each vertex's edge.
    edges: Vec<[IVec3; 2]>,
    /// One more than the vertex on each whole edge, by its low end and its axis, and the same for half edges.
    numbers: Vec<u32>,
    of_halves: FxHashMap<IVec3, u32>,
    /// The vertices that lie amid a loop of others, and on no edge.
    hubs: Vec<(u32, Vec<u32>)>,
    own: Vec<u32>,
    /// The triangles of the cells round the chunk, which only turn its normals.
    around: Vec<u32>,
}

/// With positions from the low corner of `chunk`.
pub(super) fn triangles(
    solid: &Solid,
    probe: &mut dyn Probe,
    chunk: Bounds,
    samples: &Samples,
    seams: Seams,
) -> FractalMesh {
    let (edges, of_halves, hubs, own, around) = Default::default();
    let numbers = vec![0; 3 * CORNERS.pow(3) as usize];
    let mut builder = Builder { samples, seams, edges, numbers, of_halves, hubs, own, around };
    (-1..=CELLS).for_each(|z| (-1..=CELLS).for_each(|y| builder.add_row(y, z)));
    let Builder { edges, hubs, own, around, .. } = builder;
    if own.is_empty() {
        return FractalMesh::default();
    }
    let mut positions = place(solid, probe, chunk, &edges);
    for (hub, rim) in hubs {
        let sum: Vec3 = rim.iter().map(|&vertex| Vec3::from(positions[vertex as usize])).sum();
        positions[hub as usize] = (sum / rim.len() as f32).into();
    }
    let mut mesh = FractalMesh::of_triangles(positions, [&own[..], &around].concat()).with_triangles(own);
    if solid.surface.needs_traps() {
        let points = mesh.positions.iter().map(|&position| chunk.min + Vec3::from(position).as_dvec3());
        mesh.traps = probe.traps(&points.collect::<Vec<_>>());
    }
    mesh
}

/// The position of the surface on each edge.
fn place(solid: &Solid, probe: &mut dyn Probe, chunk: Bounds, edges: &[[IVec3; 2]]) -> Vec<[f32; 3]> {
    let has_caps =
        !chunk.grown(chunk.size() / 8.0).corners().into_iter().all(|corner| solid.clip.contains(corner));
    let (mut points, mut ways, mut positions) =
        (Vector::default(), Vector::<Row<f64>>::default(), Vec::with_capacity(edges.len()));
    for edges in edges.chunks(BATCH) {
        for (n, &[inside, outside]) in edges.iter().enumerate() {
            let [start, end] = [point_at(chunk, inside.as_dvec3()), point_at(chunk, outside.as_dvec3())];
            points.set(n, start.midpoint(end));
            ways.set(n, end - start);
        }
        for reach in (2..2 + BISECTIONS).map(|round| 0.5f64.powi(round)) {
            let (inside, mut steps) = (probe.batch_inside(&points, edges.len()), [0.0; BATCH]);
            (0..BATCH).for_each(|n| steps[n] = if inside >> n & 1 == 1 { reach } else { -reach });
            for (points, ways) in points.0.iter_mut().zip(&ways.0) {
                (0..BATCH).for_each(|n| points[n] += steps[n] * ways[n]);
            }
        }
        for (n, &[inside, _]) in edges.iter().enumerate() {
            let (found, start, way) = (points.get(n), point_at(chunk, inside.as_dvec3()), ways.get(n));
            let cap = has_caps
                .then(|| share_at_a_cap(solid, start, way))
                .flatten()
                .map(|share| start + share * way);
            let cap = cap.filter(|cap| cap.distance(found) <= way.length() * 0.5f64.powi(BISECTIONS));
            positions.push((cap.unwrap_or(found) - chunk.min).as_vec3().into());
        }
    }
    positions
}

/// Where an edge leaves the bounds or crosses a cut, if it does.
fn share_at_a_cap(solid: &Solid, origin: DVec3, way: DVec3) -> Option<f64> {
    if solid.clip.contains(origin + way) {
        return None;
    }
    let (direction, length) = way.normalize_and_length();
    let ray = Ray { origin, direction, length, footprint: 0.0, spread: 0.0, is_secondary: false };
    let share = solid.clip.span(&ray).map_or(0.0, |span| span.to / length);
    Some(((share / CAP_STEP).floor() * CAP_STEP).clamp(CAP_STEP, 1.0 - CAP_STEP))
}

impl Builder<'_> {
    fn add_row(&mut self, y: i32, z: i32) {
        let rows = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(up, on)| self.samples.row(y + up, z + on));
        let (any, all) = (rows[0] | rows[1] | rows[2] | rows[3], rows[0] & rows[1] & rows[2] & rows[3]);
        let mixed = (any | any >> 1) & !(all & all >> 1) & ((1 << (CELLS + 2)) - 1);
        let (is_own, on_seams) = (|index: i32| (0..CELLS).contains(&index), self.cells_on_seams(y, z));
        for bit in set_bits(mixed | on_seams) {
            let low = 2 * IVec3::new(bit as i32 - 1, y, z);
            if on_seams >> bit & 1 == 1 {
                self.add_seam_cell(low);
                continue;
            }
            let case = rows.iter().rev().fold(0, |case, row| case << 2 | row >> bit & 3);
            for &Edge { end, axis } in CASES[case as usize].triangles().as_flattened() {
                let end = low + 2 * IVec3::new((end & 1).into(), (end >> 1 & 1).into(), (end >> 2).into());
                let vertex = self.vertex(end - 2 * IVec3::AXES[usize::from(axis)], end);
                let is_own = is_own(low.x / 2) && is_own(y) && is_own(z);
                if is_own { &mut self.own } else { &mut self.around }.push(vertex);
            }
        }
    }

    /// As bits, from cell −1 on.
    fn cells_on_seams(&self, y: i32, z: i32) -> u64 {
        if self.seams == Seams::default() {
            return 0;
        }
        let (end, is_own) =
            (|index| i32::from(index == CELLS - 1) - i32::from(index == 0), |it| (0..CELLS).contains(it));
        let has = |x| {
            [(0, 0), (end(y), 0), (0, end(z)), (end(y), end(z))]
                .iter()
                .any(|&(y, z)| self.seams.has([x, y, z].into()))
        };
        match is_own(&y) && is_own(&z) {
            false => 0,
            true if has(0) => ((1 << CELLS) - 1) << 1,
            true => u64::from(has(-1)) << 1 | u64::from(has(1)) << CELLS,
        }
    }

    /// On the edge between two places.
    #[inline(always)]
    fn vertex(&mut self, one: IVec3, other: IVec3) -> u32 {
        let (low, way) = (one.min(other), (one - other).abs());
        let number = if way.element_sum() == 2 {
            let corner = ((low >> 1i32) + 1).dot(IVec3::new(1, CORNERS, CORNERS * CORNERS));
            &mut self.numbers[(3 * corner + way.y / 2 + way.z) as usize]
        } else {
            self.of_halves.entry(one + other).or_default()
        };
        if *number == 0 {
            self.edges.push(if self.samples.is_inside(one) { [one, other] } else { [other, one] });
            *number = self.edges.len() as u32;
        }
        *number - 1
    }

    /// Whether a finer chunk has a sample in the `middle` of an edge or a face.
    #[inline]
    fn is_sampled(&self, middle: IVec3) -> bool {
        let way = middle.map(|place| i32::from(place == END) - i32::from(place == 0));
        self.seams.has(way)
            || self.seams.has(way * IVec3::X)
            || self.seams.has(way * IVec3::Y)
            || self.seams.has(way * IVec3::Z)
    }

    fn add_seam_cell(&mut self, low: IVec3) {
        // Most are far from the surface, which a look at their corners' sides tells.
        let (side, mut cuts) = (self.samples.is_inside(low), Vec::new());
        let is_alike = |place: IVec3| {
            let is_a_corner = (place.x | place.y | place.z) & 1 == 0;
            !(is_a_corner || self.is_sampled(place)) || self.samples.is_inside(place) == side
        };
        if (0..3).all(|z| (0..3).all(|y| (0..3).all(|x| is_alike(low + IVec3::new(x, y, z))))) {
            return;
        }
        for (axis, is_high) in (0..3).flat_map(|axis| [(axis, false), (axis, true)]) {
            let (u, v) = (IVec3::AXES[(axis + 1) % 3], IVec3::AXES[(axis + 2) % 3]);
            // Counter-clockwise seen from outside the cell.
            let (first, u, v) = if is_high { (low + 2 * IVec3::AXES[axis], u, v) } else { (low, v, u) };
            if self.is_sampled(first + u + v) {
                for corner in [first, first + u, first + v, first + u + v] {
                    self.cut(&[corner, corner + u, corner + u + v, corner + v], &mut cuts);
                }
            } else {
                let ring = [(0, 0), (1, 0), (2, 0), (2, 1), (2, 2), (1, 2), (0, 2), (0, 1)]
                    .map(|(a, b)| first + a * u + b * v);
                let ring: Vec<_> =
                    (0..8).filter(|n| n % 2 == 0 || self.is_sampled(ring[*n])).map(|n| ring[n]).collect();
                self.cut(&ring, &mut cuts);
            }
        }
        while let Some((first, mut next)) = cuts.pop() {
            let mut rim = vec![first];
            while let Some(cut) = cuts.iter().position(|&(from, _)| from == next) {
                rim.push(next);
                next = cuts.swap_remove(cut).1;
            }
            self.fill(rim);
        }
    }

    fn cut(&mut self, ring: &[IVec3], cuts: &mut Vec<(u32, u32)>) {
        let samples = self.samples;
        for [from, to] in outside_runs(ring, |place| samples.is_inside(place)) {
            cuts.push((self.vertex(from[0], from[1]), self.vertex(to[0], to[1])));
        }
    }

    /// A fan round a new vertex has no inner side that a neighbour could have too.
    fn fill(&mut self, rim: Vec<u32>) {
        if rim.len() <= 3 {
            return self.own.extend(rim.first_chunk::<3>().into_iter().flatten());
        }
        let hub = self.edges.len() as u32;
        self.edges.push(self.edges[rim[0] as usize]);
        self.own.extend((0..rim.len()).flat_map(|n| [hub, rim[n], rim[(n + 1) % rim.len()]]));
        self.hubs.push((hub, rim));
    }
}
