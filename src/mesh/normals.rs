//! Normals from triangles.

use glam::{Vec3, Vec3A};
use rayon::prelude::*;

use super::FractalMesh;
use super::editing::pick;
use super::layers::{Layers, corners};

/// Twice the triangle's area, along its normal.
#[inline(always)]
pub(super) fn area_vector(positions: &[[f32; 3]], triangle: &[u32; 3]) -> Vec3A {
    let [a, b, c] = corners(positions, triangle);
    (b - a).cross(c - a)
}

/// `direction` at length 1, however short or long it is, if it has a direction.
#[inline(always)]
fn unit(direction: Vec3) -> Option<Vec3> {
    (direction / direction.abs().max_element()).try_normalize()
}

#[inline(always)]
fn unit_or_up(direction: Vec3A) -> [f32; 3] {
    match direction.length_squared() {
        squared if (1e-30..1e30).contains(&squared) => (direction / squared.sqrt()).into(),
        _ => unit(direction.into()).unwrap_or(Vec3::Y).into(),
    }
}

/// Writes the mean of the triangles around each vertex, weighted by area.
pub(super) fn smooth(layers: Layers<'_>, positions: &[[f32; 3]], normals: &mut [[f32; 3]]) {
    layers.sum_around(
        |triangle| area_vector(positions, triangle).extend(0.0),
        |_, sum| unit_or_up(Vec3A::from_vec4(sum)),
        normals,
    );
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
