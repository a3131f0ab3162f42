//! A scene whose bounds and framing are settled, once for its whole timeline.

use std::sync::Arc;

use glam::DVec3;

use super::motion::fit_over_time;
use super::{FractalScene, SceneFractal, SceneModel};
use crate::mesh::TriangleCount;
use crate::picture::{Body, Object, Shot};
use crate::settings::Value;
use crate::solid::Solid;
use crate::{Bounds, Field, Note, Picture, PictureSettings, Progress, Result, Surface};

const MOST_OUTLINED_VERTICES: usize = 1 << 14;

#[derive(Clone, Debug)]
pub(crate) struct FittedScene {
    /// Every slice has its bounds.
    pub(crate) scene: FractalScene,
    /// All that is ever shown, in the world.
    pub(crate) extent: Bounds,
    /// As [`FractalScene::outline`] gives it.
    pub(crate) outline: Vec<DVec3>,
    pub(crate) notes: Vec<Note>,
}

impl FittedScene {
    pub(crate) fn new(scene: &FractalScene, progress: &Progress) -> Result<Self> {
        scene.validate()?;
        let (mut scene, mut notes) = (scene.visible().into_owned(), Vec::new());
        for (index, object) in
            scene.fractals.iter_mut().enumerate().filter(|(_, object)| object.slice.bounds.is_none())
        {
            let (bounds, is_cut) = fit_over_time(object, &scene.timeline, index, progress)?;
            object.slice.bounds = Some(bounds);
            notes.extend(is_cut.then_some(Note::Unbounded));
        }
        let mut fitted = Self { extent: scene.extent()?, outline: scene.outline()?, scene, notes };
        let own_notes: Vec<_> =
            fitted.fields(0.0)?.1.iter().flat_map(|field| field.notes().to_vec()).collect();
        fitted.notes.extend(own_notes);
        fitted.notes.dedup();
        Ok(fitted)
    }

    /// The scene after `seconds`, and each fractal's field.
    pub(crate) fn fields(&self, seconds: f64) -> Result<(FractalScene, Vec<Field>)> {
        let posed = self.scene.at(seconds)?;
        let fields = posed.fractals.iter().map(SceneFractal::field).collect::<Result<_>>()?;
        Ok((posed, fields))
    }

    /// The scene after `seconds`, and a shot whose objects are its fractals and then its models.
    pub(crate) fn shot(
        &self,
        seconds: f64,
        settings: &PictureSettings,
        progress: &Progress,
    ) -> Result<(FractalScene, Shot)> {
        settings.validate()?;
        let (posed, fields) = self.fields(seconds)?;
        let (mut objects, mut triangles) = (Vec::new(), TriangleCount::default());
        let eye = posed
            .stage
            .camera
            .view(self.extent, &self.outline, settings.aspect_for(&posed.stage.camera))?
            .eye;
        for (object, field) in posed.fractals.iter().zip(fields) {
            let solid = Solid::new(field, &object.surface)?;
            let mesh = object
                .mode
                .map(|mode| mode.triangles(&solid, object.transform.localise(eye), &progress.part(0.0)))
                .transpose()?
                .flatten();
            mesh.iter().try_for_each(|mesh| triangles.add(mesh))?;
            let body = mesh.map_or_else(|| Body::Solid(solid.into()), |mesh| Body::Mesh(Arc::new(mesh)));
            objects.push(Object::new(body, &object.surface, object.transform.affine())?);
        }
        objects.extend(posed.models.iter().map(SceneModel::object).collect::<Result<Vec<_>>>()?);
        let shot = Shot::new(objects, self.extent, &self.outline, &posed.stage, settings)?;
        Ok((posed, shot))
    }
}

impl SceneModel {
    pub(crate) fn object(&self) -> Result<Object> {
        Object::new(Body::Mesh(self.mesh.clone()), &self.surface.for_a_model(), self.transform.affine())
    }
}

impl FractalScene {
    /// Traces the scene at its [`time`](Self::time), on the CPU.
    ///
    /// # Errors
    /// If a formula or a setting is wrong, or `progress` is cancelled.
    pub fn trace(&self, settings: &PictureSettings, progress: &Progress) -> Result<Picture> {
        super::Renderer::cpu().render(self, settings, progress)
    }

    /// Its plane if it has one, and otherwise the scene itself.
    pub(crate) fn trace_or_draw_plane(
        &self,
        settings: &PictureSettings,
        progress: &Progress,
    ) -> Result<Picture> {
        match &self.plane {
            Some(plane) => Ok(plane.draw(&self.first_set(progress)?, settings, progress)?.picture),
            None => self.trace(settings, progress),
        }
    }

    /// The box around every object that has bounds, wherever the timeline takes it.
    pub(crate) fn extent(&self) -> Result<Bounds> {
        let models =
            self.models.iter().filter_map(|it| Some(it.mesh.bounds()?.placed(it.transform.affine())));
        let mut boxes: Vec<_> = models.collect();
        self.for_each_pose(|posed| {
            boxes.extend(posed.slice.bounds.map(|bounds| bounds.placed(posed.transform.affine())));
            Ok(())
        })?;
        let whole = boxes.into_iter().reduce(Bounds::union);
        Ok(whole.filter(|all| all.size().max_element() > 0.0).unwrap_or(Bounds::UNFITTED))
    }

    /// Points that the camera must take in, unless it has been placed. Every slice must have its bounds.
    pub(crate) fn outline(&self) -> Result<Vec<DVec3>> {
        let mut outline = Vec::new();
        if self.stage.camera.eye.is_some() {
            return Ok(outline);
        }
        for model in &self.models {
            let (place, vertices) = (model.transform.affine(), model.mesh.positions.iter());
            let vertices = vertices.step_by(model.mesh.positions.len() / MOST_OUTLINED_VERTICES + 1);
            outline.extend(vertices.map(|&vertex| place.transform_point3(vertex.map(f64::from).into())));
        }
        self.for_each_pose(|posed| {
            let own = Solid::new(posed.field()?, &Surface::default())?.outline();
            outline.extend(own.into_iter().map(|point| posed.transform.affine().transform_point3(point)));
            Ok(())
        })?;
        Ok(outline)
    }

    /// Visits each fractal at times that between them show all that it does.
    fn for_each_pose(&self, mut visit: impl FnMut(&SceneFractal) -> Result<()>) -> Result<()> {
        let times = self.timeline.survey_times();
        for (index, object) in self.fractals.iter().enumerate() {
            let own = self.timeline.timing(self.timeline.tracks_of(index).cloned());
            let mut posed = object.clone();
            for &time in if own.tracks.is_empty() { &[0.0][..] } else { &times } {
                posed.pose(&own, index, time)?;
                visit(&posed)?;
            }
        }
        Ok(())
    }
}
