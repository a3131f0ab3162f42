//! The settings of a print, and the order of the work.

use glam::{DAffine3, DMat3, DVec3, Vec2, Vec3, Vec3Swizzles};
use rayon::prelude::*;

use super::hollow::{Foot, Hollow};
use crate::mesh::analysis::bvh::{Bvh, Side};
use crate::mesh::analysis::pieces::Shells;
use crate::mesh::extraction::lattice::Lattice;
use crate::mesh::normals::area_vector;
use crate::settings::{Value, settings};
use crate::solid::Solid;
use crate::support::error::require_within;
use crate::support::limits::MAX_HOLLOW_RESOLUTION;
use crate::{Bounds, Field, FractalError, FractalMesh, MeshSettings, Normals, Progress, Result, Surface};
use std::sync::Arc;

/// The fewest cells across a wall or a drain.
const CELLS_ACROSS: f64 = 2.5;
const THICKNESS_PROBES: usize = 20_000;

settings! {
    /// How to prepare a solid for printing. Lengths are in millimetres.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct PrintSettings: Plain + const {
        /// The model's longest side.
        pub size: f64 = 80.0, in 0.1..=1e5 => called("the size in millimetres"), flag("size-mm L");
        /// Hollows it, leaving walls this thick.
        pub wall: Option<f64> = None => flag("wall-mm T");
        /// Opens each cavity downwards with a hole this wide.
        pub drain: Option<f64> = None => flag("drain-mm D");
        /// Gives it a flat foot.
        pub flat_base: bool = false => flag("flat-base");
        /// Parts thinner than this are reported.
        pub thin: f64 = 0.8, in 0.0..=1e5
            => called("the thinnest part in millimetres"), flag("thin-mm T");
        /// Simplifies it to at most this many triangles.
        pub triangles: Option<usize> = None;
    }
}

/// What was done to a print, and what to watch for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PrintReport {
    /// Separate solids in the result: 1, or 0 if the set is empty.
    pub pieces: usize,
    /// Loose pieces that were left out.
    pub dropped_pieces: usize,
    /// The share of the set's volume that they held.
    pub dropped_share: f64,
    /// Sealed voids of the fractal's own that were filled.
    pub filled_voids: usize,
    /// Cavities that hollowing made.
    pub cavities: usize,
    /// Those of them that have no way out.
    pub sealed_cavities: usize,
    /// The share of the surface under which there is less material than [`PrintSettings::thin`].
    pub thin_share: f64,
    /// The error of simplifying, as a share of the size.
    pub error: f64,
}

impl PrintSettings {
    /// A solid model whose longest side is `size`, with parts under 0.8 mm reported.
    pub const fn new(size: f64) -> Self {
        Self { size, ..Self::defaults() }
    }

    /// The resolution that walls and drains need, if that is more than `asked`.
    pub(crate) fn resolution(&self, asked: u32) -> Result<u32> {
        self.validate()?;
        let Some(wall) = self.wall else {
            return self.drain.map_or(Ok(asked), |_| {
                Err(FractalError::Setting(
                    "only a hollow model can be drained; give a wall thickness too".to_owned(),
                ))
            });
        };
        let range = CELLS_ACROSS * self.size / f64::from(MAX_HOLLOW_RESOLUTION)..=self.size / 4.0;
        require_within("the wall of a model of this size, in millimetres,", wall, range.clone())?;
        let drain = self.drain.unwrap_or(wall);
        require_within("the drain of a model of this size, in millimetres,", drain, range)?;
        require_within("the resolution of a hollow model", asked, 2..=MAX_HOLLOW_RESOLUTION)?;
        Ok(asked.max((CELLS_ACROSS * self.size / wall.min(self.drain.unwrap_or(wall))) as u32))
    }
}

impl FractalMesh {
    /// One closed solid in millimetres, painted with `surface`, with z up and standing on z = 0. Loose
    /// pieces are dropped and sealed voids filled. It is empty if nothing is inside the bounds.
    ///
    /// # Errors
    /// As for [`build_with_surface`](Self::build_with_surface), or if `print` is not valid.
    pub fn for_printing(
        field: &Field,
        surface: &Surface,
        settings: &MeshSettings,
        print: &PrintSettings,
        progress: &Progress,
    ) -> Result<(Self, PrintReport)> {
        let settings = &MeshSettings {
            resolution: print.resolution(settings.resolution)?,
            normals: Normals::Smooth,
            ..*settings
        };
        let solid = Solid::new(field.clone(), surface)?.without_detail();
        let whole = Self::of_solid(&solid, settings, &progress.part(0.3))?;
        let mut shells = Shells::of(&whole);
        let solids: Vec<_> =
            shells.all.iter().map(|shell| shell.volume).filter(|&volume| volume > 0.0).collect();
        let Some((_, dust)) = solids.split_first() else {
            return Ok(Default::default());
        };
        let mut report = PrintReport {
            dropped_pieces: dust.len(),
            dropped_share: dust.iter().sum::<f64>() / solids.iter().sum::<f64>() + 0.0,
            filled_voids: shells.all.len() - solids.len(),
            ..PrintReport::default()
        };
        shells.all.truncate(1);
        let mut mesh = shells.keep(&whole);
        drop(whole);
        if print.wall.is_some() || print.flat_base {
            (mesh, report.cavities) = carve(&mesh, solid, settings, print, &progress.part(0.5))?;
        }
        if surface.palette.0.len() > 1 {
            mesh.paint(surface)?;
        }
        if let Some(triangles) = print.triangles {
            let (simple, cost) = mesh.simplified(triangles, &progress.part(0.1))?;
            let speck = mesh
                .bounds()
                .zip(print.wall)
                .map_or(0.0, |(bounds, wall)| (wall * bounds.size().max_element() / print.size).powi(3));
            // Simplifying can pinch off a thin part, or the tip of a cavity.
            let mut shells = Shells::of(&simple);
            let (body, has_cavities) =
                (shells.all.first().map(|shell| shell.vertex), print.wall.is_some() && print.drain.is_none());
            shells.all.retain(|shell| Some(shell.vertex) == body || has_cavities && shell.volume < -speck);
            (mesh, report.error) = (shells.keep(&simple), cost.error);
        }
        mesh.stand_up(print.size);
        let shells = Shells::of(&mesh).all;
        report.pieces = shells.iter().filter(|shell| shell.volume > 0.0).count();
        report.sealed_cavities = shells.len() - report.pieces;
        if print.drain.is_none() {
            // Those too small to mesh were filled.
            report.cavities = report.sealed_cavities;
        }
        report.thin_share = mesh.share_thinner_than(print.thin);
        progress.check().map(|()| (mesh, report))
    }

