//! Small changes to a finished mesh.

use std::collections::HashMap;

use glam::{DAffine3, Vec3};
use rayon::prelude::*;

use super::layers::Layers;
use super::{FractalMesh, normals};
use crate::{Bounds, Progress, Result};

/// The entries of `values` at `indices`, or none if it is empty.
pub(super) fn pick<T: Copy>(values: &[T], indices: &[u32]) -> Vec<T> {
    indices.iter().filter_map(|&index| values.get(index as usize).copied()).collect()
}

/// The triangles that have three different vertices.
pub(super) fn proper(indices: &[u32]) -> impl Iterator<Item = &[u32; 3]> {
    indices.as_chunks().0.iter().filter(|&&[a, b, c]| a != b && b != c && c != a)
}

impl FractalMesh {
    /// From triangles alone, with smooth normals. Every index must be that of a position.
    pub(crate) fn of_triangles(positions: Vec<[f32; 3]>, indices: Vec<u32>) -> Self {
        let mut mesh = Self { positions, indices, ..Self::default() };
        mesh.renew_normals();
        mesh
    }

    pub(super) fn renew_normals(&mut self) {
        self.normals.resize(self.positions.len(), [0.0; 3]);
        let (triangles, progress) = (self.indices.as_chunks().0, &Progress::new());
        let (vertex_starts, triangle_starts) = (&[0, self.positions.len()], &[0, triangles.len()]);
        let layers = Layers { triangles, vertex_starts, triangle_starts, progress };
        normals::smooth(layers, &self.positions, &mut self.normals);
    }

    pub(crate) fn corners(&self, triangle: [u32; 3]) -> [Vec3; 3] {
        triangle.map(|vertex| Vec3::from(self.positions[vertex as usize]))
    }

    pub(crate) fn bounds(&self) -> Option<Bounds> {
        let widen = |(low, high): (Vec3, Vec3), (min, max): (Vec3, Vec3)| (low.min(min), high.max(max));
        let ends =
            self.positions.par_iter().map(|&position| (position.into(), position.into())).reduce_with(widen);
        ends.map(|(low, high)| Bounds::new(low, high))
    }

    /// The vertices at `sources`, in that order, joined by `indices`.
    pub(super) fn rearranged(&self, sources: &[u32], indices: Vec<u32>) -> Self {
        Self {
            positions: pick(&self.positions, sources),
            normals: pick(&self.normals, sources),
            traps: pick(&self.traps, sources),
            colors: pick(&self.colors, sources),
            indices,
        }
    }

    /// Other triangles on the same vertices, without those that they do not use.
    pub(super) fn with_triangles(&self, mut indices: Vec<u32>) -> Self {
        let mut numbers = vec![u32::MAX; self.positions.len()];
        indices.iter().for_each(|&vertex| numbers[vertex as usize] = 0);
        let sources: Vec<_> =
            (0..).zip(&numbers).filter(|&(_, &number)| number == 0).map(|(vertex, _)| vertex).collect();
        sources.iter().zip(0..).for_each(|(&vertex, number)| numbers[vertex as usize] = number);
        indices.iter_mut().for_each(|vertex| *vertex = numbers[*vertex as usize]);
        self.rearranged(&sources, indices)
    }

    /// Whether each triangle has vertices of its own, as with flat normals.
    pub(super) fn is_flat(&self) -> bool {
        self.positions.len() == self.indices.len()
    }

    /// With vertices of its own for each triangle.
    pub(super) fn flattened(&self) -> Self {
        let mut flat = self.rearranged(&self.indices, self.indices.clone());
        normals::flatten(self, &mut flat);
        flat
    }

    /// With triangles that share their vertices.
    pub(crate) fn welded(&self, progress: &Progress) -> Result<std::borrow::Cow<'_, Self>> {
        if !self.is_flat() {
            return Ok(std::borrow::Cow::Borrowed(self));
        }
        let indices = proper(&self.welded_indices(progress)?).flatten().copied().collect();
        Ok(std::borrow::Cow::Owned(self.with_triangles(indices)))
    }

    /// The indices, with each replaced by the first that is at the same place.
    pub(super) fn welded_indices(&self, progress: &Progress) -> Result<Vec<u32>> {
        let mut first_at = HashMap::new();
        let weld = |&vertex: &u32| {
            progress.check()?;
            Ok(*first_at.entry(self.positions[vertex as usize].map(f32::to_bits)).or_insert(vertex))
        };
        self.indices.iter().map(weld).collect()
    }

    pub(crate) fn turn_inside_out(&mut self) {
        self.indices.par_chunks_mut(3).for_each(|triangle| triangle.swap(1, 2));
        self.normals.par_iter_mut().for_each(|normal| *normal = normal.map(|part| -part));
    }

    /// Triangles still wind outwards if `affine` mirrors.
    pub(crate) fn transform(&mut self, affine: DAffine3) {
        if affine == DAffine3::IDENTITY {
            return;
        }
        let handedness = affine.matrix3.determinant().signum();
        let for_normals = handedness * affine.matrix3.inverse().transpose();
        self.positions.par_iter_mut().zip(&mut self.normals).for_each(|(position, normal)| {
            *position = affine.transform_point3(Vec3::from(*position).into()).as_vec3().into();
            *normal =
                (for_normals * Vec3::from(*normal).as_dvec3()).normalize_or(glam::DVec3::Y).as_vec3().into();
        });
        if handedness < 0.0 {
            self.turn_inside_out();
        }
    }

    pub(crate) fn append(&mut self, other: &Self) {
        let first = self.positions.len() as u32;
        self.indices.extend(other.indices.iter().map(|vertex| first + vertex));
        self.positions.extend(&other.positions);
        self.normals.extend(&other.normals);
        self.colors.extend(&other.colors);
    }
}
