//! Triangles that pass through each other.

use glam::{DVec3, Vec3};

use crate::mesh::layers::corners;

#[inline]
pub(crate) fn box_of(positions: &[[f32; 3]], triangle: &[u32; 3]) -> (Vec3, Vec3) {
    let [a, b, c] = corners(positions, triangle);
    (a.min(b).min(c).into(), a.max(b).max(c).into())
}

/// The length of the line along which two triangles cross. It is 0 if they only share an edge or a corner.
#[inline]
pub(crate) fn crossing_length(positions: &[[f32; 3]], one: [u32; 3], other: [u32; 3]) -> f64 {
    let shared = one.iter().filter(|vertex| other.contains(vertex)).count();
    let ((low, high), (other_low, other_high)) = (box_of(positions, &one), box_of(positions, &other));
    if shared > 1 || low.cmpgt(other_high).any() || other_low.cmpgt(high).any() {
        return 0.0;
    }
    let point = |vertex: u32| Vec3::from(positions[vertex as usize]).as_dvec3();
    let mut first = one.into_iter().find(|vertex| other.contains(vertex)).map(point);
    for ([a, b, c], face) in [(one, other), (other, one)] {
        for (from, to) in
            [(a, b), (b, c), (c, a)].into_iter().filter(|(a, b)| !face.contains(a) && !face.contains(b))
        {
            match (first, piercing(point(from), point(to), [point(face[0]), point(face[1]), point(face[2])]))
            {
                (Some(first), Some(second)) if first != second => return first.distance(second),
                (_, found) => first = first.or(found),
            }
        }
    }
    0.0
}

/// Where the line between two points passes through a triangle.
#[inline]
fn piercing(from: DVec3, to: DVec3, [a, b, c]: [DVec3; 3]) -> Option<DVec3> {
    let normal = (b - a).cross(c - a);
    let (before, after) = ((from - a).dot(normal), (to - a).dot(normal));
    // Rounding must not make two triangles of one plane cross.
    if before * after >= -1e-24 * normal.length_squared() * from.distance_squared(to) {
        return None;
    }
    let point = from.lerp(to, before / (before - after));
    [(a, b), (b, c), (c, a)]
        .iter()
        .all(|&(p, q)| (q - p).cross(point - p).dot(normal) >= 0.0)
        .then_some(point)
}