    fn stand_up(&mut self, size: f64) {
        let Some(bounds) = self.bounds() else { return };
        let y_to_z =
            DMat3::from_cols(DVec3::X, DVec3::Z, DVec3::NEG_Y) * (size / bounds.size().max_element());
        self.transform(
            DAffine3::from_mat3(y_to_z) * DAffine3::from_translation(-bounds.center().with_y(bounds.min.y)),
        );
    }

    /// By rays that go straight in from evenly chosen triangles.
    fn share_thinner_than(&self, limit: f64) -> f64 {
        let (bvh, stride) = (Bvh::new(self), self.triangles().len().div_ceil(THICKNESS_PROBES).max(1));
        let probes: Vec<_> = self
            .triangles()
            .par_iter()
            .step_by(stride)
            .map(|triangle| {
                let (inward, area) =
                    (-area_vector(&self.positions, triangle).as_dvec3()).normalize_and_length();
                let middle = self.corners(*triangle).into_iter().map(Vec3::as_dvec3).sum::<DVec3>() / 3.0;
                (area, bvh.cast(middle, inward, limit, Side::Inner).is_some())
            })
            .collect();
        let thin: f64 = probes.iter().map(|&(area, is_thin)| if is_thin { area } else { 0.0 }).sum();
        thin / probes.iter().map(|probe| probe.0).sum::<f64>().max(f64::MIN_POSITIVE)
    }
}

/// `body` meshed again with its foot and cavities, and the number of those.
fn carve(
    body: &FractalMesh,
    mut solid: Solid,
    settings: &MeshSettings,
    print: &PrintSettings,
    progress: &Progress,
) -> Result<(FractalMesh, usize)> {
    let extent = body.bounds().unwrap_or(solid.clip.bounds);
    let size = extent.size().max_element();
    let cell = size / f64::from(settings.resolution);
    solid.clip.bounds = extent
        .grown(DVec3::splat(2.0 * cell + 4.0 * solid.surface.displacement.abs()))
        .within(solid.clip.bounds);
    if print.flat_base {
        solid.edits.push(Arc::new(foot_for(body, extent, (3.0 * cell).max(0.04 * size))));
        // The mesher caps what the bounds cut, which makes the sole exactly flat.
        solid.clip.bounds.min.y = extent.min.y;
    }
    let lattice = Lattice::new(solid.clip.bounds, settings.resolution)?;
    let in_units = |length: f64| (length * (size / print.size)) as f32;
    let hollow = print.wall.map(|wall| {
        Hollow::new(&solid, &lattice, in_units(wall), print.drain.map(in_units), progress).map(Arc::new)
    });
    let hollow = hollow.transpose()?;
    solid.edits.extend(hollow.clone().map(|hollow| hollow as _));
    let carved = FractalMesh::of_solid(&solid, settings, progress)?;

    let mut shells = Shells::of(&carved);
    let largest = shells.all.first().map(|shell| shell.vertex);
    let is_cavity = |vertex: u32| {
        print.drain.is_none()
            && hollow
                .as_ref()
                .is_some_and(|hollow| hollow.lines_a_cavity(carved.positions[vertex as usize].into()))
    };
    shells.all.retain(|shell| {
        Some(shell.vertex) == largest || shell.volume < -(3.0 * cell).powi(3) && is_cavity(shell.vertex)
    });
    Ok((shells.keep(&carved), hollow.map_or(0, |hollow| hollow.cavities)))
}

/// A disc under the middle of `body` that also takes in the lowest parts of it.
fn foot_for(body: &FractalMesh, extent: Bounds, height: f64) -> Foot {
    let (center, half) = (extent.center().as_vec3().xz(), extent.size().as_vec3().xz() / 2.0);
    let top = (extent.min.y + height) as f32;
    let lowest =
        body.positions.iter().map(|&position| Vec3::from(position)).filter(|position| position.y < top);
    let nearest = lowest.map(|position| ((position.xz() - center) / half).length()).fold(f32::MAX, f32::min);
    Foot { center, radii: half.max(Vec2::splat(f32::MIN_POSITIVE)) * (nearest + 0.2).max(0.7), top }
}
