//! Putting a [`Surface`] on a mesh's vertices.

use glam::Vec3;
use rayon::prelude::*;

use super::FractalMesh;
use crate::algebra::{BATCH, Packet, Vector, with_lanes};
use crate::settings::Value;
use crate::solid::{Evaluator, Solid};
use crate::surface::{Packed, Spot};
use crate::{Coloring, FractalError, Progress, Result, Surface};

/// Vertices to a task.
const BLOCK: usize = 4096;

/// The first of `points`, one in each lane, as far as they go.
#[inline(always)]
fn gather<T: Packet>(zero: T, points: &[[f32; 3]]) -> Vector<T> {
    let mut vector = Vector([zero; 3]);
    for (lane, &point) in points.iter().take(T::LANES).enumerate() {
        vector.set_lane(lane, Vec3::from(point).as_dvec3());
    }
    vector
}

#[inline(always)]
fn scatter<T: Packet>(vector: Vector<T>, points: &mut [[f32; 3]]) {
    for (lane, point) in points.iter_mut().enumerate() {
        *point = vector.lane(lane).as_vec3().into();
    }
}

#[inline(always)]
fn find_traps<T: Packet<Scalar = f32>>(
    zero: T,
    solid: &Solid,
    progress: &Progress,
    positions: &[[f32; 3]],
    traps: &mut [f32],
) {
    let mut evaluator = Evaluator::new(zero, solid, progress);
    for (positions, traps) in positions.chunks(BATCH).zip(traps.chunks_mut(BATCH)) {
        let mut points = Vector::default();
        for (n, &position) in positions.iter().enumerate() {
            points.set(n, Vec3::from(position).as_dvec3());
        }
        if solid.has_displaced_samples {
            evaluator.undisplace(&mut points);
        }
        traps.copy_from_slice(&evaluator.traps(&points)[..traps.len()]);
    }
}

#[inline(always)]
fn displace<T: Packet>(zero: T, solid: &Solid, progress: &Progress, positions: &mut [[f32; 3]]) {
    let evaluator = Evaluator::new(zero, solid, progress);
    for positions in positions.chunks_mut(T::LANES) {
        scatter(evaluator.displace(gather(zero, positions)), positions);
    }
}

impl FractalMesh {
    /// Records orbit traps, and then displaces. That moves vertices and nothing else, so the mesh stays closed.
    pub(super) fn apply_surface(&mut self, solid: &Solid, progress: &Progress) {
        let level = solid.field.level;
        if solid.surface.needs_traps() {
            self.traps = vec![0.0; self.positions.len()];
            let blocks = self.positions.par_chunks(BLOCK).zip(self.traps.par_chunks_mut(BLOCK));
            blocks.for_each(
                |(at, traps)| with_lanes!(level, zero => find_traps(zero, solid, progress, at, traps)),
            );
        }
        if solid.surface.is_displaced() && !solid.has_displaced_samples {
            (self.positions.par_chunks_mut(BLOCK).filter(|_| !progress.is_cancelled()))
                .for_each(|positions| with_lanes!(level, zero => displace(zero, solid, progress, positions)));
        }
    }

    /// Sets [`colors`](Self::colors) to those of `surface`.
    ///
    /// # Errors
    /// If the mesh's arrays disagree, or the surface is not valid or needs orbit traps that the mesh lacks.
    pub fn paint(&mut self, surface: &Surface) -> Result<()> {
        self.validate()?;
        surface.validate()?;
        if surface.is_colored_by(Coloring::OrbitTrap) && self.traps.len() != self.positions.len() {
            return Err(FractalError::Setting(
                "colouring by orbit trap needs a mesh that was built with that surface".to_owned(),
            ));
        }
        let (packed, level) = (Packed::new(surface), fearless_simd::Level::new());
        let mut colors = vec![[0.0; 3]; self.positions.len()];
        (colors.par_chunks_mut(BLOCK).enumerate()).for_each(
            |(block, colors)| with_lanes!(level, zero => self.paint_block(zero, &packed, block * BLOCK, colors)),
        );
        self.colors = colors;
        Ok(())
    }

    #[inline(always)]
    fn paint_block<T: Packet>(&self, zero: T, surface: &Packed<f64>, first: usize, colors: &mut [[f32; 3]]) {
        let lanes = surface.cast(zero);
        for (colors, at) in colors.chunks_mut(T::LANES).zip((first..).step_by(T::LANES)) {
            let mut spot = Spot {
                position: gather(zero, &self.positions[at..]),
                normal: gather(zero, &self.normals[at..]),
                trap: zero,
            };
            for (lane, &trap) in self.traps.iter().skip(at).take(T::LANES).enumerate() {
                spot.trap.set_lane(lane, trap.into());
            }
            scatter(lanes.look(spot, surface.look_octaves as u32).color, colors);
            // Rounding can leave them just outside, which glTF forbids.
            colors.as_flattened_mut().iter_mut().for_each(|part| *part = part.clamp(0.0, 1.0));
        }
    }
}
