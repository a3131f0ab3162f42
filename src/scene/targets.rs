//! Every number that can move, by name.

use glam::{DVec3, DVec4};

use super::{FractalScene, SceneFractal};
use crate::support::names::{nearest, quoted};
use crate::{Bounds, Field, FractalError, Lens, LightSource, Number, RotationPlane, Srgb, Stage};

/// A setting that a key can hold.
pub(crate) trait Keyable {
    fn get(&self) -> Number;
    fn set(&mut self, value: Number);
    /// How many of a number's parts it uses.
    fn parts(&self) -> usize;
}

macro_rules! keyable {
    ($($type:ty: $parts:literal, |$this:ident| $get:expr, |$value:ident| $set:expr;)+) => {$(
        impl Keyable for $type {
            fn get(&self) -> Number {
                let $this = *self;
                $get.into()
            }

            fn set(&mut self, $value: Number) {
                *self = $set;
            }

            fn parts(&self) -> usize {
                $parts
            }
        }
    )+};
}

keyable! {
    f64: 1, |real| real, |value| value.0[0];
    u32: 1, |count| f64::from(count), |value| value.0[0].round() as u32;
    Number: 4, |number| number, |value| value;
    DVec3: 3, |vector| vector.extend(0.0), |value| DVec4::from(value.0).truncate();
    [f64; 3]: 3, |parts| DVec3::from(parts).extend(0.0), |value| DVec4::from(value.0).truncate().into();
    Srgb: 3, |color| DVec3::from(color.0.map(f64::from)).extend(0.0), |value| Srgb([0, 1, 2].map(|part| value.0[part].round() as u8));
}

/// Makes a list of names and the function that finds each one's setting. `#` stands for the index `n`.
macro_rules! targets {
    ($names:ident, $find:ident($it:ident: $type:ty, $n:ident) { $($name:literal => $setting:expr),+ $(,)? }) => {
        const $names: &[&str] = &[$($name),+];

        fn $find<'a>($it: &'a mut $type, pattern: &str, $n: usize) -> Option<&'a mut dyn Keyable> {
            match pattern {
                $($name => Some($setting),)+
                _ => None,
            }
        }
    };
}

targets!(OF_A_FRACTAL, in_fractal(it: SceneFractal, n) {
    "w" => &mut it.slice.w,
    "xw" => it.slice.angle_mut(RotationPlane::Xw),
    "yw" => it.slice.angle_mut(RotationPlane::Yw),
    "zw" => it.slice.angle_mut(RotationPlane::Zw),
    "xy" => it.slice.angle_mut(RotationPlane::Xy),
    "xz" => it.slice.angle_mut(RotationPlane::Xz),
    "yz" => it.slice.angle_mut(RotationPlane::Yz),
    "c" => &mut it.fractal.c,
    "iterations" => &mut it.fractal.iterations,
    "bailout" => &mut it.fractal.bailout,
    "bounds.min" => &mut it.slice.bounds.as_mut()?.min,
    "bounds.max" => &mut it.slice.bounds.as_mut()?.max,
    "cut.#.normal" => &mut it.slice.cuts.get_mut(n)?.normal,
    "cut.#.offset" => &mut it.slice.cuts.get_mut(n)?.offset,
    "translation" => &mut it.transform.translation,
    "rotation" => &mut it.transform.rotation,
    "scale" => &mut it.transform.scale,
    "surface.palette.#" => it.surface.palette.0.get_mut(n)?,
    "surface.color_scale" => &mut it.surface.color_scale,
    "surface.color_shift" => &mut it.surface.color_shift,
    "surface.metallic" => &mut it.surface.metallic,
    "surface.roughness" => &mut it.surface.roughness,
    "surface.roughness_variation" => &mut it.surface.roughness_variation,
    "surface.bump" => &mut it.surface.bump,
    "surface.displacement" => &mut it.surface.displacement,
    "surface.emission" => &mut it.surface.emission,
    "surface.mirror" => &mut it.surface.mirror.as_mut()?.strength,
    "noise.seed" => &mut it.surface.noise.seed,
    "noise.frequency" => &mut it.surface.noise.frequency,
    "noise.stretch" => &mut it.surface.noise.stretch,
    "noise.octaves" => &mut it.surface.noise.octaves,
    "noise.persistence" => &mut it.surface.noise.persistence,
    "noise.lacunarity" => &mut it.surface.noise.lacunarity,
    "noise.bands" => &mut it.surface.noise.bands,
    "noise.strength" => &mut it.surface.noise.strength,
});

