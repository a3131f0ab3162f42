//! The fields of version 1.

use std::fmt;

use glam::DVec3;
use serde::de::{Deserializer, EnumAccess, Error, MapAccess, VariantAccess, Visitor};

use super::layout::Node;
use super::stored::{Fields, Identifier, Over, Record, Stored, fresh, name_in, record};
use super::values::{value, visitor};
use crate::support::names::choose;
use crate::{
    Bounds, CloudSettings, Cut, Easing, Floor, FractalError, FractalScene, Lens, LightSource, MeshSettings,
    Noise, Placement, Plane, PlaneWindow, RayMarchSettings, RenderMode, SceneFractal, SceneModel, Sky, Slice,
    Srgb, Stage, StageCamera, StageLight, Surface, Timeline, Track,
};

pub(super) const VERSION: u32 = 1;

/// A file: a scene and the version of its format.
#[derive(Clone, PartialEq)]
pub(super) struct Scene {
    pub(super) version: u32,
    pub(super) scene: FractalScene,
}

pub(super) fn check_version(version: u32) -> Result<(), FractalError> {
    match version {
        0 => {
            Err(FractalError::Setting("there is no version 0 of the scene format; the first is 1".to_owned()))
        }
        1..=VERSION => Ok(()),
        _ => Err(FractalError::Setting(format!(
            "this scene has version {version} of the format, and hyperfractal {} reads only up to version {VERSION}; it needs a newer release",
            env!("CARGO_PKG_VERSION")
        ))),
    }
}

record!(Scene = Scene { version: 1, scene: FractalScene::default() };
    version, scene.name, scene.description, scene.fractals, scene.models, scene.stage, scene.timeline, scene.time, scene.plane;
    check |file: &Scene| check_version(file.version));
record!(SceneFractal = SceneFractal::default();
    fractal.formula, fractal.algebra, fractal.form, fractal.c, fractal.parameters, fractal.iterations, fractal.bailout, fractal.escape,
    slice, mode, surface, transform;
    check SceneFractal::validate_numbers);
record!(SceneModel = SceneModel::default(); surface, transform, mesh; required mesh);
record!(Slice = Slice::default(); w, hold, rotations, bounds, cuts; check Slice::validate);
record!(Bounds = Bounds::UNFITTED; min, max; required min, max);
record!(Cut = Cut { normal: DVec3::Z, offset: 0.0 }; normal, offset; required normal);
record!(Placement = Placement::default(); translation, rotation, scale; check Placement::validate);
record!(MeshSettings = MeshSettings::default(); resolution, bisections, normals);
record!(RayMarchSettings = RayMarchSettings::default(); occlusion);
record!(CloudSettings = CloudSettings::default(); points, seed);
record!(Noise = Noise::default(); pattern, seed, frequency, stretch, octaves, persistence, lacunarity, bands, strength);
record!(Stage = Stage::default(); camera, lights, sky, floor, background, exposure; check Stage::validate);
record!(StageCamera = StageCamera::default(); eye, look_at, up, lens, aperture, focus, near, far; check StageCamera::validate);
record!(StageLight = StageLight::new(LightSource::Direction(DVec3::Y), Srgb([255; 3]), 1.0);
    source, color, intensity, softness, shadows; required source; check StageLight::validate);
record!(Sky = Sky::default(); zenith, horizon, ground, intensity);
record!(Floor = Floor::default(); height, color, roughness);
record!(Timeline = Timeline::default(); duration, repeat, tracks; check Timeline::validate);
record!(Track = Track::new("", Easing::Linear, [(0.0, 0.0); 0]); target, fractal, easing, keys; required target, keys; check Track::validate);
record!(Plane = Plane::default(); window, coloring, palette, color_scale, inside; check Plane::validate);
record!(PlaneWindow = PlaneWindow { x: [0.0; 2], y: [0.0; 2] }; x, y; required x, y);
record!(@fields Surface, |name| Some(name.parse());
    palette, coloring, color_scale, color_shift, metallic, roughness, roughness_variation, bump, displacement, emission, noise, mirror;
    check Surface::validate);

/// A surface is written as its differences from the ready-made one that it is most like.
impl Stored for Surface {
    fn blank() -> Self {
        Self::default()
    }

    fn write(&self, base: &Self) -> Node {
        let like = |name| {
            let mut fields = self.fields_unlike(&Self::named(name)?.ok()?);
            fields.insert(0, ("like", Node::text(name)));
            Some(if fields.len() == 1 { Node::text(name) } else { Node::record(fields) })
        };
        // Writing a mirrored picture takes too long to do it for every candidate.
        let candidates = Self::names().filter(|_| self.mirror.is_none()).filter_map(like);
        let plain = Node::record(self.fields_unlike(base));
        candidates.fold(plain, |best, other| {
            if other.on_one_line().len() < best.on_one_line().len() { other } else { best }
        })
    }

    fn read<'de, D: Deserializer<'de>>(base: Self, source: D) -> Result<Self, D::Error> {
        source.deserialize_any(Fields(base))
    }
}

/// Enums whose every variant holds one value.
macro_rules! variants {
    ($type:ident = $blank:expr, $visitor:ident, $expected:literal, { $($variant:ident),+ }) => {
        value!($type = $blank, |choice| match choice {
            $($type::$variant(contents) => contents.write(&Stored::blank()).named(stringify!($variant))),+
        }, |source| source.deserialize_enum(stringify!($type), &[], $visitor));

        visitor!($visitor -> $type, $expected, 'de, {
            fn visit_enum<A: EnumAccess<'de>>(self, choice: A) -> Result<$type, A::Error> {
                let (name, contents) = choice.variant_seed(Identifier)?;
                let name = choose("choice", &name, &[$((stringify!($variant), stringify!($variant))),+]).map_err(Error::custom)?;
                $(if name == stringify!($variant) {
                    return contents.newtype_variant_seed(fresh()).map($type::$variant);
                })+
                Err(Error::custom($expected))
            }
        });
    };
}

variants!(RenderMode = RenderMode::default(), Modes, "a mode, such as Mesh(resolution: 256) or RayMarch()", { Mesh, RayMarch, Wireframe, Vertices, Points });
variants!(Lens = Lens::default(), Lenses, "Perspective(degrees) or Orthographic(height)", { Perspective, Orthographic });
variants!(LightSource = LightSource::Direction(DVec3::Y), Sources, "Direction, BesideCamera or Point(x, y, z)", { Direction, BesideCamera, Point });
