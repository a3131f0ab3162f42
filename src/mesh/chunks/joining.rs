//! All the chunks round a viewpoint as one closed mesh, for a picture or a file.

use std::collections::BTreeMap;

use glam::{DVec3, Vec3};
use rustc_hash::FxHashMap;

use super::octree::{CELLS, Lattice};
use super::{ChunkMesh, ChunkSettings, Survey};
use crate::solid::Solid;
use crate::{FractalError, FractalMesh, Progress, Result};

/// Of each round. More would waste more work where the memory runs out.
const EFFORT: usize = 256;

impl FractalMesh {
    pub(crate) fn around(
        solid: &Solid,
        settings: ChunkSettings,
        viewpoint: DVec3,
        progress: &Progress,
    ) -> Result<Self> {
        let settings = ChunkSettings { collision_range: None, ..settings };
        let survey = Survey { solid: solid.clone().without_detail(), settings, viewpoints: vec![viewpoint] };
        let (mut terrain, mut chunks) = (None, BTreeMap::new());
        loop {
            let revision = survey.clone().advance(terrain.as_ref(), EFFORT, progress)?;
            revision.removed.iter().for_each(|node| _ = chunks.remove(node));
            chunks.extend(revision.added.into_iter().map(|chunk| (chunk.node, chunk)));
            if terrain.insert(revision.terrain).is_settled {
                break;
            }
        }
        let cells = chunks.values().map(|chunk| chunk.bounds.size().x / f64::from(CELLS));
        if Lattice::is_too_fine_for_f32(cells.fold(f64::INFINITY, f64::min), solid.clip.bounds) {
            let cause = "the nearest chunks are too fine for one mesh's 32-bit coordinates; move the camera back, or lower the resolution";
            return Err(FractalError::Setting(cause.to_owned()));
        }
        progress.advance(1.0);
        Ok(Self::of_chunks(chunks.values()))
    }

    /// Vertices on the chunks' faces that are at exactly the same place become one.
    pub(crate) fn of_chunks<'a>(chunks: impl Iterator<Item = &'a ChunkMesh>) -> Self {
        let (mut whole, mut on_faces) = (Self::default(), FxHashMap::default());
        for ChunkMesh { bounds, mesh, .. } in chunks {
            let number = |(vertex, &position): (usize, &[f32; 3])| {
                let (point, new) =
                    (bounds.min + Vec3::from(position).as_dvec3(), whole.positions.len() as u32);
                let is_on_a_face = (point.cmpeq(bounds.min) | point.cmpeq(bounds.max)).any();
                let number = if is_on_a_face {
                    *on_faces.entry(point.to_array().map(f64::to_bits)).or_insert(new)
                } else {
                    new
                };
                if number == new {
                    whole.positions.push(point.as_vec3().into());
                    whole.normals.push(mesh.normals[vertex]);
                    whole.traps.extend(mesh.traps.get(vertex));
                }
                number
            };
            let numbers: Vec<_> = mesh.positions.iter().enumerate().map(number).collect();
            whole.indices.extend(mesh.indices.iter().map(|&vertex| numbers[vertex as usize]));
        }
        whole
    }
}
