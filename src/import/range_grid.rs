//! Triangles for a raw range scan, in which each cell of a grid has one vertex or none.

use glam::Vec3;

/// A triangle whose longest side is this many times the usual one spans a jump in depth.
const LONGEST_SIDE: f32 = 3.0;

/// `grid` is row by row, from the bottom left as the scanner saw it.
pub(super) fn triangles(grid: &[Option<u32>], columns: usize, positions: &[[f32; 3]]) -> Vec<u32> {
    let place = |vertex: u32| positions.get(vertex as usize).copied().map(Vec3::from);
    let mut sized = Vec::new();
    for (below, above) in grid.chunks(columns).zip(grid.chunks(columns).skip(1)) {
        for (low, high) in below.windows(2).zip(above.windows(2)) {
            let ring: Vec<_> = [low[0], low[1], high[1], high[0]].into_iter().flatten().collect();
            for triangle in ring.windows(2).skip(1).map(|pair| [ring[0], pair[0], pair[1]]) {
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
    sized
        .into_iter()
        .filter(|&(side, _)| side <= LONGEST_SIDE * usual)
        .flat_map(|(_, triangle)| triangle)
        .collect()
}
