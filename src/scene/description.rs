//! A scene and its objects.

use std::sync::Arc;

use crate::field::Inverter;
use crate::support::error::require_within;
use crate::support::limits::{MAX_FRACTALS, MAX_MAGNITUDE, MAX_MIRRORS};
use crate::{
    Field, Fractal, FractalError, FractalMesh, Placement, Plane, RenderMode, Slice, Stage, Surface, Timeline,
};

/// Fractals on a stage, and how they move. It is what a scene file holds, and what every PNG and GLB
/// that we write carries. In Bevy it is both an asset and a component that spawns its objects.
///
/// ```
/// use bevy_hyperfractal::prelude::*;
///
/// let scene: FractalScene = r#"(
///     version: 1,
///     fractals: [(c: (-0.2, 0.6, 0.2, 0.2), surface: "marble")],
///     timeline: (duration: 4, tracks: [(target: "w", keys: [(0, -0.5), (4, 0.5)])]),
/// )"#.parse()?;
/// assert_eq!(scene.at(3.0)?.fractals[0].slice.w, 0.25);
/// assert_eq!(scene.to_string().parse(), Ok(scene));
/// # Ok::<(), FractalError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "plugin",
    derive(bevy::asset::Asset, bevy::ecs::component::Component, bevy::reflect::TypePath)
)]
#[non_exhaustive]
pub struct FractalScene {
    /// Any text. It names the models and videos that are made from the scene.
    pub name: String,
    /// Any text about it.
    pub description: String,
    /// The default is one, the default [`Fractal`].
    pub fractals: Vec<SceneFractal>,
    /// Meshes from other programs.
    pub models: Vec<SceneModel>,
    /// Camera, lights, floor and background.
    pub stage: Stage,
    /// How all of these move.
    pub timeline: Timeline,
    /// The moment that a still shows, in seconds.
    pub time: f64,
    /// How the first fractal's plane is drawn, if that was chosen.
    pub plane: Option<Plane>,
}

/// A fractal in a scene.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SceneFractal {
    /// The set.
    pub fractal: Fractal,
    /// Where it is cut.
    pub slice: Slice,
    /// `None` leaves the choice open: Bevy then meshes it, and a picture traces it exactly.
    pub mode: Option<RenderMode>,
    /// Its look.
    pub surface: Surface,
    /// Where it stands.
    pub transform: Placement,
}

/// A mesh in a scene. Its triangles are stored in the scene's file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SceneModel {
    pub(crate) mesh: Arc<FractalMesh>,
    /// Its look.
    pub surface: Surface,
    /// Where it stands.
    pub transform: Placement,
}

impl Default for FractalScene {
    fn default() -> Self {
        Self::new(Fractal::default())
    }
}

impl FractalScene {
    /// One fractal on the default stage, standing still.
    pub fn new(fractal: Fractal) -> Self {
        Self {
            name: String::new(),
            description: String::new(),
            fractals: vec![SceneFractal::new(fractal)],
            models: Vec::new(),
            stage: Stage::default(),
            timeline: Timeline::default(),
            time: 0.0,
            plane: None,
        }
    }

    /// Checks everything, without building anything.
    ///
    /// # Errors
    /// The first mistake in a formula, a setting or a track.
    pub fn validate(&self) -> Result<(), FractalError> {
        require_within("the number of fractals", self.fractals.len(), 0..=MAX_FRACTALS)?;
        require_within("the number of models", self.models.len(), 0..=MAX_FRACTALS)?;
        require_mirrors_within(self.surfaces().filter(|surface| surface.mirror.is_some()).count())?;
        require_within("the time", self.time, -MAX_MAGNITUDE..=MAX_MAGNITUDE)?;
        self.timeline.validate()?;
        self.plane.as_ref().map_or(Ok(()), Plane::validate)?;
        self.models.iter().try_for_each(|model| model.surface.validate().and(model.transform.validate()))?;
        let times = if self.timeline.tracks.is_empty() { vec![0.0] } else { self.timeline.survey_times() };
        let mut posed = self.clone();
        for (n, &time) in times.iter().enumerate() {
            posed.pose(time)?;
            posed.stage.validate()?;
            posed.fractals.iter().try_for_each(SceneFractal::validate_numbers)?;
            // Only numbers move, so the formulas need compiling once.
            for (index, object) in posed.fractals.iter().enumerate().filter(|_| n == 0) {
                let field = Field::without_fitting(&object.fractal, &object.slice)?;
                self.timeline.require_known_parameters(index, &field)?;
                if matches!(object.mode, Some(RenderMode::Points(_))) {
                    Inverter::new(&field)?;
                }
            }
        }
        Ok(())
    }

    pub(crate) fn surfaces(&self) -> impl Iterator<Item = &Surface> {
        let of_fractals = self.fractals.iter().map(|object| &object.surface);
        of_fractals.chain(self.models.iter().map(|model| &model.surface))
    }

    /// For work that takes one fractal.
    pub(crate) fn first_field(&self, progress: &crate::Progress) -> Result<Field, FractalError> {
        let posed = self.at(self.time)?;
        let first = posed.fractals.first().ok_or_else(|| {
            FractalError::Setting("this needs a fractal, and the scene has none".to_owned())
        })?;
        Field::with_progress(&first.fractal, &first.slice, progress)
    }
}

pub(super) fn require_mirrors_within(count: usize) -> Result<(), FractalError> {
    require_within("the number of mirrored pictures", count, 0..=MAX_MIRRORS)
}

impl SceneFractal {
    /// With everything else at its default.
    pub fn new(fractal: Fractal) -> Self {
        Self { fractal, ..Self::default() }
    }

    pub(super) fn validate_numbers(&self) -> Result<(), FractalError> {
        self.fractal.validate()?;
        self.slice.validate()?;
        self.surface.validate()?;
        self.transform.validate()?;
        self.mode.as_ref().map_or(Ok(()), RenderMode::validate)
    }
}

impl SceneModel {
    /// Takes the positions and triangles of `mesh`, and gives them smooth normals.
    ///
    /// # Errors
    /// If a position is not finite, or an index is not that of a position.
    pub fn new(mesh: FractalMesh) -> Result<Self, FractalError> {
        mesh.validate_triangles()?;
        Ok(Self {
            mesh: Arc::new(FractalMesh::of_triangles(mesh.positions, mesh.indices)),
            ..Self::default()
        })
    }

    /// Its triangles.
    pub fn mesh(&self) -> &FractalMesh {
        &self.mesh
    }
}
