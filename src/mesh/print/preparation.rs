//! The order of the work that makes a print.

use glam::{DAffine3, DMat3, DVec3};

use super::body::Body;
use super::drains::Hollowed;
use super::foot::Foot;
use super::hollow::{Depths, Hollow};
use super::walls::Walls;
use crate::mesh::analysis::bvh::Bvh;
use crate::mesh::analysis::pieces::Shells;
use crate::mesh::simplify::untangling::untangle;
use crate::solid::Solid;
use crate::{
    Field, FractalMesh, MeshSettings, Normals, PrintReport, PrintSettings, Progress, Result, Surface,
};

/// A body that spans less of its bounds than this is meshed again in closer ones, for its walls' sake.
const LEAST_SPAN: f64 = 0.8;

/// As a share of the size.
const LIFT: f64 = 1.5e-3;

/// A print that is still in the solid's own space.
pub(super) struct Draft {
    pub(super) mesh: FractalMesh,
    pub(super) hollow: Option<Hollow>,
    pub(super) print: PrintSettings,
    pub(super) units_to_a_millimetre: f64,
    /// Of what was dropped and filled.
    report: PrintReport,
}

impl FractalMesh {
    /// One closed solid in millimetres, painted with `surface`, with z up and standing on z = 0. Loose
    /// pieces are dropped and sealed voids filled. It is empty if nothing is inside the bounds.
    ///
    /// # Errors
    /// As for [`build_with_surface`](Self::build_with_surface), or if `print` is not valid or has too few
    /// triangles for the print to stay sound.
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
        let solid = Solid::new(field.clone(), surface)?.without_detail().with_displaced_samples();
        let Some(mut draft) = Draft::new(solid, settings, *print, &progress.part(0.7))? else {
            return Ok(Default::default());
        };
        if surface.palette.0.len() > 1 {
            draft.mesh.paint(surface)?;
        }
        let (mesh, mut report) = match print.triangles.filter(|&most| most < draft.mesh.triangles().len()) {
            Some(triangles) => draft.finish_with(triangles, progress)?,
            None => {
                let mesh = std::mem::take(&mut draft.mesh);
                draft.finish(mesh, false, progress)?
            }
        };
        report.thin_share = mesh.share_thinner_than(print.thin);
        progress.advance(0.3);
        progress.check().map(|()| (mesh, report))
    }
}

impl Draft {
    fn new(
        mut solid: Solid,
        settings: &MeshSettings,
        print: PrintSettings,
        progress: &Progress,
    ) -> Result<Option<Self>> {
        let body_of = |solid: &Solid| Body::of(solid, settings, &progress.part(0.25));
        let Some(mut body) = body_of(&solid)? else { return Ok(None) };
        let is_loose = body.size() < LEAST_SPAN * solid.clip.bounds.size().max_element();
        if is_loose && (print.wall.is_some() || print.flat_base) {
            let margin = 2.0 * f64::from(body.lattice.spacing) + 4.0 * solid.surface.displacement.abs();
            let mut closer = solid.clone();
            closer.clip.bounds = body.extent.grown(DVec3::splat(margin)).within(solid.clip.bounds);
            if let Some(finer) = body_of(&closer)? {
                // Pieces outside the closer bounds were dropped too.
                let report = std::cmp::max_by_key(body.report, finer.report, |it| it.dropped_pieces);
                (solid, body) = (closer, Body { report, ..finer });
            }
        }
        if print.flat_base {
            solid = solid.edited(Foot::under(&body));
            let Some(footed) = body_of(&solid)? else { return Ok(None) };
            body = Body { report: if is_loose { body.report } else { footed.report }, ..footed };
        }
        let (units_to_a_millimetre, mut report) = (body.size() / print.size, body.report);
        let in_units = |length: f64| (length * units_to_a_millimetre) as f32;
        let Some(wall) = print.wall.map(in_units) else {
            return Ok(Some(Self { mesh: body.mesh, hollow: None, print, units_to_a_millimetre, report }));
        };
        let depths = Depths::of(&body, wall, progress)?;
        drop(body);
        let Hollowed { mesh, hollow, undrained_cavities, dropped_pieces } =
            Hollowed::new(&solid, depths, (wall, print.drain.map(in_units)), settings, &progress.part(0.6))?;
        (report.undrained_cavities, report.dropped_pieces) =
            (undrained_cavities, report.dropped_pieces + dropped_pieces);
        Ok(Some(Self { mesh, hollow: Some(hollow), print, units_to_a_millimetre, report }))
    }

    /// To millimetres with z up, standing on z = 0.
    pub(super) fn standing_up(&self, mesh: &FractalMesh) -> DAffine3 {
        let bounds = mesh.bounds().unwrap_or_default();
        let scale = self.print.size / bounds.size().max_element();
        DAffine3::from_mat3(DMat3::from_cols(DVec3::X, DVec3::Z, DVec3::NEG_Y) * scale)
            * DAffine3::from_translation(-bounds.center().with_y(bounds.min.y))
    }

    /// Stands `mesh` up, mends what simplifying did to it, and measures it.
    pub(super) fn finish(
        &self,
        mut mesh: FractalMesh,
        is_simplified: bool,
        progress: &Progress,
    ) -> Result<(FractalMesh, PrintReport)> {
        let (mut report, to_millimetres) = (self.report, self.standing_up(&mesh));
        let walls = self
            .hollow
            .as_ref()
            .zip(self.print.wall)
            .map(|(it, wall)| (Walls::of(&mesh, it, to_millimetres), wall as f32));
        mesh.transform(to_millimetres);
        // Mending a simplified mesh may have lifted a corner of its sole.
        let heights = mesh.positions.iter_mut().map(|position| &mut position[2]).filter(|_| is_simplified);
        heights
            .filter(|height| f64::from(**height) < LIFT * self.print.size)
            .for_each(|height| *height = 0.0);
        // Each of the two repairs can undo a little of the other.
        for _ in 0..3 {
            if let Some((walls, wall)) = walls.as_ref().filter(|_| is_simplified) {
                walls.restore(&mut mesh, *wall);
            }
            report.faulty_triangles = untangle(&mut mesh, progress)?;
            report.thinnest_wall =
                walls.as_ref().and_then(|(walls, wall)| walls.thinnest(&mesh, *wall)).map(f64::from);
            if !is_simplified || report.thinnest_wall.is_none() || report.thinnest_wall >= self.print.wall {
                break;
            }
        }
        mesh.renew_normals();
        let shells = Shells::of(&mesh).all;
        report.pieces = shells.iter().filter(|shell| shell.volume > 0.0).count();
        report.sealed_cavities = shells.len() - report.pieces;
        report.cavities = report.sealed_cavities;
        if report.pieces > 0 {
            (report.sole, report.stands) = mesh.sole(self.print.size);
        }
        if let Some((Walls { drains, .. }, _)) = walls.filter(|(walls, _)| !walls.drains.is_empty()) {
            let bvh = Bvh::new(&mesh);
            report.cavities += drains.iter().filter(|drain| drain.is_open_in(&bvh)).count();
        }
        Ok((mesh, report))
    }
}
