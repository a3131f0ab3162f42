//! What the camera must not pass through.

use glam::{DVec3, Vec3A};

use crate::solid::{Marching, Pose, Ray, Solid};
use crate::viewer::editor::FractalReport;
use crate::{Bounds, FractalMesh, FractalScene, Progress, Slice};

/// A view whose scale is a smaller share of the scene's is measured in `f64`.
const LEAST_SCALE_IN_F32: f64 = 0.01;

pub(super) struct Obstacles<'a> {
    solids: Vec<(Solid, Pose)>,
    models: Vec<(&'a FractalMesh, Pose)>,
    /// The box around the solids.
    pub(super) extent: Bounds,
    in_f64: bool,
}

impl<'a> Obstacles<'a> {
    pub(super) fn new(scene: &'a FractalScene, reports: &[FractalReport], scale: f64) -> Self {
        let solids = scene.fractals.iter().zip(reports).filter_map(|(object, report)| {
            let mut solid = Solid::new(report.field.clone()?, &object.surface).ok()?;
            // An exact ray would slip through dust that looks solid.
            solid.detail = solid.detail.max(Slice::USUAL_DETAIL);
            Some((solid, Pose::new(object.transform.affine()))).filter(|(_, pose)| !pose.is_flattened())
        });
        let solids: Vec<_> = solids.collect();
        let models = scene.models.iter().filter(|model| !model.hidden);
        let models = models.map(|model| (model.mesh(), Pose::new(model.transform.affine()))).collect();
        let boxes = solids.iter().map(|(solid, pose)| solid.clip.bounds.placed(pose.to_world));
        let extent = boxes.reduce(Bounds::union).unwrap_or(Bounds::UNFITTED);
        Self { solids, models, extent, in_f64: scale < LEAST_SCALE_IN_F32 * extent.reach() }
    }

    /// How far each ray gets, or infinity. A solid that it starts in does not stop it, so the camera can get out.
    pub(super) fn gaps<const N: usize>(&self, rays: [Ray; N]) -> [f64; N] {
        let (mut gaps, progress) = ([f64::INFINITY; N], Progress::new());
        for (solid, pose) in &self.solids {
            let hits =
                pose.hits(&rays, |rays| solid.caster(Marching::default(), self.in_f64, &progress).hits(rays));
            for (gap, hit) in gaps.iter_mut().zip(hits) {
                *gap = hit.map(|hit| hit.distance).filter(|&it| it > 0.0).map_or(*gap, |it| gap.min(it));
            }
        }
        for (mesh, pose) in &self.models {
            for (gap, (ray, stretch)) in gaps.iter_mut().zip(rays.map(|ray| pose.localise(&ray))) {
                *gap = gap.min(first_hit(mesh, ray.origin, ray.direction) / stretch);
            }
        }
        gaps
    }
}

fn first_hit(mesh: &FractalMesh, origin: DVec3, direction: DVec3) -> f64 {
    let ray = obvhs::ray::Ray::new_inf(origin.as_vec3a(), direction.as_vec3a());
    let distances = mesh.triangles().iter().map(|corners| {
        let [v0, v1, v2] = corners.map(|corner| Vec3A::from(mesh.positions[corner as usize]));
        obvhs::triangle::Triangle { v0, v1, v2 }.intersect(&ray)
    });
    distances.fold(f32::INFINITY, f32::min).into()
}
