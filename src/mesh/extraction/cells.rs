//! The cubes of samples that the surface passes through.

use std::ops::Range;

use rayon::prelude::*;

use super::cases::{CASES, owned_crossings};
use super::lattice::Lattice;
use super::sample::{PlaneLayout, Tiles};
use crate::algebra::with_lanes;
use crate::mesh::analysis::validation::too_many_triangles;
use crate::solid::Solid;
use crate::{Progress, Result};

/// The bytes of planes held at once. The whole lattice never is, so memory follows the surface.
const WINDOW_BYTES: usize = 1 << 20;

/// Cubes read from one word, which starts at a whole byte and needs one more sample than cubes.
const CUBES_PER_WORD: usize = 56;

/// The cube whose high corner is the sample (x, y) of its layer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub(crate) x: u16,
    pub(crate) y: u16,
    /// Bit dx + 2dy + 4dz tells whether that corner is inside.
    pub(crate) case: u8,
}

/// The cells between two planes, ordered by y and then x.
#[derive(Debug, Default)]
pub(crate) struct Layer {
    pub(crate) cells: Vec<Cell>,
    pub(crate) vertices: usize,
    pub(crate) triangles: usize,
}

/// Samples the lattice. Layer z lies between planes z − 1 and z.
pub(crate) fn find_layers(
    solid: &Solid,
    lattice: &Lattice,
    most_triangles: usize,
    progress: &Progress,
    share: f64,
) -> Result<Vec<Layer>> {
    let (layout, tiles) = (PlaneLayout::new(lattice), Tiles::new(lattice));
    let (size, layer_count) = (layout.bytes(), lattice.counts[2] + 1);
    let window = (WINDOW_BYTES / size).max(8 * rayon::current_num_threads()).min(layer_count);
    // The first plane is the last of the window before, and empty to begin with.
    let mut planes = vec![0; (window + 1) * size];
    let mut occupied = vec![0..0; window + 1];
    let mut layers: Vec<Layer> = Vec::with_capacity(layer_count);
    while layers.len() < layer_count {
        let (first, count) = (layers.len(), window.min(layer_count - layers.len()));
        let fresh = planes[size..][..count * size].par_chunks_mut(size).zip(&mut occupied[1..]);
        fresh.enumerate().with_max_len(1).for_each(|(n, (plane, rows))| {
            *rows = tiles.sample(first + n, &mut solid.sampler(progress), progress, plane);
            progress.advance(share / layer_count as f64);
        });
        progress.check()?;
        layers.par_extend((0..count).into_par_iter().map_init(Vec::new, |scratch, n| {
            let (below, above) = planes[n * size..][..2 * size].split_at(size);
            let rows = occupied[n..][..2]
                .iter()
                .filter(|rows| !rows.is_empty())
                .map(|rows| (rows.start - 1, rows.end));
            let (from, to) =
                rows.reduce(|one, other| (one.0.min(other.0), one.1.max(other.1))).unwrap_or_default();
            // For the bit instructions that come with wide vectors.
            let heights = from..to.min(layout.rows - 1);
            with_lanes!(solid.field.level, _zero => find_cells(below, above, layout, heights, scratch))
        }));
        if layers.iter().map(|layer| layer.triangles).sum::<usize>() > most_triangles {
            return Err(too_many_triangles(most_triangles));
        }
        planes.copy_within(count * size..(count + 1) * size, 0);
        occupied.swap(0, count);
    }
    Ok(layers)
}

#[inline(always)]
fn find_cells(
    below: &[u8],
    above: &[u8],
    layout: PlaneLayout,
    heights: Range<usize>,
    cells: &mut Vec<Cell>,
) -> Layer {
    let (cases, row_bytes) = (&*CASES, layout.row_bytes);
    let (mut vertices, mut triangles) = (0, 0);
    cells.clear();
    for y in heights {
        let (near, far) = (y * row_bytes..(y + 1) * row_bytes, (y + 1) * row_bytes..(y + 2) * row_bytes);
        let rows = [&below[near.clone()], &below[far.clone()], &above[near], &above[far]];
        for byte in (0..row_bytes - 7).step_by(CUBES_PER_WORD / 8) {
            // Bit 0 is the sample before the word's first cube.
            let word = |row: usize| word_at(rows[row], byte) >> 7;
            let (a, b, c, d) = (word(0), word(1), word(2), word(3));
            let (any, all) = (a | b | c | d, a & b & c & d);
            let mut mixed = (any | any >> 1) & !(all & all >> 1) & ((1 << CUBES_PER_WORD) - 1);
            while mixed != 0 {
                let bit = mixed.trailing_zeros();
                mixed &= mixed - 1;
                let pair = |word: u64| (word >> bit) as u8 & 3;
                let case = pair(a) | pair(b) << 2 | pair(c) << 4 | pair(d) << 6;
                cells.push(Cell { x: (8 * byte + bit as usize) as u16, y: y as u16, case });
                vertices += owned_crossings(case).map(usize::from).iter().sum::<usize>();
                triangles += cases[usize::from(case)].triangles().len();
            }
        }
    }
    Layer { cells: cells.clone(), vertices, triangles }
}

#[inline(always)]
fn word_at(row: &[u8], byte: usize) -> u64 {
    row[byte..].first_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes))
}
