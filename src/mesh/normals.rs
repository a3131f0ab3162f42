//! Normals from triangles.

use std::mem::take;
use std::ops::Range;

use glam::{Vec3, Vec3A, Vec4};
use rayon::prelude::*;

use super::FractalMesh;
use super::editing::pick;

/// Twice the triangle's area, along its normal.
#[inline(always)]
pub(super) fn area_vector(positions: &[[f32; 3]], triangle: &[u32; 3]) -> Vec3A {
    // Four numbers are one load, wherever there is a fourth.
    let load = |vertex: u32| match positions.as_flattened().get(3 * vertex as usize..3 * vertex as usize + 4)
    {
        Some(four) => Vec3A::from_vec4(Vec4::from_slice(four)),
        None => positions[vertex as usize].into(),
    };
    let (a, b, c) = (load(triangle[0]), load(triangle[1]), load(triangle[2]));
    (b - a).cross(c - a)
}

/// `direction` at length 1, however short or long it is, if it has a direction.
#[inline(always)]
fn unit(direction: Vec3) -> Option<Vec3> {
    (direction / direction.abs().max_element()).try_normalize()
}

/// A mesh whose triangles of one layer touch only the vertices of that layer and of the one before.
pub(super) struct Layers<'a> {
    pub(super) positions: &'a [[f32; 3]],
    pub(super) triangles: &'a [[u32; 3]],
    pub(super) vertex_starts: &'a [usize],
    pub(super) triangle_starts: &'a [usize],
}

impl Layers<'_> {
    /// Writes the normals of the vertices of `layers`. Triangles are summed in order, so the result is the same
    /// however the work is divided.
    pub(super) fn smooth(&self, layers: Range<usize>, normals: &mut [[f32; 3]]) {
        let (starts, last) = (self.vertex_starts, self.vertex_starts.len() - 1);
        let sizes =
            (layers.start..last.min(layers.end + 1)).map(|z| starts[z + 1] - starts[z.saturating_sub(1)]);
        // The sums of two layers at a time go round in a ring, which stays in the cache.
        let mask = sizes.max().unwrap_or(0).next_power_of_two() - 1;
        let (sums, mut normals) = (&mut vec![Vec3A::ZERO; mask + 1][..=mask], normals.iter_mut());
        for z in layers.start..=layers.end {
            for triangle in &self.triangles[self.triangle_starts[z]..self.triangle_starts[last.min(z + 1)]] {
                let area = area_vector(self.positions, triangle);
                triangle.iter().for_each(|&vertex| sums[vertex as usize & mask] += area);
            }
            let finished = starts[z.saturating_sub(1)]..starts[z];
            if z == layers.start {
                finished.for_each(|vertex| sums[vertex & mask] = Vec3A::ZERO);
            } else {
                finished
                    .zip(&mut normals)
                    .for_each(|(vertex, normal)| *normal = unit_or_up(take(&mut sums[vertex & mask])));
            }
        }
    }
}

#[inline(always)]
fn unit_or_up(direction: Vec3A) -> [f32; 3] {
    match direction.length_squared() {
        squared if (1e-30..1e30).contains(&squared) => (direction / squared.sqrt()).into(),
        _ => unit(direction.into()).unwrap_or(Vec3::Y).into(),
    }
}

/// Writes the normals of any mesh's vertices.
pub(super) fn smooth(positions: &[[f32; 3]], triangles: &[[u32; 3]], normals: &mut [[f32; 3]]) {
    let (vertex_starts, triangle_starts) = (&[0, positions.len()], &[0, triangles.len()]);
    Layers { positions, triangles, vertex_starts, triangle_starts }.smooth(0..1, normals);
}

/// Replaces smooth normals by exact ones, where those exist and agree with the triangles on which
/// side is out. Where they do not, the detail is far finer than a cell and would shade black.
pub(super) fn prefer_gradients(normals: &mut [[f32; 3]], gradients: &[[f32; 3]]) {
    normals.par_iter_mut().zip(gradients).for_each(|(normal, &gradient)| {
        if let Some(exact) = unit(gradient.into()).filter(|exact| exact.dot((*normal).into()) > 0.0) {
            *normal = exact.into();
        }
    });
}

/// Gives each triangle three vertices of its own, with its normal.
pub(super) fn flatten(mesh: &FractalMesh, flat: &mut FractalMesh) {
    let corners = flat.positions.par_chunks_mut(3).zip(flat.normals.par_chunks_mut(3));
    corners.zip(mesh.triangles()).for_each(|((positions, normals), triangle)| {
        positions.copy_from_slice(&triangle.map(|vertex| mesh.positions[vertex as usize]));
        normals.fill(unit(area_vector(&mesh.positions, triangle).into()).unwrap_or(Vec3::Y).into());
    });
    (flat.traps, flat.colors) = (pick(&mesh.traps, &mesh.indices), pick(&mesh.colors, &mesh.indices));
    flat.indices.iter_mut().zip(0..).for_each(|(index, n)| *index = n);
}
