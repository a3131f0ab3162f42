//! Casting rays at triangles, through a hierarchy of boxes.

use glam::{DVec3, Vec3, Vec3A};

use crate::mesh::FractalMesh;

const LEAF: usize = 4;

/// Node n has its children at 2n + 1 and 2n + 2, and each halves its parent's triangles.
pub(crate) struct Bvh<'a> {
    pub(crate) mesh: &'a FractalMesh,
    triangles: Vec<[u32; 3]>,
    boxes: Vec<[Vec3A; 2]>,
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
        let mut middles: Vec<_> = mesh
            .triangles()
            .iter()
            .map(|&triangle| (mesh.corners(triangle).iter().sum::<Vec3>(), triangle))
            .collect();
        arrange(&mut middles);
        let nodes = 2 * middles.len().div_ceil(LEAF).next_power_of_two();
        let mut bvh = Self {
            mesh,
            triangles: middles.into_iter().map(|(_, triangle)| triangle).collect(),
            boxes: vec![[Vec3A::ZERO; 2]; nodes],
        };
        bvh.enclose(0, 0, bvh.triangles.len());
        bvh
    }

    fn enclose(&mut self, node: usize, from: usize, to: usize) -> [Vec3A; 2] {
        let union = |one: [Vec3A; 2], other: [Vec3A; 2]| [one[0].min(other[0]), one[1].max(other[1])];
        self.boxes[node] = if to - from <= LEAF {
            let corners = self.triangles[from..to].iter().flat_map(|&triangle| self.mesh.corners(triangle));
            corners.map(|corner| [corner.into(); 2]).fold([Vec3A::MAX, Vec3A::MIN], union)
        } else {
            let middle = from.midpoint(to);
            union(self.enclose(2 * node + 1, from, middle), self.enclose(2 * node + 2, middle, to))
        };
        self.boxes[node]
    }

    /// The nearest triangle within `length` that shows `side` to the ray.
    pub(crate) fn cast(&self, origin: DVec3, direction: DVec3, length: f64, side: Side) -> Option<Crossing> {
        let (start, inverse) = (
            origin.as_vec3a(),
            direction.map(|part| if part == 0.0 { 1e-30 } else { part }).as_vec3a().recip(),
        );
        let entry = |node: usize| {
            let [low, high] = self.boxes[node].map(|corner| (corner - start) * inverse);
            let (enter, leave) = (low.min(high).max_element().max(0.0), low.max(high).min_element());
            // The slack covers rounding, which would otherwise lose rays along a box's face.
            if enter <= leave * 1.000_01 { f64::from(enter) * 0.999_99 } else { f64::INFINITY }
        };
        let (mut nearest, mut length) = (None, length.min(f64::MAX));
        let (mut stack, mut depth) = ([(entry(0), 0, 0, self.triangles.len()); 34], 1);
        while depth > 0 {
            depth -= 1;
            let (enter, node, from, to) = stack[depth];
            if enter > length {
                continue;
            }
            if to - from <= LEAF {
                for &triangle in &self.triangles[from..to] {
                    if let Some(crossing) = self
                        .cross(triangle, origin, direction, side)
                        .filter(|crossing| crossing.distance < length)
                    {
                        (nearest, length) = (Some(crossing), crossing.distance);
                    }
                }
                continue;
            }
            let (left, middle) = (2 * node + 1, from.midpoint(to));
            let mut children = [(entry(left), left, from, middle), (entry(left + 1), left + 1, middle, to)];
            if children[0].0 < children[1].0 {
                children.reverse();
            }
            stack[depth..depth + 2].copy_from_slice(&children);
            depth += 2;
        }
        nearest
    }

    /// By the signed volumes between the ray and each edge, which neighbours agree on: no ray slips between.
    fn cross(&self, triangle: [u32; 3], origin: DVec3, direction: DVec3, side: Side) -> Option<Crossing> {
        let [a, b, c] = self.mesh.corners(triangle).map(|corner| corner.as_dvec3() - origin);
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

/// Orders triangles so that each half, and each half of a half, lies together.
fn arrange(middles: &mut [(Vec3, [u32; 3])]) {
    if middles.len() <= LEAF {
        return;
    }
    let (low, high) = middles
        .iter()
        .fold((Vec3::MAX, Vec3::MIN), |(low, high), &(middle, _)| (low.min(middle), high.max(middle)));
    let (axis, half) = ((high - low).max_position(), middles.len() / 2);
    middles.select_nth_unstable_by(half, |one, other| one.0[axis].total_cmp(&other.0[axis]));
    let (lower, upper) = middles.split_at_mut(half);
    if half < 4096 {
        arrange(lower);
        arrange(upper);
    } else {
        rayon::join(|| arrange(lower), || arrange(upper));
    }
}
