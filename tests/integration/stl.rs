//! Reading STL as a slicer does, which joins vertices by position.

use std::collections::{HashMap, HashSet};

use glam::Vec3;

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
