//! A scene's objects as a model.

use std::time::Duration;

use glam::DVec3;

use super::AssetSettings;
use crate::export::{MeshFile, MeshFormat, Model};
use crate::mesh::TriangleCount;
use crate::picture::{Body, Object};
use crate::scene::FittedScene;
use crate::settings::{Changes, Value};
use crate::solid::Solid;
use crate::support::Instant;
use crate::support::error::require_within;
use crate::support::limits::{MAX_LEVELS_OF_DETAIL, MAX_TRIANGLES};
use crate::{
    Bounds, ChunkSettings, Field, FractalError, FractalMesh, FractalScene, MeshSettings, Note, PrintReport,
    PrintSettings, Progress, RenderMode, Result, SceneFractal, SceneModel, Simplification,
};
use std::path::Path;

/// Each level of detail has this share of the last one's triangles, as half the resolution would.
const LEVEL_SHARE: usize = 4;

/// How to make a model.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ModelJob {
    /// In place of the settings in each fractal's own mode.
    pub mesh: Option<MeshSettings>,
    /// To single ones of those settings.
    pub(crate) changes: Changes<MeshSettings>,
    /// Simplifies it to at most this many triangles.
    pub triangles: Option<usize>,
    /// The levels of detail in all, each with a quarter of the last one's triangles. Only glTF holds them.
    pub levels: Option<usize>,
    /// Makes it one solid for a 3D printer.
    pub print: Option<PrintSettings>,
    /// Its baked maps, collider, size and pivot.
    pub asset: AssetSettings,
}

/// A model, and how making it went.
#[derive(Default)]
#[non_exhaustive]
pub struct BuiltModel {
    /// It carries the scene.
    pub model: Model,
    /// Of fitting bounds and meshing, without painting and simplifying.
    pub time: Duration,
    /// What was done to a print.
    pub print: Option<PrintReport>,
    /// What simplifying cost.
    pub simplification: Option<Simplification>,
    /// The error of each coarser level, as a share of the model's longest side.
    pub level_errors: Vec<f64>,
    /// What the user may want to be told.
    pub notes: Vec<Note>,
    /// The box around the bounds of all that the scene ever shows.
    pub extent: Bounds,
}

impl ModelJob {
    pub(crate) const EMPTY: &str = "the mesh is empty: nothing is inside the bounds";

    fn settings(&self, object: &SceneFractal) -> Result<MeshSettings> {
        self.changes.over(self.mesh.or(object.mode.and_then(RenderMode::mesh_settings)).unwrap_or_default())
    }

    /// Those of a fractal that is meshed in chunks.
    fn chunks(&self, object: &SceneFractal) -> Result<Option<ChunkSettings>> {
        let Some(RenderMode::Chunks(own)) =
            object.mode.filter(|_| self.mesh.is_none() && self.print.is_none())
        else {
            return Ok(None);
        };
        Ok(Some(ChunkSettings {
            resolution: self.changes.over(MeshSettings::new(own.resolution))?.resolution,
            ..own
        }))
    }

    /// `scene` with this job's settings of marching cubes, so that a model which carries it can be made again.
    pub(super) fn as_meshed(&self, scene: &FractalScene) -> Result<FractalScene> {
        let mut scene = scene.clone();
        for object in scene.fractals.iter_mut().filter(|_| self.mesh.is_some() || !self.changes.0.is_empty())
        {
            let (settings, chunks) = (self.settings(object)?, self.chunks(object)?);
            match &mut object.mode {
                mode if chunks.is_some() => *mode = chunks.map(RenderMode::Chunks),
                Some(RenderMode::Points(_)) if self.print.is_none() => {}
                Some(RenderMode::Wireframe(own) | RenderMode::Vertices(own)) => *own = settings,
                mode => *mode = Some(RenderMode::Mesh(settings)),
            }
        }
        Ok(scene)
    }

    pub(crate) fn validate(&self, format: Option<MeshFormat>) -> Result<()> {
        let settings = self.settings(&SceneFractal::default())?;
        settings.validate()?;
        require_within("the number of triangles", self.triangles.unwrap_or(4), 4..=MAX_TRIANGLES)?;
        require_within("the levels of detail", self.levels.unwrap_or(1), 1..=MAX_LEVELS_OF_DETAIL)?;
        if self.levels.is_some_and(|levels| levels > 1)
            && !matches!(format, None | Some(MeshFormat::Glb | MeshFormat::Gltf))
        {
            return Err(FractalError::Setting("only .glb and .gltf files hold levels of detail".to_owned()));
        }
        self.asset.check_for(format, self.print.is_some(), self.triangles)?;
        self.print.map_or(Ok(()), |print| print.resolution(settings.resolution).map(drop))
    }

    /// The model of `scene` at its time. `format` is that of the file which it is for, if there is one.
    ///
    /// # Errors
    /// If a formula or a setting is wrong, nothing is inside the bounds, or `progress` is cancelled.
    pub fn build(
        &self,
        scene: &FractalScene,
        format: Option<MeshFormat>,
        progress: &Progress,
    ) -> Result<BuiltModel> {
        self.validate(format)?;
        let started = Instant::now();
        let (fitted, fitting) = (FittedScene::new(scene, progress)?, started.elapsed());
        let mut built = self.build_at(&fitted, scene.time, format, progress)?;
        let around = built.model.parts.iter().filter_map(|part| part.mesh.bounds()).reduce(Bounds::union);
        self.asset
            .place(&mut built.model, around.ok_or_else(|| FractalError::Setting(Self::EMPTY.to_owned()))?);
        Ok(BuiltModel {
            model: built.model.with_scene(&self.as_meshed(scene)?),
            time: fitting + built.time,
            notes: [fitted.notes, built.notes].concat(),
            extent: fitted.extent,
            ..built
        })
    }

