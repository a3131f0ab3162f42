//! Making a mesh manifold again after vertices have been merged.
//!
//! Merging leaves every edge used as often one way as the other, but sheets may now meet along an
//! edge or at a vertex. Each sheet gets its own copy of such a vertex, moved slightly into it so
//! that a reader which joins vertices by position keeps them apart too.

use std::collections::HashMap;

use glam::Vec3;

use crate::mesh::FractalMesh;
use crate::mesh::analysis::pieces::UnionFind;
use crate::mesh::editing::proper;
use crate::mesh::normals::area_vector;

/// How far a copied vertex moves towards the middle of its neighbours.
const NUDGE: f32 = 0.02;

/// The corner after `corner` in its triangle. Edge n runs from corner n to that one.
fn next(corner: u32) -> u32 {
    corner - corner % 3 + (corner + 1) % 3
}

/// `None` if `indices` leave an edge open, which no rejoining can mend.
pub(crate) fn manifold(mesh: &FractalMesh, indices: &[u32]) -> Option<FractalMesh> {
    let mut mesh = mesh.with_triangles(without_flaps(indices));
    // Sheets that share a whole edge may need to be joined the other way before they come apart.
    for round in 0..32 {
        let (fans, was_crowded) = fans(&mesh.indices, round)?;
        mesh = split(&mesh, fans);
        mesh = mesh.with_triangles(without_flaps(&mesh.indices));
        if !was_crowded {
            break;
        }
    }
    give_area(&mut mesh);
    Some(mesh)
}

/// Drops triangles that have a vertex twice, and pairs that lie back to back.
fn without_flaps(indices: &[u32]) -> Vec<u32> {
    let mut balance = HashMap::<_, i32>::new();
    let key = |triangle: &[u32; 3]| {
        let [a, b, c] = *triangle;
        let mut sorted = *triangle;
        sorted.sort_unstable();
        (sorted, if [a < b, b < c, c < a].iter().filter(|&&rises| rises).count() == 2 { 1 } else { -1 })
    };
    proper(indices).map(key).for_each(|(corners, side)| *balance.entry(corners).or_default() += side);
    let is_unmatched = |triangle: &&[u32; 3]| {
        let (corners, side) = key(triangle);
        balance.get_mut(&corners).filter(|left| left.signum() == side).map(|left| *left -= side).is_some()
    };
    proper(indices).filter(is_unmatched).flatten().copied().collect()
}

/// Pairs each edge with a reverse, and groups the corners that this joins around a vertex. Also tells
/// whether any edge had a choice.
fn fans(indices: &[u32], round: usize) -> Option<(UnionFind, bool)> {
    let ends = |edge: u32| (indices[edge as usize], indices[next(edge) as usize]);
    let mut edges: Vec<_> = (0..indices.len() as u32)
        .map(|edge| (edge, ends(edge)))
        .map(|(edge, (from, to))| ((from.min(to), from.max(to)), from < to, edge))
        .collect();
    edges.sort_unstable();
    let (mut fans, mut was_crowded) = (UnionFind::new(indices.len()), false);
    for shared in edges.chunk_by(|one, other| one.0 == other.0) {
        let (back, forth) = shared.split_at(shared.partition_point(|edge| !edge.1));
        if back.len() != forth.len() {
            return None;
        }
        was_crowded |= back.len() > 1;
        // A different choice at each edge and in each round, so that no pattern repeats for ever.
        let shift = crate::support::random::Rng::new(round as u64, shared[0].2.into()).below(back.len());
        for (&(.., one), &(.., other)) in back.iter().zip(forth.iter().cycle().skip(shift)) {
            fans.join(one, next(other));
            fans.join(next(one), other);
        }
    }
    Some((fans, was_crowded))
}

/// One vertex for each fan.
fn split(mesh: &FractalMesh, mut fans: UnionFind) -> FractalMesh {
    let (mut sources, mut indices) = (Vec::new(), Vec::<u32>::with_capacity(mesh.indices.len()));
    let mut copies = vec![0u32; mesh.positions.len()];
    for (corner, &vertex) in (0..).zip(&mesh.indices) {
        let root = fans.root(corner);
        if root == corner {
            sources.push(vertex);
            copies[vertex as usize] += 1;
        }
        indices.push(if root == corner { sources.len() as u32 - 1 } else { indices[root as usize] });
    }
    let mut split = mesh.rearranged(&sources, indices);
    nudge(&mut split, |vertex| copies[sources[vertex] as usize] > 1);
    split
}

/// Three vertices in a row make a triangle that slicers count as a fault.
fn give_area(mesh: &mut FractalMesh) {
    let mut is_flat = vec![false; mesh.positions.len()];
    let flat = mesh
        .triangles()
        .iter()
        .filter(|triangle| area_vector(&mesh.positions, triangle) == Vec3::ZERO.into());
    flat.flatten().for_each(|&vertex| is_flat[vertex as usize] = true);
    nudge(mesh, |vertex| is_flat[vertex]);
}

fn nudge(mesh: &mut FractalMesh, is_chosen: impl Fn(usize) -> bool) {
    let mut neighbours = vec![glam::Vec4::ZERO; mesh.positions.len()];
    for (corner, &vertex) in (0..).zip(&mesh.indices) {
        neighbours[vertex as usize] +=
            Vec3::from(mesh.positions[mesh.indices[next(corner) as usize] as usize]).extend(1.0);
    }
    for (vertex, sum) in neighbours.into_iter().enumerate().filter(|&(vertex, _)| is_chosen(vertex)) {
        // Unequal, since two copies may have the same neighbours.
        let share = NUDGE * (1.0 + (vertex as f32 * 0.618_034).fract());
        mesh.positions[vertex] =
            Vec3::from(mesh.positions[vertex]).lerp(sum.truncate() / sum.w, share).into();
    }
}
