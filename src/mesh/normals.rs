//! Normals from triangles.

use glam::{Vec3, Vec3A};
use rayon::prelude::*;

use super::FractalMesh;
use super::editing::pick;

/// Twice the triangle's area, along its normal.
#[inline(always)]
pub(super) fn area_vector(positions: &[[f32; 3]], triangle: &[u32; 3]) -> Vec3A {
    let [a, b, c] = triangle.map(|vertex| Vec3A::from(positions[vertex as usize]));
    (b - a).cross(c - a)
}

/// `direction` at length 1, however short or long it is, if it has a direction.
#[inline(always)]
fn unit(direction: Vec3) -> Option<Vec3> {
    (direction / direction.abs().max_element()).try_normalize()
}

/// Writes the normals of the vertices from `first_vertex` on. `triangles` must hold all that touch
/// them; since they are summed in order, the result is the same however the work is divided.
pub(super) fn smooth(
    positions: &[[f32; 3]],
    triangles: &[[u32; 3]],
    first_vertex: usize,
    normals: &mut [[f32; 3]],
) {
    // Reading a fresh page before writing it would fault twice, and stall the other threads.
    normals.fill([0.0; 3]);
    for triangle in triangles {
        let area = Vec3::from(area_vector(positions, triangle));
        for &vertex in triangle {
            if let Some(sum) = normals.get_mut((vertex as usize).wrapping_sub(first_vertex)) {
                *sum = (Vec3::from(*sum) + area).into();
            }
        }
    }
    for normal in normals {
        *normal = unit(Vec3::from(*normal)).unwrap_or(Vec3::Y).into();
    }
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
