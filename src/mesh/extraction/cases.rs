//! The marching-cubes table, derived from one rule.
//!
//! On each face of the cube, the surface cuts off each run of outside corners. So where a face has
//! two inside corners on a diagonal they stay joined, which keeps thin sheets in one piece. Both
//! cubes at a face see the same cuts, so the mesh is closed. The cuts link into loops, and each loop
//! is filled with triangles whose inner sides lie in no face, where the neighbour might lay the
//! same side; so the mesh is manifold too.

use std::sync::LazyLock;

use glam::IVec3;

/// An edge of the cube. Corner n is at (n & 1, n >> 1 & 1, n >> 2).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Edge {
    /// The corner at its high end.
    pub(crate) end: u8,
    pub(crate) axis: u8,
}

/// The surface within one cube.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Case {
    count: u8,
    triangles: [[Edge; 3]; Case::MOST_TRIANGLES],
}

impl Case {
    pub(crate) const MOST_TRIANGLES: usize = 5;

    /// Counter-clockwise seen from outside.
    #[inline]
    pub(crate) fn triangles(&self) -> &[[Edge; 3]] {
        &self.triangles[..usize::from(self.count)]
    }
}

/// By the bits of the corners that are inside.
pub(crate) static CASES: LazyLock<[Case; 256]> =
    LazyLock::new(|| std::array::from_fn(|case| derive(case as u8)));

/// A cube owns the three edges that end at its high corner. Whether the surface crosses each.
#[inline(always)]
pub(crate) fn owned_crossings(case: u8) -> [bool; 3] {
    let differs = if case & 0x80 == 0 { case } else { !case };
    [differs & 1 << 6 != 0, differs & 1 << 5 != 0, differs & 1 << 3 != 0]
}

impl Edge {
    fn between(a: u8, b: u8) -> Self {
        Self { end: a | b, axis: (a ^ b).trailing_zeros() as u8 }
    }

    /// Twice its midpoint.
    pub(crate) fn middle(self) -> IVec3 {
        let coordinate = |axis| 2 * i32::from(self.end >> axis & 1) - i32::from(axis == self.axis);
        IVec3::new(coordinate(0), coordinate(1), coordinate(2))
    }

    fn shares_a_face_with(self, other: Self) -> bool {
        (self.middle().cmpeq(other.middle()) & self.middle().cmpne(IVec3::ONE)).any()
    }
}

fn derive(inside: u8) -> Case {
    let mut cuts = face_cuts(inside);
    let mut case = Case::default();
    while let Some((first, mut next)) = cuts.pop() {
        let mut outline = vec![first];
        while let Some(cut) = cuts.iter().position(|&(from, _)| from == next) {
            outline.push(next);
            next = cuts.swap_remove(cut).1;
        }
        let (_, triangles) = fill(&outline).expect("every loop of the 256 cases can be filled");
        for triangle in triangles {
            case.triangles[usize::from(case.count)] = triangle;
            case.count += 1;
        }
    }
    case
}

/// The directed sides that the surface has in the cube's faces.
fn face_cuts(inside: u8) -> Vec<(Edge, Edge)> {
    let is_inside = |corner: u8| inside >> corner & 1 == 1;
    let mut cuts = Vec::new();
    for (axis, is_high) in (0..3).flat_map(|axis| [(axis, false), (axis, true)]) {
        let (u, v) = (1 << ((axis + 1) % 3), 1 << ((axis + 2) % 3));
        // Counter-clockwise seen from outside the cube.
        let ring = if is_high { [0, u, u | v, v].map(|corner| corner | 1 << axis) } else { [0, v, u | v, u] };
        let runs = outside_runs(&ring, is_inside);
        cuts.extend(runs.map(|[[a, b], [c, d]]| (Edge::between(a, b), Edge::between(c, d))));
    }
    cuts
}

/// For each run of outside corners in the `ring` of a face, the edges after it and before it.
pub(crate) fn outside_runs<C: Copy>(
    ring: &[C],
    is_inside: impl Fn(C) -> bool + Copy,
) -> impl Iterator<Item = [[C; 2]; 2]> {
    let edge = |n: usize| [ring[n % ring.len()], ring[(n + 1) % ring.len()]];
    let leaving = (0..ring.len()).filter(move |&n| edge(n).map(is_inside) == [true, false]);
    leaving.filter_map(move |leave| {
        Some([(leave + 1..).map(edge).find(|next| is_inside(next[1]))?, edge(leave)])
    })
}

/// The filling of `outline` with the shortest inner sides, and the sum of their squares.
fn fill(outline: &[Edge]) -> Option<(i32, Vec<[Edge; 3]>)> {
    let &[first, _, .., last] = outline else {
        return Some((0, Vec::new()));
    };
    let beyond_side = |part: &[Edge]| {
        let (from, to) = (part[0], part[part.len() - 1]);
        if part.len() == 2 {
            return Some((0, Vec::new()));
        }
        let (cost, triangles) = fill(part).filter(|_| !from.shares_a_face_with(to))?;
        Some((cost + from.middle().distance_squared(to.middle()), triangles))
    };
    (1..outline.len() - 1)
        .filter_map(|apex| {
            let (before, after) = (beyond_side(&outline[..=apex])?, beyond_side(&outline[apex..])?);
            Some((before.0 + after.0, [before.1, vec![[first, outline[apex], last]], after.1].concat()))
        })
        .min_by_key(|&(cost, _)| cost)
}