    /// Builds the model into a file whose extension gives the format.
    ///
    /// # Errors
    /// As for [`build`](Self::build), or if the file cannot be written, which is found before the work is done.
    pub fn write(
        &self,
        scene: &FractalScene,
        path: impl AsRef<Path>,
        progress: &Progress,
    ) -> Result<BuiltModel> {
        let file = MeshFile::create(&path)?;
        let built = self.build(scene, MeshFormat::of(path.as_ref()).ok(), progress)?;
        file.write(&built.model, progress).map(|()| built)
    }

    /// The model has no name and no scene yet, is not yet scaled or moved to its pivot, and may be empty.
    pub(crate) fn build_at(
        &self,
        fitted: &FittedScene,
        seconds: f64,
        format: Option<MeshFormat>,
        progress: &Progress,
    ) -> Result<BuiltModel> {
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
            let print = PrintSettings { triangles: self.triangles.or(print.triangles), ..print };
            let (mesh, report) =
                FractalMesh::for_printing(field, &object.surface, &self.settings(object)?, &print, progress)?;
            (built.model, built.time, built.print) = (
                Model { is_a_print: true, ..Model::new(mesh, &object.surface)? },
                started.elapsed(),
                Some(report),
            );
        } else {
            let share =
                progress.part(if self.asset.bake.is_some() { 0.1 } else { 0.9 } / fields.len() as f64);
            let view = posed.stage.camera.view(fitted.extent, &fitted.outline, Model::CAMERA_ASPECT)?;
            let mut triangles = TriangleCount::default();
            let meshes = posed.fractals.iter().zip(&fields).map(|(object, field)| {
                let (mesh, note) =
                    self.mesh(object, field, format, object.transform.localise(view.eye), &share)?;
                built.notes.extend(note);
                triangles.add(&mesh).map(|()| mesh)
            });
            let meshes = meshes.collect::<Result<Vec<_>, _>>()?;
            built.time = started.elapsed();
            let fractals = meshes
                .into_iter()
                .zip(&posed.fractals)
                .map(|(mesh, object)| (mesh, object.surface.clone(), object.transform));
            let models =
                posed.models.iter().map(|it| (it.mesh().clone(), it.surface.for_a_model(), it.transform));
            for (mesh, surface, transform) in fractals.chain(models) {
                let mut parts = Model::new(mesh, &surface)?.parts;
                parts.iter_mut().for_each(|part| part.mesh.transform(transform.affine()));
                built.model.parts.extend(parts);
            }
            built.model.camera = Some(view);
        }
        self.simplify(&mut built, &progress.part(0.0))?;
        if let Some(triangles) = self.asset.collider {
            built.model.collider = Some(self.collider(&posed, &fields, triangles, &progress.part(0.0))?);
        }
        if let Some(size) = self.asset.bake {
            let fractals = posed.fractals.iter().zip(fields).map(|(object, field)| {
                let body = Body::Solid(Solid::new(field, &object.surface)?.into());
                Object::new(body, &object.surface, object.transform.affine())
            });
            let objects =
                fractals.chain(posed.models.iter().map(SceneModel::object)).collect::<Result<Vec<_>>>()?;
            AssetSettings::bake(&mut built.model, &objects, size, &progress.part(0.9))?;
        }
        Ok(built)
    }

    /// Of the solids themselves, however they are drawn.
    fn collider(
        &self,
        posed: &FractalScene,
        fields: &[Field],
        triangles: usize,
        progress: &Progress,
    ) -> Result<FractalMesh> {
        let fractals = posed.fractals.iter().zip(fields).map(|(object, field)| -> Result<_> {
            let solid = Solid::new(field.clone(), &object.surface)?.without_detail();
            Ok((
                FractalMesh::of_solid(
                    &solid,
                    &MeshSettings::new(self.settings(object)?.resolution),
                    progress,
                )?,
                object.transform,
            ))
        });
        let mut whole = FractalMesh::default();
        for part in
            fractals.chain(posed.models.iter().map(|model| Ok((model.mesh().clone(), model.transform))))
        {
            let (mut mesh, placement) = part?;
            mesh.transform(placement.affine());
            whole.append(&mesh);
        }
        Ok(whole.simplified(triangles, progress)?.0)
    }

    fn mesh(
        &self,
        object: &SceneFractal,
        field: &Field,
        format: Option<MeshFormat>,
        eye: DVec3,
        progress: &Progress,
    ) -> Result<(FractalMesh, Option<Note>)> {
        let (solid, settings) = (Solid::new(field.clone(), &object.surface)?, self.settings(object)?);
        let (chunks, points) =
            (self.chunks(object)?, object.mode.filter(|mode| matches!(mode, RenderMode::Points(_))));
        let mesh = match (chunks.map(RenderMode::Chunks).or(points), self.asset.bake.and(self.triangles)) {
            (Some(RenderMode::Points(cloud)), _) if format == Some(MeshFormat::Ply) => {
                FractalMesh::cloud_of(&solid, &cloud, progress)?
            }
            (Some(mode), _) => mode.triangles(&solid, eye, progress)?.unwrap_or_default(),
            (None, None) => FractalMesh::of_solid(&solid, &settings, progress)?,
            (None, Some(triangles)) => {
                let (mesh, cells) = FractalMesh::hull(solid, settings, triangles, progress)?;
                return Ok((mesh, (cells < settings.resolution).then_some(Note::HolesAreClosed(cells))));
            }
        };
        Ok((mesh, None))
    }

    /// Shares the triangles out among the parts as they have them now, and adds the coarser levels.
    pub(crate) fn simplify(&self, built: &mut BuiltModel, progress: &Progress) -> Result<()> {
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
