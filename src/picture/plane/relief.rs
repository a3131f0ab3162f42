//! The plane as a landscape on a slab, with the set as its plateau.

use glam::DVec2;
use rayon::prelude::*;

use super::Plane;
use super::drawing::Grid;
use crate::algebra::TILE;
use crate::field::{OrbitMeasure, Outcomes};
use crate::support::error::require_within;
use crate::support::limits::MAX_RESOLUTION;
use crate::support::memory::zeroed;
use crate::{Field, FractalMesh, PictureSettings, Progress, Result};

/// As shares of the slab's width, which is 1.
const SLAB: f32 = 0.02;
const HEIGHT: f32 = 0.1;

impl Plane {
    /// A closed, painted mesh with a vertex for each pixel of a picture of `width` by `height`. It is
    /// 1 wide along x and stands on y = 0, with the top of the picture towards −z.
    ///
    /// # Errors
    /// As for [`draw`](Self::draw), or if a side is under 2 or past 4096.
    pub fn relief(&self, field: &Field, width: u32, height: u32, progress: &Progress) -> Result<FractalMesh> {
        [width, height]
            .into_iter()
            .try_for_each(|side| require_within("each side of a relief", side, 2..=MAX_RESOLUTION))?;
        let settings = PictureSettings { samples: 1, ..PictureSettings::new(width, height) };
        let picture = self.draw(field, &settings, &progress.part(0.5))?.picture;
        let grid =
            Grid::new(self.window_on(field.bounds, f64::from(width) / f64::from(height)), width, height)?;
        let (columns, depth) = (width as usize, (grid.window.size().y / grid.window.size().x) as f32);
        let mut positions: Vec<[f32; 3]> = zeroed(picture.pixels.len())?;
        positions.par_chunks_mut(TILE * columns).enumerate().for_each(|(band, positions)| {
            let (mut outcome_sampler, mut outcomes) =
                (field.outcome_sampler(OrbitMeasure::Growth, grid.needs_f64, progress), Outcomes::BLANK);
            for left in (0..columns).step_by(TILE) {
                let corner = DVec2::new(left as f64, (band * TILE) as f64) + 0.5;
                grid.follow(corner, &mut *outcome_sampler, &mut outcomes);
                for (y, row) in positions.chunks_mut(columns).enumerate() {
                    for (x, position) in row[left..].iter_mut().take(TILE).enumerate() {
                        let (n, across) = (y * TILE + x, (left + x) as f32 / (width - 1) as f32);
                        let rise = if outcomes.inside >> n & 1 == 1 {
                            1.0
                        } else {
                            1.0 - 1.0 / (1.0 + outcomes.measure[n].max(0.0) / 8.0)
                        };
                        *position = [
                            across - 0.5,
                            SLAB + HEIGHT * rise,
                            depth * ((band * TILE + y) as f32 / (height - 1) as f32 - 0.5),
                        ];
                    }
                }
            }
        });
        progress.check()?;

        let mut colors: Vec<_> =
            picture.pixels.iter().map(|&[red, green, blue, _]| [red, green, blue]).collect();
        let corners = (0..width * (height - 1)).filter(|n| n % width < width - 1);
        let mut indices: Vec<_> =
            corners.flat_map(|n| [n, n + width, n + 1, n + 1, n + width, n + width + 1]).collect();
        let last = width * height - 1;
        let half_rim = (0..width - 1).chain((0..height - 1).map(|row| row * width + width - 1));
        let rim: Vec<_> = half_rim.clone().chain(half_rim.map(|vertex| last - vertex)).collect();
        let (first_below, middle) = (last + 1, last + 1 + rim.len() as u32);
        for (n, &top) in rim.iter().enumerate() {
            let ([x, _, z], next) = (positions[top as usize], (n + 1) % rim.len());
            positions.push([x, 0.0, z]);
            colors.push(colors[top as usize]);
            let (below, next_below) = (first_below + n as u32, first_below + next as u32);
            indices.extend([top, rim[next], below, below, rim[next], next_below, below, next_below, middle]);
        }
        positions.push([0.0; 3]);
        colors.push(colors[0]);
        Ok(FractalMesh { colors, ..FractalMesh::of_triangles(positions, indices) })
    }
}
