//! Taking the teeth out of creases and ridges that run across the cells, by Taubin's smoothing.

use glam::{Vec3, Vec3A, Vec4};

use super::layers::{Layers, corners};
use crate::algebra::Vector;
use crate::solid::Solid;

/// Each round moves a vertex towards its neighbours and then a little more away, so that nothing large shrinks.
const WEIGHTS: [f32; 2] = [0.6, -0.62];
const ROUNDS: usize = 6;
/// The share of the solid's offset that a vertex may move, which keeps the set within the mesh.
const REACH: f64 = 0.8;

/// Vertices on cuts and bounds stay, and no other crosses them. `scratch` is as long as `positions`.
pub(super) fn fair(layers: Layers<'_>, solid: &Solid, positions: &mut [[f32; 3]], scratch: &mut [[f32; 3]]) {
    let (origins, reach) = (positions.to_vec(), (REACH * solid.offset) as f32);
    let step = |weight: f32, from: &[[f32; 3]], to: &mut [[f32; 3]]| {
        let term = |triangle: &[u32; 3]| corners(from, triangle).into_iter().sum::<Vec3A>().extend(1.0);
        let finish = |vertex: usize, sum: Vec4| {
            let (here, origin) = (Vec3::from(from[vertex]), Vec3::from(origins[vertex]));
            let neighbours = (sum.truncate() / sum.w - here) / 2.0;
            let reach = solid.clip.clearance(Vector(origin.to_array())).clamp(0.0, reach);
            (origin + (here.lerp(neighbours, weight) - origin).clamp_length_max(reach)).into()
        };
        layers.sum_around(term, finish, to);
    };
    for _ in 0..ROUNDS {
        step(WEIGHTS[0], positions, scratch);
        step(WEIGHTS[1], scratch, positions);
    }
}
