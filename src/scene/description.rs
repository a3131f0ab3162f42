//! A scene and its objects.

#[cfg(feature = "plugin")]
use bevy::prelude::{ReflectComponent, ReflectDefault, ReflectDeserialize, ReflectSerialize};
use std::sync::Arc;

use super::file::{VERSION, check_version};
use crate::field::Inverter;
use crate::settings::{Value, fresh, settings};
use crate::stage::Bookmark;
use crate::support::error::require_within;
use crate::support::limits::{MAX_BOOKMARKS, MAX_FRACTALS, MAX_MAGNITUDE, MAX_MIRRORS};
use crate::{
    Field, Fractal, FractalError, FractalMesh, Placement, Plane, RenderMode, Result, Slice, Stage, Surface,
    Timeline,
};
use serde::de::{Error, MapAccess};

settings! {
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
        derive(bevy::asset::Asset, bevy::ecs::component::Component, bevy::reflect::Reflect),
        reflect(opaque, Component, Default, Clone, PartialEq, Serialize, Deserialize)
    )]
    #[non_exhaustive]
    pub struct FractalScene: Plain {
        /// Any text. It names the models and videos that are made from the scene.
        pub name: String = String::new();
        /// Any text about it.
        pub description: String = String::new();
        /// The default is one, the default [`Fractal`].
        pub fractals: Vec<SceneFractal> = vec![SceneFractal::default()], in 0..=MAX_FRACTALS
            => called("the number of fractals");
        /// Meshes from other programs.
        pub models: Vec<SceneModel> = Vec::new(), in 0..=MAX_FRACTALS => called("the number of models");
        /// Camera, lights, floor and background.
        pub stage: Stage = Stage::default();
        /// How all of these move.
        pub timeline: Timeline = Timeline::default();
        /// The moment that a still shows, in seconds.
        pub time: f64 = 0.0, in -MAX_MAGNITUDE..=MAX_MAGNITUDE => called("the time");
        /// How the first fractal's plane is drawn, if that was chosen.
        pub plane: Option<Plane> = None;
        pub(crate) bookmarks: Vec<Bookmark> = Vec::new(), in 0..=MAX_BOOKMARKS => called("the number of bookmarks");
    }

    fn check_together(&self) -> Result<()> {
        require_mirrors_within(self.surfaces().filter(|surface| surface.mirror.is_some()).count())
    }

    fn write(&self, base: &Self) -> Node {
        Node::Record([("version", VERSION.node())].into_iter().chain(self.fields_unlike(base)).collect())
    }

    fn read_other<'de, A: MapAccess<'de>>(&mut self, name: &str, _: bool, map: &mut A) -> Result<bool, A::Error> {
        if name == "version" {
            check_version(map.next_value_seed(fresh())?).map_err(Error::custom)?;
        }
        Ok(name == "version")
    }
}

settings! {
    /// A fractal in a scene.
    #[derive(Clone, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct SceneFractal: Plain {
        /// The set.
        pub fractal: Fractal = Fractal::default() => flattened();
        /// Where it is cut.
        pub slice: Slice = Slice::default() => target("");
        /// `None` leaves the choice open: Bevy then meshes it, and a picture traces it exactly.
        pub mode: Option<RenderMode> = None;
        /// Its look.
        pub surface: Surface = Surface::default();
        /// Where it stands.
        pub transform: Placement = Placement::default() => target("");
        /// It stays in the scene, but is left out of whatever is drawn or written.
        pub hidden: bool = false => unlisted();
    }
}

settings! {
    /// A mesh in a scene. Its triangles are stored in the scene's file.
    #[derive(Clone, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct SceneModel: Plain {
        pub(crate) mesh: Arc<FractalMesh> = Arc::default() => required();
        /// Its look.
        pub surface: Surface = Surface::default();
        /// Where it stands.
        pub transform: Placement = Placement::default();
        /// It stays in the scene, but is left out of whatever is drawn or written.
        pub hidden: bool = false => unlisted();
    }
}

impl FractalScene {
    /// One fractal on the default stage, standing still.
    pub fn new(fractal: Fractal) -> Self {
        Self { fractals: vec![SceneFractal::new(fractal)], ..Self::default() }
    }

    /// Checks everything, without building anything.
    ///
    /// # Errors
    /// The first mistake in a formula, a setting or a track.
    pub fn validate(&self) -> Result<()> {
        Value::validate(self)?;
        let times = if self.timeline.tracks.is_empty() { vec![0.0] } else { self.timeline.survey_times() };
        let mut posed = self.clone();
        for (n, &time) in times.iter().enumerate() {
            posed.pose(time)?;
            posed.stage.validate()?;
            posed.fractals.iter().try_for_each(Value::validate)?;
            // Only numbers move, so the formulas need compiling once.
            for (index, object) in posed.fractals.iter().enumerate().filter(|_| n == 0) {
                let field = object.field()?;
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
    pub(crate) fn first_fractal(&self) -> Result<SceneFractal> {
        self.visible()
            .at(self.time)?
            .fractals
            .into_iter()
            .next()
            .ok_or_else(|| FractalError::Setting("this needs a fractal, and the scene has none".to_owned()))
    }

    /// That fractal without its sculpting, which would widen the fitted bounds.
    pub(crate) fn first_set(&self, progress: &crate::Progress) -> Result<Field> {
        let SceneFractal { fractal, mut slice, .. } = self.first_fractal()?;
        (slice.thicken, slice.blend, slice.shapes) = Default::default();
        Field::with_progress(&fractal, &slice, progress)
    }

    /// Gives up path tracing, and any mode that is not marched, for a [`Method`](crate::Method) that was asked for.
    pub(crate) fn march_all(&mut self) {
        self.stage.path_traced = false;
        for object in &mut self.fractals {
            object.mode.take_if(|mode| !matches!(mode, RenderMode::RayMarch(_)));
        }
    }
}

pub(super) fn require_mirrors_within(count: usize) -> Result<()> {
    require_within("the number of mirrored pictures", count, 0..=MAX_MIRRORS)
}

impl SceneFractal {
    /// Its bounds mean nothing unless the slice gives them.
    pub(crate) fn field(&self) -> Result<Field> {
        Field::without_fitting(&self.fractal, &self.slice)
    }

    pub(crate) fn of(fractal: &Fractal, slice: &Slice, surface: &Surface) -> Self {
        Self { slice: slice.clone(), surface: surface.clone(), ..Self::new(fractal.clone()) }
    }

    /// With everything else at its default.
    pub fn new(fractal: Fractal) -> Self {
        Self { fractal, ..Self::default() }
    }
}

impl SceneModel {
    /// Takes the positions and triangles of `mesh`, and gives them smooth normals.
    ///
    /// # Errors
    /// If a position is not finite, or an index is not that of a position.
    pub fn new(mesh: FractalMesh) -> Result<Self> {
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
