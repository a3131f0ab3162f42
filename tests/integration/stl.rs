//! Reading STL as a slicer does, which joins vertices by position.

use std::collections::HashSet;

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
