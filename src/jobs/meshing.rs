//! A scene's objects as a model.

use std::time::Duration;

use crate::export::{MeshFormat, Model};
use crate::mesh::TriangleCount;
use crate::scene::FittedScene;
use crate::solid::Solid;
use crate::support::Instant;
use crate::support::error::require_within;
use crate::support::limits::{MAX_LEVELS_OF_DETAIL, MAX_TRIANGLES};
use crate::{
    Field, FractalError, FractalMesh, MeshSettings, Normals, PrintReport, PrintSettings, Progress,
    RenderMode, SceneFractal, Simplification,
};

/// Each level of detail has this share of the last one's triangles, as half the resolution would.
const LEVEL_SHARE: usize = 4;

/// What is left as `None` comes from each fractal's own mode.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ModelJob {
    pub(crate) resolution: Option<u32>,
    pub(crate) bisections: Option<u32>,
    pub(crate) normals: Option<Normals>,
    pub(crate) triangles: Option<usize>,
    /// In all, the full mesh included.
    pub(crate) levels: Option<usize>,
    pub(crate) print: Option<PrintSettings>,
}

#[derive(Default)]
pub(crate) struct BuiltModel {
    pub(crate) model: Model,
    /// To meshes with normals, before painting and simplifying.
    pub(crate) time: Duration,
    pub(crate) print: Option<PrintReport>,
    pub(crate) simplification: Option<Simplification>,
    /// The error of each coarser level.
    pub(crate) level_errors: Vec<f64>,
}

impl ModelJob {
    fn settings(&self, object: &SceneFractal) -> MeshSettings {
        self.over(object.mode.and_then(RenderMode::mesh_settings).unwrap_or_default())
    }

    pub(crate) fn over(&self, own: MeshSettings) -> MeshSettings {
        MeshSettings {
            resolution: self.resolution.unwrap_or(own.resolution),
            bisections: self.bisections.unwrap_or(own.bisections),
            normals: self.normals.unwrap_or(own.normals),
        }
    }

    pub(crate) fn validate(&self, format: Option<MeshFormat>) -> Result<(), FractalError> {
        let settings = self.settings(&SceneFractal::default());
        settings.validate()?;
        require_within("the number of triangles", self.triangles.unwrap_or(4), 4..=MAX_TRIANGLES)?;
        require_within("the levels of detail", self.levels.unwrap_or(1), 1..=MAX_LEVELS_OF_DETAIL)?;
        if self.levels.is_some_and(|levels| levels > 1)
            && !matches!(format, None | Some(MeshFormat::Glb | MeshFormat::Gltf))
        {
            return Err(FractalError::Setting("only .glb and .gltf files hold levels of detail".to_owned()));
        }
        self.print.map_or(Ok(()), |print| print.resolution(settings.resolution).map(drop))
    }

    /// The model has no name and no scene yet.
    pub(crate) fn build(
        &self,
        fitted: &FittedScene,
        seconds: f64,
        format: Option<MeshFormat>,
        progress: &Progress,
    ) -> Result<BuiltModel, FractalError> {
        let (started, mut built) = (Instant::now(), BuiltModel::default());
        let (posed, fields) = fitted.fields(seconds)?;
        if let Some(print) = self.print {
            let ([object], [field], []) = (&posed.fractals[..], &fields[..], &posed.models[..]) else {
                let advice = if fields.is_empty() {
                    "this scene has none, and models cannot be printed"
                } else {
                    "choose it from the scene with --only"
                };
                return Err(FractalError::Setting(format!("a print is one fractal; {advice}")));
            };
            let print = PrintSettings { triangles: self.triangles, ..print };
            let (mesh, report) =
                FractalMesh::for_printing(field, &object.surface, &self.settings(object), &print, progress)?;
            (built.model, built.time, built.print) =
                (Model::new(mesh, &object.surface)?, started.elapsed(), Some(report));
        } else {
            let share = progress.part(0.9 / fields.len() as f64);
            let mut triangles = TriangleCount::default();
            let meshes = posed.fractals.iter().zip(&fields).map(|(object, field)| {
                let mesh = self.mesh(object, field, format, &share)?;
                triangles.add(&mesh).map(|()| mesh)
            });
            let meshes = meshes.collect::<Result<Vec<_>, _>>()?;
            built.time = started.elapsed();
            let fractals = meshes
                .into_iter()
                .zip(&posed.fractals)
                .map(|(mesh, object)| (mesh, object.surface.clone(), object.transform));
            for (mesh, surface, transform) in fractals.chain(
                posed
                    .models
                    .iter()
                    .map(|model| (model.mesh().clone(), model.surface.for_a_model(), model.transform)),
            ) {
                let mut parts = Model::new(mesh, &surface)?.parts;
                parts.iter_mut().for_each(|part| part.mesh.transform(transform.affine()));
                built.model.parts.extend(parts);
            }
            built.model.camera = Some(posed.stage.camera.view(fitted.extent, Model::CAMERA_ASPECT)?);
        }
        self.simplify(&mut built, &progress.part(0.0))?;
        Ok(built)
    }

    fn mesh(
        &self,
        object: &SceneFractal,
        field: &Field,
        format: Option<MeshFormat>,
        progress: &Progress,
    ) -> Result<FractalMesh, FractalError> {
        match object.mode {
            Some(RenderMode::Points(settings)) if format == Some(MeshFormat::Ply) => {
                FractalMesh::cloud(field, &object.surface, &settings, progress)
            }
            Some(mode @ RenderMode::Points(_)) => mode
                .triangles(&Solid::new(field.clone(), &object.surface)?, progress)
                .map(Option::unwrap_or_default),
            _ => FractalMesh::build_with_surface(field, &object.surface, &self.settings(object), progress),
        }
    }

    /// Shares the triangles out among the parts as they have them now, and adds the coarser levels.
    pub(crate) fn simplify(&self, built: &mut BuiltModel, progress: &Progress) -> Result<(), FractalError> {
        let total: usize = built.model.parts.iter().map(|part| part.mesh.triangles().len()).sum();
        built.level_errors = vec![0.0; self.levels.unwrap_or(1) - 1];
        for part in &mut built.model.parts {
            if let Some(triangles) = self.triangles.filter(|_| self.print.is_none()) {
                let (own, all) = (
                    triangles * part.mesh.triangles().len() / total.max(1),
                    built.simplification.get_or_insert_default(),
                );
                let (mesh, cost) = match own {
                    0..4 => (
                        FractalMesh::default(),
                        Simplification { error: 0.0, dropped_pieces: part.mesh.indices.len().min(1) },
                    ),
                    _ => part.mesh.simplified(own, progress)?,
                };
                (part.mesh, all.error, all.dropped_pieces) =
                    (mesh, all.error.max(cost.error), all.dropped_pieces + cost.dropped_pieces);
            }
            let mut error = 0.0;
            for worst in &mut built.level_errors {
                let last = part.coarser.last().unwrap_or(&part.mesh);
                let (mesh, cost) =
                    last.simplified((last.triangles().len() / LEVEL_SHARE).max(12), progress)?;
                error += cost.error;
                *worst = worst.max(error);
                part.coarser.push(mesh);
            }
        }
        Ok(())
    }
}
