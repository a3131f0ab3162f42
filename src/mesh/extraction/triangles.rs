//! The indices of a layer's triangles.

use std::sync::LazyLock;

use super::cases::{CASES, Case, Edge, owned_crossings};
use super::cells::{Cell, Layer};

/// Vertex numbers are kept for two rows of two layers of cells, which fits in the fastest cache.
/// Each x has this many slots: by the row's parity, the layer and the edge's axis.
const SLOTS: usize = 16;

/// Few cells have more.
const USUAL_TRIANGLES: usize = 3;

fn slot(y: usize, is_own_layer: bool, axis: usize) -> usize {
    (y % 2) * 8 + usize::from(is_own_layer) * 4 + axis
}

/// A [`Case`] with each edge as an index into the slots of a cell and the cell before it.
#[derive(Clone, Copy)]
struct Lookup {
    count: u8,
    slots: [[u8; 3]; Case::MOST_TRIANGLES],
}

/// By the row's parity, then the case.
static LOOKUPS: LazyLock<[[Lookup; 256]; 2]> = LazyLock::new(|| {
    [0, 1].map(|y| {
        // An edge belongs to the cell whose high corner is the edge's end.
        let find = |Edge { end, axis }| {
            let [dx, dy, dz] = [0, 1, 2].map(|bit| usize::from(end >> bit & 1));
            (dx * SLOTS + slot(y + 1 + dy, dz == 1, axis.into())) as u8
        };
        CASES.map(|case| {
            let mut slots = [[0; 3]; Case::MOST_TRIANGLES];
            for (slots, triangle) in slots.iter_mut().zip(case.triangles()) {
                *slots = triangle.map(find);
            }
            Lookup { count: case.triangles().len() as u8, slots }
        })
    })
});

/// Writes the triangles of `layer`, whose vertices are numbered from `first_vertex`, straight after
/// those of the layer `below`. `width` is the number of samples along x.
pub(crate) fn connect(layer: &Layer, below: &Layer, first_vertex: usize, width: usize, out: &mut [[u32; 3]]) {
    let lookups = &*LOOKUPS;
    let mut numbers = vec![0; (width + 2) * SLOTS];
    let (mut next, mut next_below) = (first_vertex as u32, (first_vertex - below.vertices) as u32);
    let mut cells_below = below.cells.iter().peekable();
    let mut written = 0;
    for row in layer.cells.chunk_by(|a, b| a.y == b.y) {
        let y = row[0].y;
        while let Some(cell) = cells_below.next_if(|cell| cell.y <= y) {
            number_vertices(cell, false, &mut next_below, &mut numbers);
        }
        let lookups = &lookups[usize::from(y % 2)];
        for cell in row {
            number_vertices(cell, true, &mut next, &mut numbers);
            let (near, lookup) =
                (&numbers[usize::from(cell.x) * SLOTS..][..2 * SLOTS], &lookups[usize::from(cell.case)]);
            let count = usize::from(lookup.count);
            let write = |triangles: &mut [[u32; 3]]| {
                for (triangle, &[a, b, c]) in triangles.iter_mut().zip(&lookup.slots) {
                    let number = |slot: u8| near[usize::from(slot) % (2 * SLOTS)];
                    *triangle = [number(a), number(b), number(c)];
                }
            };
            // To write too many, which the next cell overwrites, is quicker than a branch that cannot be foreseen.
            match out.get_mut(written..written + USUAL_TRIANGLES) {
                Some(usual) if count <= USUAL_TRIANGLES => write(usual),
                _ => write(&mut out[written..][..count]),
            }
            written += count;
        }
    }
}

/// Edges that are not crossed get numbers too, which saves a branch; nothing looks them up.
#[inline(always)]
fn number_vertices(cell: &Cell, is_own_layer: bool, next: &mut u32, numbers: &mut [u32]) {
    let first = (usize::from(cell.x) + 1) * SLOTS + slot(cell.y.into(), is_own_layer, 0);
    for (number, crosses) in numbers[first..][..3].iter_mut().zip(owned_crossings(cell.case)) {
        *number = *next;
        *next += u32::from(crosses);
    }
}
