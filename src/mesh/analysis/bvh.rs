//! Finding the triangles along a ray or near a place, through a hierarchy of boxes.

use std::f64::consts::GOLDEN_RATIO;

use glam::{DVec3, Vec3, Vec3A};
use obvhs::aabb::Aabb;
use obvhs::bvh2::Bvh2;
use obvhs::bvh2::node::Bvh2Node;
use obvhs::ploc::{PlocBuilder, PlocSearchDistance, SortPrecision};
use obvhs::ray::{Ray, RayHit};

use crate::FractalMesh;
use crate::mesh::layers::corners;

/// The most triangles in a leaf.
const LEAF: usize = 4;
/// Of the mesh's diagonal. It covers rounding, which would otherwise lose rays along a box's face.
const SLACK: f64 = 1e-6;

pub(crate) struct Bvh<'a> {
    pub(crate) mesh: &'a FractalMesh,
    /// The builder keeps their order.
    leaves: Vec<&'a [[u32; 3]]>,
    /// Its boxes are measured from `center`, so that they are as exact wherever the mesh lies.
    tree: Bvh2,
    center: DVec3,
    diagonal: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossing {
    pub(crate) distance: f64,
    pub(crate) triangle: [u32; 3],
    /// Of the three corners.
    pub(crate) weights: Vec3,
}

/// The side of a triangle that a ray can meet.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Side {
    Outer,
    Inner,
}

impl<'a> Bvh<'a> {
    pub(crate) fn new(mesh: &'a FractalMesh) -> Self {
        let (center, size) = mesh.bounds().map(|bounds| (bounds.center(), bounds.size())).unwrap_or_default();
        let (center, diagonal) = (center.as_vec3a(), size.length());
        // Neighbours share a leaf, which saves most of the time and memory of building.
        let runs = mesh.triangles().chunk_by(|&one, &next| {
            let next = mesh.corners(next);
            mesh.corners(one).iter().any(|corner| next.contains(corner))
        });
        let leaves: Vec<_> = runs.flat_map(|run| run.chunks(LEAF)).collect();
        let enclose = |(index, leaf): (u32, &&[[u32; 3]])| {
            let corners = leaf.iter().flat_map(|&triangle| mesh.corners(triangle));
            let tight = corners.fold(Aabb::empty(), |mut aabb, corner| *aabb.extend(corner.into()));
            // Uneven, as the builder takes quadratic time over a row of equal boxes.
            let slack = (SLACK * diagonal * (1.0 + (f64::from(index) * GOLDEN_RATIO).fract())) as f32;
            Aabb::new(tight.min - center - slack, tight.max - center + slack)
        };
        let boxes: Vec<_> = (0..).zip(&leaves).map(enclose).collect();
        let (indices, search) = ((0..boxes.len() as u32).collect(), PlocSearchDistance::VeryLow);
        let mut tree = PlocBuilder::new().build(search, &boxes, indices, SortPrecision::U64, 0);
        tree.reorder_in_stack_traversal_order();
        Self { mesh, leaves, tree, center: center.as_dvec3(), diagonal }
    }

    /// The nearest triangle within `length` that shows `side` to the ray.
    pub(crate) fn cast(&self, origin: DVec3, direction: DVec3, length: f64, side: Side) -> Option<Crossing> {
        // Rounding a far origin would move the ray by more than the slack.
        let skipped = ((self.center - origin).dot(direction) - self.diagonal).max(0.0);
        let start = (origin - self.center + skipped * direction).as_vec3a();
        let ray = Ray::new(start, direction.as_vec3a(), 0.0, (length - skipped) as f32);
        let (mut nearest, mut length) = (None, length);
        self.tree.ray_traverse(ray, &mut RayHit::none(), |_, leaf| {
            for &triangle in self.leaves[leaf] {
                let crossing = self.cross(triangle, origin, direction, side);
                if let Some(crossing) = crossing.filter(|crossing| crossing.distance < length) {
                    (nearest, length) = (Some(crossing), crossing.distance);
                }
            }
            (length - skipped) as f32
        });
        nearest
    }

    /// Visits at least the triangles that reach into the box from `low` to `high`.
    pub(crate) fn for_each_near(&self, (low, high): (Vec3, Vec3), mut visit: impl FnMut([u32; 3])) {
        let center = self.center.as_vec3();
        self.tree.aabb_traverse(Aabb::new((low - center).into(), (high - center).into()), |tree, node| {
            self.leaves[tree.nodes[node as usize].first_index as usize].iter().copied().for_each(&mut visit);
            true
        });
    }

    /// The point of the mesh that is closest to `point`, with its triangle, if that is `within` this of it.
    pub(crate) fn closest(&self, point: Vec3, within: f32) -> Option<(Vec3, [u32; 3])> {
        let (mut least, mut closest) = (within * within, None);
        self.search(point, least, |node| {
            for triangle in self.leaves[node.is_leaf().then_some(node.first_index as usize)?] {
                let way = closest_to_the_origin(
                    corners(&self.mesh.positions, triangle).map(|it| it - Vec3A::from(point)),
                );
                if way.length_squared() < least {
                    (least, closest) = (way.length_squared(), Some((point + Vec3::from(way), *triangle)));
                }
            }
            Some(least)
        });
        closest
    }

    /// The distance to the mesh, or `within` if that is less. It takes boxes under `grain` across for the mesh, and
    /// may be a tenth too long. From afar that is far quicker than [`closest`](Self::closest).
    pub(crate) fn rough_distance(&self, point: Vec3, within: f32, grain: f32) -> f32 {
        let (from_center, mut least) = (Vec3A::from(point - self.center.as_vec3()), within * within);
        self.search(point, least, |node| {
            (node.is_leaf() || node.aabb().diagonal().length() < grain).then(|| {
                least = least.min(gap(node, from_center));
                0.83 * least
            })
        });
        least.sqrt()
    }

