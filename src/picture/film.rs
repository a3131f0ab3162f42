//! Gathering a picture's samples.
//!
//! A tile is traced in rounds of at most one sample a pixel, and what a round does depends only on the tile's
//! earlier rounds. So a picture is the same however its work is divided, stopped or shared out.

use std::ops::Range;
use std::time::Duration;

use glam::Vec4;
use rayon::prelude::*;

use super::passes::{AVERAGED, PackedLayers};
use super::tracer::Tracer;
use super::{Object, Pass, Picture, Shot};
use crate::solid::{BEAM_SIDE, PixelSample};
use crate::support::Instant;
use crate::support::memory::zeroed;
use crate::{Progress, Result};

/// A tile has enough rays to keep the lanes full, and few enough to stay in the cache.
const TILE_WIDTH: usize = 128;
/// The rows of a band of tiles.
pub(crate) const BAND: usize = 16;
/// The side of a square of pixels that are all sampled equally often.
const BLOCK: usize = BEAM_SIDE;

/// Noise is judged once a block has this many samples.
const LEAST_SAMPLES: f32 = 16.0;
/// A block whose samples vary by this much, in the square root of their light, takes part in every round.
const NOISY: f32 = 0.12;
/// The calmest block takes part in this share of them.
const LEAST_RATE: f32 = 0.125;

/// Before a pause, all tiles are brought level, if that takes no longer than this.
const GRACE: Duration = Duration::from_secs(1);

/// A picture whose pixels are still the sums of their samples.
pub(crate) struct Film {
    pub(crate) sums: Picture,
    /// `(i, n)` has only every nth band, from band i.
    pub(crate) shard: (u32, u32),
    /// How many each tile has had.
    rounds: Vec<u32>,
    /// The rounds that each block has left out, and the sum of the squares of its samples' brightness. They run
    /// down each band's columns.
    blocks: Vec<[f32; 2]>,
}

/// Its part of each array of a film.
struct Band<'a> {
    rows: Range<usize>,
    pixels: &'a mut [[f32; 4]],
    depth: &'a mut [f32],
    layers: &'a mut [PackedLayers],
    rounds: &'a mut [u32],
    blocks: &'a mut [[f32; 2]],
}

fn block_of([column, row]: [usize; 2]) -> usize {
    column / BLOCK * (BAND / BLOCK) + row % BAND / BLOCK
}

fn brightness(color: Vec4) -> f32 {
    color.dot(Vec4::new(0.25, 0.6, 0.15, 0.05))
}

impl Film {
    pub(crate) fn new(shot: &Shot, passes: &[Pass]) -> Result<Self> {
        let sums = Picture::blank(&shot.settings, shot.stage.background)?.with_passes(passes)?;
        let (width, bands) = (sums.width as usize, (sums.height as usize).div_ceil(BAND));
        let blocks = zeroed(bands * width.div_ceil(BLOCK) * (BAND / BLOCK))?;
        Ok(Self { sums, shard: (0, 1), rounds: vec![0; bands * width.div_ceil(TILE_WIDTH)], blocks })
    }

    /// Of sums that were gathered elsewhere, with no depth.
    pub(crate) fn with_samples(mut self, samples: u32) -> Self {
        self.rounds.fill(samples);
        self.sums.depth = Vec::new();
        self
    }

    /// All that it has gathered, to be saved or filled again.
    pub(crate) fn bytes(&mut self) -> [&mut [u8]; 5] {
        use bytemuck::cast_slice_mut as bytes;
        let Picture { pixels, depth, layers, .. } = &mut self.sums;
        [bytes(pixels), bytes(depth), bytes(layers), bytes(&mut self.rounds), bytes(&mut self.blocks)]
    }