targets!(OF_THE_STAGE, in_stage(it: Stage, n) {
    "camera.eye" => it.camera.eye.get_or_insert(5.0 * DVec3::Z),
    "camera.look_at" => it.camera.look_at.get_or_insert_default(),
    "camera.up" => it.camera.up.get_or_insert(DVec3::Y),
    "camera.lens" => match &mut it.camera.lens { Lens::Perspective(size) | Lens::Orthographic(size) => size },
    "camera.aperture" => &mut it.camera.aperture,
    "camera.focus" => it.camera.focus.get_or_insert(5.0),
    "camera.near" => &mut it.camera.near,
    "camera.far" => it.camera.far.get_or_insert(1e3),
    "light.#.source" => match &mut it.lights.get_mut(n)?.source {
        LightSource::Direction(vector) | LightSource::BesideCamera(vector) | LightSource::Point(vector) => vector,
    },
    "light.#.color" => &mut it.lights.get_mut(n)?.color,
    "light.#.intensity" => &mut it.lights.get_mut(n)?.intensity,
    "light.#.softness" => &mut it.lights.get_mut(n)?.softness,
    "sky.zenith" => &mut it.sky.zenith,
    "sky.horizon" => &mut it.sky.horizon,
    "sky.ground" => &mut it.sky.ground,
    "sky.intensity" => &mut it.sky.intensity,
    "floor.height" => it.floor.as_mut()?.height.get_or_insert(Bounds::UNFITTED.min.y),
    "floor.color" => &mut it.floor.as_mut()?.color,
    "floor.roughness" => &mut it.floor.as_mut()?.roughness,
    "background.#" => it.background.get_mut(n)?,
    "exposure" => &mut it.exposure,
});

pub(super) const PARAMETER: &str = "param.";

/// A target's name with `#` for its index, and that index.
fn pattern_of(target: &str) -> (String, usize) {
    let index = target.split('.').find_map(|word| word.parse().ok());
    let words: Vec<_> =
        target.split('.').map(|word| if word.parse::<usize>().is_ok() { "#" } else { word }).collect();
    (words.join("."), index.unwrap_or(0))
}

pub(crate) fn is_of_the_stage(target: &str) -> bool {
    OF_THE_STAGE.contains(&&*pattern_of(target).0)
}

/// Whether the set's own shape depends on the target.
pub(super) fn changes_the_shape(target: &str) -> bool {
    target.starts_with(PARAMETER)
        || OF_A_FRACTAL.iter().take_while(|name| !name.starts_with("bounds")).any(|&name| name == target)
}

fn missing(target: &str) -> FractalError {
    let (pattern, known) = (pattern_of(target).0, || OF_A_FRACTAL.iter().chain(OF_THE_STAGE).copied());
    let advice = match nearest(&pattern, known()).or(known().find(|name| name.rsplit('.').next() == Some(target))) {
        Some(name) if name == pattern => "the scene has no such setting to move; give it one first".to_owned(),
        Some(name) => format!("did you mean `{}`?", name.replace('#', "0")),
        None => "choose from w, xw and the other planes, c, param.NAME, or those that `hyperfractal list targets` shows".to_owned(),
    };
    FractalError::Setting(format!("cannot animate `{}`; {advice}", quoted(target)))
}

impl SceneFractal {
    pub(super) fn setting(&mut self, target: &str) -> Result<&mut dyn Keyable, FractalError> {
        if let Some(name) = target.strip_prefix(PARAMETER) {
            return Ok(self.fractal.parameters.entry(name.to_lowercase()).or_default());
        }
        let (pattern, index) = pattern_of(target);
        in_fractal(self, &pattern, index).ok_or_else(|| missing(target))
    }
}

impl FractalScene {
    /// The setting that a track moves. One that was left to be chosen is given a value.
    pub(crate) fn setting(&mut self, target: &str, fractal: usize) -> Result<&mut dyn Keyable, FractalError> {
        if is_of_the_stage(target) {
            let (pattern, index) = pattern_of(target);
            return in_stage(&mut self.stage, &pattern, index).ok_or_else(|| missing(target));
        }
        let count = self.fractals.len();
        let no_such = || {
            FractalError::Setting(format!(
                "the track of `{}` is for fractal {fractal}, but the scene has {count}, numbered from 0",
                quoted(target)
            ))
        };
        self.fractals.get_mut(fractal).ok_or_else(no_such)?.setting(target)
    }

    /// Of any scene, with `N` for a number from 0.
    pub(crate) fn target_patterns() -> impl Iterator<Item = String> {
        OF_A_FRACTAL
            .iter()
            .chain(&["param.NAME"])
            .chain(OF_THE_STAGE)
            .map(|pattern| pattern.replace('#', "N"))
    }

    /// Every [`Track::target`](crate::Track::target) that this scene has, for its fractal number `fractal`.
    pub fn targets(&self, fractal: usize) -> Vec<String> {
        let mut scene = self.clone();
        let field = self
            .fractals
            .get(fractal)
            .and_then(|object| Field::without_fitting(&object.fractal, &object.slice).ok());
        let mut targets = Vec::new();
        for pattern in OF_A_FRACTAL.iter().chain(OF_THE_STAGE) {
            let names = (0..if pattern.contains('#') { usize::MAX } else { 1 })
                .map(|n| pattern.replace('#', &n.to_string()));
            targets.extend(names.take_while(|name| scene.setting(name, fractal).is_ok()));
        }
        targets.extend(
            field.iter().flat_map(|field| field.parameters().keys()).map(|name| format!("{PARAMETER}{name}")),
        );
        targets
    }
}
