//! Reading STL as a slicer does, which joins vertices by position.

use std::collections::{HashMap, HashSet};

use glam::{DVec3, Vec3};

pub fn stl_triangles(bytes: &[u8]) -> Vec<[Vec3; 3]> {
    assert!(!bytes.starts_with(b"solid"));
    let count = u32::from_le_bytes(bytes[80..84].try_into().unwrap());
    assert_eq!(bytes.len(), 84 + 50 * count as usize);
    let triangle = |record: &[u8]| {
        let numbers: Vec<_> = record.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect();
        [3, 6, 9].map(|at| Vec3::from_slice(&numbers[at..]))
    };
    bytes[84..].chunks(50).map(triangle).collect()
}

/// Whether each directed edge occurs once, and its reverse too.
pub fn is_closed(triangles: &[[Vec3; 3]]) -> bool {
    let mut edges = HashSet::new();
    let mut corners =
        triangles.iter().map(|corners| corners.map(|corner| (corner + 0.0).to_array().map(f32::to_bits)));
    corners.all(|[a, b, c]| [(a, b), (b, c), (c, a)].into_iter().all(|edge| edges.insert(edge)))
        && edges.iter().all(|&(a, b)| edges.contains(&(b, a)))
}

/// The number of separate surfaces: one for each piece, and one for each sealed cavity.
pub fn shells(triangles: &[[Vec3; 3]]) -> usize {
    let mut neighbours = HashMap::<_, Vec<_>>::new();
    for corners in triangles.iter().map(|corners| corners.map(|corner| corner.to_array().map(f32::to_bits))) {
        corners.iter().for_each(|&corner| neighbours.entry(corner).or_default().extend(corners));
    }
    let mut count = 0;
    while let Some(mut open) = neighbours.keys().next().map(|&first| vec![first]) {
        while let Some(corner) = open.pop() {
            open.extend(neighbours.remove(&corner).into_iter().flatten());
        }
        count += 1;
    }
    count
}

/// The area that lies on z = 0.
pub fn sole(triangles: &[[Vec3; 3]]) -> f32 {
    let low = triangles.iter().filter(|corners| corners.iter().all(|corner| corner.z.abs() < 1e-3));
    low.map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum()
}

/// The number of edges that pass through a triangle, and of triangles with no area.
pub fn faults(triangles: &[[Vec3; 3]]) -> usize {
    let mut all: Vec<_> = triangles.iter().map(|corners| corners.map(Vec3::as_dvec3)).collect();
    let span = |[a, b, c]: &[DVec3; 3]| (a.min(*b).min(*c), a.max(*b).max(*c));
    all.sort_by(|one, other| span(one).0.x.total_cmp(&span(other).0.x));
    let volume = |a: DVec3, b: DVec3, c: DVec3, d: DVec3| (b - a).cross(c - a).dot(d - a);
    let pierces = |[p, q]: [DVec3; 2], &[a, b, c]: &[DVec3; 3]| {
        let sides = [volume(p, q, a, b), volume(p, q, b, c), volume(p, q, c, a)];
        let is_within = sides.iter().all(|&it| it > 1e-12) || sides.iter().all(|&it| it < -1e-12);
        is_within && volume(a, b, c, p) * volume(a, b, c, q) < -1e-20
    };
    let piercings = |&[a, b, c]: &[DVec3; 3], face| {
        [[a, b], [b, c], [c, a]].iter().filter(|&&edge| pierces(edge, face)).count()
    };
    let mut count = all.iter().filter(|[a, b, c]| (b - a).cross(c - a) == DVec3::ZERO).count();
    let spans: Vec<_> = all.iter().map(span).collect();
    for (n, (low, high)) in spans.iter().enumerate() {
        let later = (n + 1..all.len()).take_while(|&other| spans[other].0.x <= high.x);
        for other in
            later.filter(|&other| spans[other].0.cmple(*high).all() && spans[other].1.cmpge(*low).all())
        {
            count += piercings(&all[n], &all[other]) + piercings(&all[other], &all[n]);
        }
    }
    count
}
