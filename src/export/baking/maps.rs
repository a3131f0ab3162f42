//! The texels of a baked mesh, and the pictures that are made of them.

use std::collections::VecDeque;
use std::io;

use glam::IVec2;
use rayon::prelude::*;

use super::Atlas;
use super::rays::Baker;
use crate::export::encode_png;
use crate::picture::{Casters, Object};
use crate::solid::{BEAM_SIDE, Marching};
use crate::{FractalError, FractalMesh, Progress, Result};

/// Occlusion is the mean of the texels this far around, which is less than the gap between charts.
pub(super) const BLUR: i32 = 2;
const ROWS_IN_A_TASK: usize = 8;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Texel {
    pub(super) color: [u8; 3],
    pub(super) normal: [u8; 3],
    pub(super) openness: u8,
    pub(super) roughness: u8,
}

/// What a mesh needs beside its own vertices to look like its object.
#[derive(Debug)]
pub(crate) struct Baked {
    pub(crate) atlas: Atlas,
    size: u32,
    /// Row by row from the top.
    texels: Vec<Texel>,
    metallic: u8,
    /// The light that it gives off, as a multiple of its colour.
    pub(crate) emission: f32,
}

#[derive(Clone, Copy)]
pub(crate) enum Map {
    /// In sRGB. All others are linear.
    Color,
    /// In the space of the tangents, with green upwards.
    Normal,
    /// The next three as red, green and blue.
    Packed,
    Occlusion,
    Roughness,
    Metallic,
}

impl Baked {
    /// Of `mesh`, which lies in the world and was made from object number `index`.
    pub(crate) fn new(
        mesh: &FractalMesh,
        objects: &[Object],
        index: usize,
        size: u32,
        progress: &Progress,
    ) -> Result<Self> {
        let (atlas, width) = (Atlas::new(mesh, size, progress)?, size as usize);
        let (owners, hierarchies) =
            (atlas.owners(size), Vec::from_iter(objects.iter().map(Object::hierarchy)));
        let baker = Baker::new(mesh, &atlas, size, owners.iter().flatten().count());
        let (mut found, band) = (vec![None; owners.len()], ROWS_IN_A_TASK * width);
        found.par_chunks_mut(band).enumerate().with_max_len(1).for_each(|(number, found)| {
            let casters = |own: std::ops::Range<usize>| {
                Casters::new(&objects[own.clone()], &hierarchies[own], Marching::default(), false, progress)
            };
            // Down narrow strips, so that rays which follow each other lie close together.
            let mut places: Vec<_> =
                (0..found.len()).filter(|at| owners[number * band + at].is_some()).collect();
            places.sort_by_key(|at| at % width / BEAM_SIDE);
            let texel = |at: usize| Some((IVec2::new((at % width) as i32, (at / width) as i32), owners[at]?));
            let texels: Vec<_> = places.iter().filter_map(|at| texel(number * band + at)).collect();
            let baked = baker.bake(&texels, &mut casters(index..index + 1), &mut casters(0..objects.len()));
            places.into_iter().zip(baked).for_each(|(at, texel)| found[at] = texel);
            progress.advance(found.len() as f64 / owners.len() as f64);
        });
        progress.check()?;
        let nothing = || {
            FractalError::Setting(
                "no ray from the mesh meets the solid, so nothing can be baked; try --thicken".to_owned(),
            )
        };
        let (texels, surface) =
            (padded(blurred(&found, size), width).ok_or_else(nothing)?, &objects[index].surface);
        let (metallic, emission) = ((255.0 * surface.metallic).round() as u8, surface.emission as f32);
        Ok(Self { atlas, size, texels, metallic, emission })
    }

    pub(crate) fn png(&self, map: Map) -> io::Result<Vec<u8>> {
        let levels = |texel: &Texel| match map {
            Map::Color => texel.color,
            Map::Normal => texel.normal,
            Map::Packed => [texel.openness, texel.roughness, self.metallic],
            Map::Occlusion => [texel.openness; 3],
            Map::Roughness => [texel.roughness; 3],
            Map::Metallic => [self.metallic; 3],
        };
        let (levels, mut file) = (Vec::from_iter(self.texels.iter().map(levels)), Vec::new());
        encode_png(levels.as_flattened(), [self.size; 2], None, &mut file).map(|()| file)
    }
}

fn blurred(texels: &[Option<Texel>], size: u32) -> Vec<Option<Texel>> {
    let size = size as i32;
    let blur = |(at, texel): (usize, &Option<Texel>)| {
        let (texel, around) = ((*texel)?, |middle: i32| (middle - BLUR).max(0)..size.min(middle + BLUR + 1));
        let places =
            around(at as i32 / size).flat_map(|y| around(at as i32 % size).map(move |x| y * size + x));
        let near = places.filter_map(|place| texels[place as usize]);
        let (sum, count) = near.fold((0, 0), |(sum, count), it| (sum + u32::from(it.openness), count + 1));
        Some(Texel { openness: (sum / count) as u8, ..texel })
    };
    texels.par_iter().enumerate().map(blur).collect()
}

/// Gives each empty texel the nearest one's values, so that no filter or mip level mixes in a background.
fn padded(mut texels: Vec<Option<Texel>>, width: usize) -> Option<Vec<Texel>> {
    let mut edge: VecDeque<_> =
        (0..texels.len() as u32).filter(|&at| texels[at as usize].is_some()).collect();
    while let Some(at) = edge.pop_front().map(|at| at as usize) {
        let sideways = [(at % width > 0).then(|| at - 1), (at % width + 1 < width).then_some(at + 1)];
        for next in sideways.into_iter().chain([at.checked_sub(width), Some(at + width)]).flatten() {
            if texels.get(next).is_some_and(Option::is_none) {
                texels[next] = texels[at];
                edge.push_back(next as u32);
            }
        }
    }
    texels.into_iter().collect()
}