    /// Offers `settle` the nodes within the squared distance `reach`, the nearer child first. It returns the new
    /// reach, or `None` to be offered the node's children.
    #[inline]
    fn search(&self, point: Vec3, mut reach: f32, mut settle: impl FnMut(&Bvh2Node) -> Option<f32>) {
        let (from_center, nodes) = (Vec3A::from(point - self.center.as_vec3()), &self.tree.nodes);
        let mut waiting = Vec::with_capacity(64);
        waiting.extend(nodes.first().map(|root| (0.0, root)));
        while let Some((own_gap, node)) = waiting.pop() {
            if own_gap >= reach {
                continue;
            }
            if let Some(nearer) = settle(node) {
                reach = nearer;
                continue;
            }
            let first = node.first_index as usize;
            let [one, other] = [&nodes[first], &nodes[first + 1]].map(|it| (gap(it, from_center), it));
            waiting.extend(if one.0 < other.0 { [other, one] } else { [one, other] });
        }
    }

    /// By the signed volumes between the ray and each edge, which neighbours agree on: no ray slips between.
    #[inline(always)]
    fn cross(&self, triangle: [u32; 3], origin: DVec3, direction: DVec3, side: Side) -> Option<Crossing> {
        // Not by `corners`, whose `map` the compiler leaves as a call here.
        let corner = |n: usize| Vec3::from(self.mesh.positions[triangle[n] as usize]).as_dvec3() - origin;
        let (a, b, c) = (corner(0), corner(1), corner(2));
        let volumes =
            DVec3::new(b.cross(c).dot(direction), c.cross(a).dot(direction), a.cross(b).dot(direction));
        let volumes = if side == Side::Outer { -volumes } else { volumes };
        if volumes.min_element() < 0.0 {
            return None;
        }
        let weights = volumes / volumes.element_sum();
        let distance = (weights.x * a + weights.y * b + weights.z * c).dot(direction);
        (distance > 0.0).then(|| Crossing { distance, triangle, weights: weights.as_vec3() })
    }
}

/// The squared distance to its box.
#[inline]
fn gap(node: &Bvh2Node, point: Vec3A) -> f32 {
    point.clamp(node.aabb().min, node.aabb().max).distance_squared(point)
}

fn closest_to_the_origin([a, b, c]: [Vec3A; 3]) -> Vec3A {
    let (normal, edges) = ((b - a).cross(c - a), [(a, b), (b, c), (c, a)]);
    if edges.iter().all(|&(from, to)| from.cross(to - from).dot(normal) > 0.0) {
        return a.project_onto(normal);
    }
    let [p, q, r] = edges.map(|(from, to)| {
        from.lerp(to, (from.dot(from - to) / from.distance_squared(to).max(1e-30)).clamp(0.0, 1.0))
    });
    [q, r].into_iter().fold(p, |best, it| if it.length_squared() < best.length_squared() { it } else { best })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mesh_of(triangles: impl Iterator<Item = [Vec3; 3]>) -> FractalMesh {
        let positions: Vec<_> = triangles.flatten().map(Into::into).collect();
        FractalMesh { indices: (0..positions.len() as u32).collect(), positions, ..FractalMesh::default() }
    }

    #[test]
    fn no_ray_slips_between_boxes_however_far_it_or_the_mesh_is() {
        let cells = || (0..64).map(|n| Vec3::new((n % 8) as f32, (n / 8) as f32, 0.0));
        for (place, distance) in [(0.0, 1.0), (0.0, 1e7), (1e6, 1.0)] {
            let halves = |at: Vec3| [[at, at + Vec3::X, at + Vec3::Y], [at, at - Vec3::X, at - Vec3::Y]];
            let mesh = mesh_of(cells().flat_map(|at| halves(at + place)));
            let bvh = Bvh::new(&mesh);
            for at in cells().filter(|at| (1.0..7.0).contains(&at.x) && (1.0..7.0).contains(&at.y)) {
                for direction in [DVec3::NEG_Z, DVec3::new(0.6, 0.0, -0.8), DVec3::new(0.0, -0.8, -0.6)] {
                    let origin = (at + place + 0.5 * Vec3::X).as_dvec3() - distance * direction;
                    let cast = |length, side| bvh.cast(origin, direction, length, side).is_some();
                    assert!(cast(distance + 1e-3, Side::Outer) && !cast(distance - 1e-3, Side::Outer));
                    assert!(!cast(f64::INFINITY, Side::Inner));
                }
            }
        }
    }

    #[test]
    fn a_mesh_may_be_empty_degenerate_or_a_deep_pile() {
        let face = [Vec3::NEG_ONE.with_z(0.0), Vec3::X, Vec3::Y];
        for (corners, count, is_hit) in [(face, 0, false), ([Vec3::ZERO; 3], 9, false), (face, 300_000, true)]
        {
            let mesh = mesh_of(std::iter::repeat_n(corners, count));
            let bvh = Bvh::new(&mesh);
            assert_eq!(bvh.cast(DVec3::Z, DVec3::NEG_Z, f64::INFINITY, Side::Outer).is_some(), is_hit);
        }
        let nested =
            mesh_of((0..999).map(|n| face.map(|corner| corner * 1.01f32.powi(n) - n as f32 * Vec3::Z)));
        let bvh = Bvh::new(&nested);
        assert!(bvh.tree.max_depth > 200);
        assert_eq!(bvh.cast(DVec3::Z, DVec3::NEG_Z, 9.0, Side::Outer).unwrap().triangle, [0, 1, 2]);
    }
}