    fn bands(&mut self) -> impl Iterator<Item = Band<'_>> {
        let Picture { width, height, pixels, depth, layers, .. } = &mut self.sums;
        let (width, height, (first, every)) = (*width as usize, *height as usize, self.shard);
        let mut layers = layers.chunks_mut(BAND * width);
        let of_pixels = pixels.chunks_mut(BAND * width).zip(depth.chunks_mut(BAND * width));
        let of_tiles = self.rounds.chunks_mut(width.div_ceil(TILE_WIDTH));
        let parts =
            of_pixels.zip(of_tiles.zip(self.blocks.chunks_mut(width.div_ceil(BLOCK) * (BAND / BLOCK))));
        let bands = parts.enumerate().map(move |(index, ((pixels, depth), (rounds, blocks)))| {
            let rows = index * BAND..height.min((index + 1) * BAND);
            Band { rows, pixels, depth, layers: layers.next().unwrap_or_default(), rounds, blocks }
        });
        // Every band must be visited, to keep the layers in step.
        bands.filter(move |band| band.rows.start / BAND % every as usize == first as usize)
    }

    /// The rounds that every tile has had, which are the samples of the noisiest pixels.
    pub(crate) fn samples(&self) -> u32 {
        let bands = self.rounds.chunks((self.sums.width as usize).div_ceil(TILE_WIDTH));
        let own = bands.skip(self.shard.0 as usize).step_by(self.shard.1 as usize);
        own.flatten().copied().min().unwrap_or(u32::MAX)
    }

    /// Goes on until it has `total` samples, or until about the time to `pause`. `progress` is of all the shot's
    /// samples. If it is cancelled, the film is still sound.
    pub(crate) fn gather(
        &mut self,
        shot: &Shot,
        total: u32,
        pause: Option<Instant>,
        progress: &Progress,
    ) -> Result<()> {
        let (is_f64, mut step) = (self.sums.is_f64 || self.samples() == 0 && shot.needs_f64(progress), 1);
        progress.check()?;
        self.sums.is_f64 = is_f64;
        let (hierarchies, seen): (Vec<_>, _) =
            (shot.objects.iter().map(Object::hierarchy).collect(), shot.pixels_worth_tracing());
        let tiles: usize = self.bands().map(|band| band.rounds.len()).sum();
        let each = progress.part(1.0 / tiles as f64 / f64::from(shot.settings.samples));
        let may_go_on =
            || !progress.is_cancelled() && pause.is_none_or(|pause| Instant::now() < pause + GRACE);
        while self.samples() < total {
            let (started, goal) = (Instant::now(), pause.map_or(total, |_| total.min(self.samples() + step)));
            self.bands().collect::<Vec<_>>().into_par_iter().with_max_len(1).for_each(|mut band| {
                let mut tracer = Tracer::new(shot, &hierarchies, is_f64, progress);
                for tile in 0..band.rounds.len() {
                    while band.rounds[tile] < goal && may_go_on() {
                        band.trace_round(&mut tracer, tile, &seen, &each);
                    }
                }
            });
            progress.check()?;
            if pause.is_some_and(|pause| Instant::now() >= pause) {
                break;
            }
            step *= if 4 * started.elapsed() < GRACE { 2 } else { 1 };
        }
        Ok(())
    }

    /// A copy of the picture, with no depth or passes.
    pub(crate) fn light_so_far(&self, shot: &Shot) -> Picture {
        let Self { sums, shard, rounds, blocks } = self;
        let (pixels, (depth, passes, layers)) = (sums.pixels.clone(), Default::default());
        let sums = Picture { pixels, depth, passes, layers, ..*sums };
        Self { sums, shard: *shard, rounds: rounds.clone(), blocks: blocks.clone() }.develop(shot)
    }

    pub(crate) fn develop(mut self, shot: &Shot) -> Picture {
        let (gain, width) =
            (Vec4::splat(shot.stage.exposure.exp2() as f32).with_w(1.0), self.sums.width as usize);
        if gain == Vec4::ONE && self.rounds.iter().all(|&rounds| rounds <= 1) {
            return self.sums;
        }
        let (tiles, blocks) = (width.div_ceil(TILE_WIDTH), width.div_ceil(BLOCK) * (BAND / BLOCK));
        let samples = |column: usize, row: usize| {
            let skipped = self.blocks[row / BAND * blocks + block_of([column, row])][0];
            (self.rounds[row / BAND * tiles + column / TILE_WIDTH] as f32 - skipped).max(1.0)
        };
        self.sums.pixels.par_chunks_mut(width).enumerate().for_each(|(row, sums)| {
            // Memory that is never written to costs nothing, and much of a picture is empty.
            for (column, sum) in sums.iter_mut().enumerate().filter(|(_, sum)| sum[3] != 0.0) {
                *sum = (Vec4::from(*sum) * gain / samples(column, row)).into();
            }
        });
        self.sums.layers.par_chunks_mut(width).enumerate().for_each(|(row, sums)| {
            for (column, sums) in sums.iter_mut().enumerate() {
                sums[..AVERAGED].iter_mut().for_each(|sum| *sum /= samples(column, row));
            }
        });
        self.sums
    }
}

