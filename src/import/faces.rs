//! Triangles for polygons, and for raw range scans.

use glam::Vec3;

/// A triangle whose longest side is this many times the usual one spans a jump in depth.
const LONGEST_SIDE: f32 = 3.0;

pub(super) fn fan(polygon: &[u32]) -> impl Iterator<Item = [u32; 3]> {
    polygon.windows(2).skip(1).map(|pair| [polygon[0], pair[0], pair[1]])
}

/// Each cell of `grid` has one vertex or none. It is row by row, from the bottom left as the scanner saw it.
pub(super) fn of_range_grid(grid: &[Option<u32>], columns: usize, positions: &[[f32; 3]]) -> Vec<u32> {
    let place = |vertex: u32| positions.get(vertex as usize).copied().map(Vec3::from);
    let (mut sized, mut ring) = (Vec::new(), Vec::new());
    for (below, above) in grid.chunks(columns).zip(grid.chunks(columns).skip(1)) {
        for (low, high) in below.windows(2).zip(above.windows(2)) {
            ring.clear();
            ring.extend([low[0], low[1], high[1], high[0]].into_iter().flatten());
            for triangle in fan(&ring) {
                // A vertex that does not exist is kept, for the check of the whole mesh to find.
                let longest = match triangle.map(place) {
                    [Some(a), Some(b), Some(c)] => a.distance(b).max(b.distance(c)).max(c.distance(a)),
                    _ => 0.0,
                };
                sized.push((longest, triangle));
            }
        }
    }
    let mut sides: Vec<_> = sized.iter().map(|&(longest, _)| longest).collect();
    sides.sort_unstable_by(f32::total_cmp);
    let usual = sides.get(sides.len() / 2).copied().unwrap_or_default();
    let kept = sized.into_iter().filter(|&(side, _)| side <= LONGEST_SIDE * usual);
    kept.flat_map(|(_, triangle)| triangle).collect()
}
