//! The walls between cavities and the outside, on a finished mesh.

use glam::{DAffine3, Vec3};
use rayon::prelude::*;

use super::drains::Drain;
use super::hollow::Hollow;
use crate::FractalMesh;
use crate::mesh::analysis::bvh::Bvh;
use crate::mesh::simplify::untangling::moved_within;

/// A triangle is measured at so many points to a wall's thickness, which is then right to about 1%.
const POINTS_TO_A_WALL: f32 = 3.0;
const MOST_ROUNDS: usize = 32;
/// In the first few, only the inner side moves.
const INNER_ROUNDS: usize = 4;
/// The corners of a triangle each move for the same point, and together would move it too far.
const DAMPING: f32 = 0.5;

/// The triangles on the two sides of the walls. Those of drains are on neither.
pub(super) struct Walls {
    inner: Vec<[u32; 3]>,
    outer: Vec<[u32; 3]>,
    /// In millimetres. Within a wall's thickness of these, there is no wall to measure.
    pub(super) drains: Vec<Drain>,
}

impl Walls {
    /// `mesh` is in the solid's own space.
    pub(super) fn of(mesh: &FractalMesh, hollow: &Hollow, to_millimetres: DAffine3) -> Self {
        let is_deep = |&position: &[f32; 3]| {
            let (point, cell) = (position.into(), hollow.depths.samples.lattice.spacing);
            hollow
                .drains
                .iter()
                .all(|drain| drain.distance(point) > cell / 2.0)
                .then(|| hollow.depths.at(point) > 0.5)
        };
        let are_deep: Vec<_> = mesh.positions.par_iter().map(is_deep).collect();
        let [inner, outer] = [true, false].map(|deep| {
            let count = |it: &[u32; 3], deep| {
                it.iter().filter(|&&vertex| are_deep[vertex as usize] == Some(deep)).count()
            };
            mesh.triangles()
                .iter()
                .filter(|it| count(it, deep) >= 2 && count(it, !deep) == 0)
                .copied()
                .collect()
        });
        Self {
            inner,
            outer,
            drains: hollow.drains.iter().map(|drain| drain.placed(to_millimetres)).collect(),
        }
    }

    /// For walls that are meant to be about `wall` thick. `None` if there is no cavity.
    pub(super) fn thinnest(&self, mesh: &FractalMesh, wall: f32) -> Option<f32> {
        let outer = self.outside_of(mesh);
        let outer = Bvh::new(&outer);
        let thinnest_of = |triangles: &[[u32; 3]]| {
            let mut least = f32::INFINITY;
            self.for_each_point(mesh, triangles, wall, |_, _, point| {
                least = outer.closest(point, least).map_or(least, |(closest, _)| closest.distance(point));
            });
            least
        };
        self.inner.par_chunks(1 << 12).map(thinnest_of).min_by(f32::total_cmp)
    }

    /// Moves the two sides apart wherever they are nearer than `wall`. The mesh's box stays as it is.
    pub(super) fn restore(&self, mesh: &mut FractalMesh, wall: f32) {
        let Some(bounds) = mesh.bounds() else { return };
        let (low, high, mut suspects) = (bounds.min.as_vec3(), bounds.max.as_vec3(), self.inner.clone());
        for round in 0..MOST_ROUNDS {
            let outer = self.outside_of(mesh);
            let outer = Bvh::new(&outer);
            let needs = suspects.par_chunks(1 << 8).flat_map_iter(|triangles| {
                let mut needs = Vec::new();
                self.for_each_point(mesh, triangles, wall, |triangle, weights, point| {
                    let Some((closest, outside)) = outer.closest(point, 1.005 * wall) else { return };
                    let (away, distance) = (point - closest).normalize_and_length();
                    let shift = away * ((wall - distance) * DAMPING + 0.015 * wall);
                    let shares = (weights / weights.length_squared()).to_array();
                    needs.extend(triangle.into_iter().zip(shares.map(|share| share * shift)));
                    // A narrow cavity has no room to give.
                    needs.extend(
                        outside.map(|vertex| (vertex, -shift)).into_iter().filter(|_| round >= INNER_ROUNDS),
                    );
                });
                needs
            });
            let mut shifts = vec![Vec3::ZERO; mesh.positions.len()];
            for (vertex, need) in needs.collect::<Vec<_>>() {
                // What other needs have already moved it counts towards this one.
                let (shift, (way, length)) = (&mut shifts[vertex as usize], need.normalize_and_length());
                *shift += way * (length - shift.dot(way)).clamp(0.0, length);
            }
            for (position, &shift) in mesh.positions.iter_mut().zip(&shifts) {
                *position = moved_within((*position).into(), shift, (low, high)).into();
            }
            suspects.clone_from(&self.inner);
            suspects.retain(|triangle| triangle.iter().any(|&vertex| shifts[vertex as usize] != Vec3::ZERO));
            if suspects.is_empty() {
                break;
            }
        }
    }

    fn outside_of(&self, mesh: &FractalMesh) -> FractalMesh {
        FractalMesh {
            positions: mesh.positions.clone(),
            indices: self.outer.concat(),
            ..FractalMesh::default()
        }
    }

    /// Visits points all over `triangles`, each with its triangle and its weights in that.
    fn for_each_point(
        &self,
        mesh: &FractalMesh,
        triangles: &[[u32; 3]],
        wall: f32,
        mut visit: impl FnMut([u32; 3], Vec3, Vec3),
    ) {
        let mut visit = |triangle, weights, point| {
            if self.drains.iter().all(|drain| drain.distance(point) > wall) {
                visit(triangle, weights, point);
            }
        };
        let (mut seen, mut parts) = (rustc_hash::FxHashSet::default(), Vec::new());
        for &triangle in triangles {
            let [a, b, c] = mesh.corners(triangle);
            let at = |weights: Vec3| weights.x * a + weights.y * b + weights.z * c;
            for (_, weights) in
                triangle.into_iter().zip(Vec3::AXES).filter(|(vertex, _)| seen.insert(*vertex))
            {
                visit(triangle, weights, at(weights));
            }
            parts.push(Vec3::AXES);
            while let Some([p, q, r]) = parts.pop() {
                let length = |[from, to, _]: &[Vec3; 3]| at(from - to).length();
                let turns = [[p, q, r], [q, r, p], [r, p, q]].into_iter();
                let longest = turns.max_by(|one, other| length(one).total_cmp(&length(other)));
                if let Some([p, q, r]) = longest.filter(|it| length(it) > wall / POINTS_TO_A_WALL) {
                    let middle = p.midpoint(q);
                    visit(triangle, middle, at(middle));
                    parts.extend([[p, middle, r], [middle, q, r]]);
                }
            }
        }
    }
}