impl Band<'_> {
    /// Nothing outside the columns and rows that are `seen` brings any light.
    fn trace_round(
        &mut self,
        tracer: &mut Tracer<'_>,
        tile: usize,
        seen: &[Range<usize>; 2],
        progress: &Progress,
    ) {
        let (shot, round, top) = (tracer.shot, self.rounds[tile], self.rows.start);
        let (width, gain) = (shot.settings.width as usize, shot.stage.exposure.exp2() as f32);
        let (columns, at) =
            (tile * TILE_WIDTH..width.min((tile + 1) * TILE_WIDTH), |[column, row]: [usize; 2]| {
                (row - top) * width + column
            });
        // Skipped rounds would leave gaps in the time for which a shutter is open.
        let adapts = shot.is_path_traced && shot.stage.camera.shutter == 0.0;
        let overlap =
            |one: &Range<usize>, other: &Range<usize>| one.start < other.end && other.start < one.end;
        let (mut places, mut samples, mut calm) = (Vec::new(), Vec::new(), Vec::new());
        // Block by block, so that rays which follow each other lie in a square.
        for left in columns.clone().step_by(BLOCK) {
            for first_row in self.rows.clone().step_by(BLOCK) {
                let [across, down] =
                    [left..columns.end.min(left + BLOCK), first_row..self.rows.end.min(first_row + BLOCK)];
                if !overlap(&across, &seen[0]) || !overlap(&down, &seen[1]) {
                    continue;
                }
                let own = down.flat_map(|row| across.clone().map(move |column| [column, row]));
                let block = block_of([left, first_row]);
                let [skipped, squares] = self.blocks[block];
                let count = round as f32 - skipped;
                let sums = own.clone().map(|place| brightness(self.pixels[at(place)].into()));
                if adapts
                    && count >= LEAST_SAMPLES
                    && count >= round as f32 * rate(sums, squares, count, gain)
                {
                    calm.push(block);
                    continue;
                }
                for place @ [column, row] in own {
                    places.push(place);
                    samples.push(PixelSample { pixel: (row * width + column) as u32, sample: count as u32 });
                }
            }
        }
        let seen = tracer.trace(&places, &samples);
        if progress.is_cancelled() {
            return;
        }
        if round == 0 {
            self.depth.chunks_mut(width).for_each(|row| row[columns.clone()].fill(f32::INFINITY));
        }
        for (index, (&place, &color)) in places.iter().zip(&seen.colors).enumerate() {
            let pixel = &mut self.pixels[at(place)];
            if round == 0 {
                // Reading memory that is still blank, and then writing it, would fault twice. A mean of distances
                // would lie on no surface, so the sample in the middle speaks for the pixel.
                (*pixel, self.depth[at(place)]) = (color.into(), seen.depth(shot, index));
            } else {
                *pixel = (Vec4::from(*pixel) + color).into();
            }
            if adapts {
                self.blocks[block_of(place)][1] += brightness(color).powi(2);
            }
            if let Some(sums) = self.layers.get_mut(at(place)) {
                seen.layers(shot, index).add_to(sums, round == 0);
            }
        }
        calm.into_iter().for_each(|block| self.blocks[block][0] += 1.0);
        self.rounds[tile] += 1;
        progress.advance(1.0);
    }
}

/// The share of all rounds that a block needs, from the `sums` of its pixels' brightness over `count` samples. The
/// error of a picture is least when that is in proportion to the samples' deviation.
fn rate(sums: impl Iterator<Item = f32>, squares: f32, count: f32, gain: f32) -> f32 {
    let means = sums.map(|sum| sum / count);
    let [pixels, total, total_square] =
        means.fold([0.0; 3], |[n, sum, square], mean| [n + 1.0, sum + mean, square + mean * mean]);
    let deviation = gain * ((squares / count - total_square).max(0.0) / pixels).sqrt();
    (deviation / (2.0 * (gain * total / pixels + 0.01).sqrt()) / NOISY).clamp(LEAST_RATE, 1.0)
}
