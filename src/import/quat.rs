//! The `.ini` files of Dirk Meyer's Quat: a keyword and its arguments on each line.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use glam::{DVec3, DVec4, Vec3};

use super::Imported;
use crate::support::files::{fs, read_file};
use crate::support::limits::{MAX_COLORS, MAX_INCLUDE_DEPTH, MAX_INCLUDES, MAX_PART_BYTES};
use crate::support::names::{advice, quoted};
use crate::support::numerals::parse_real;
use crate::support::text::{Stray, decode};
use crate::{
    Coloring, Cut, Fractal, FractalError, FractalScene, Lens, LightSource, Palette, Result, Srgb, StageLight,
};

/// Each keyword that takes numbers, with as many as it takes: its defaults.
const KEYWORDS: [(&str, &[f64]); 22] = [
    ("c", &[0.0; 4]),
    ("bailout", &[16.0]),
    ("maxiter", &[12.0]),
    ("lvalue", &[0.0]),
    ("formula", &[0.0]),
    ("p1", &[0.0; 4]),
    ("p2", &[0.0; 4]),
    ("p3", &[0.0; 4]),
    ("p4", &[0.0; 4]),
    ("viewpoint", &[0.0, 0.0, -2.0]),
    ("up", &[0.0, -1.0, 0.0]),
    ("light", &[0.0, -4.0, -20.0]),
    ("lxr", &[2.8]),
    ("move", &[0.0; 2]),
    ("interocular", &[0.0]),
    ("resolution", &[4.0, 3.0, 3.0]),
    ("phong", &[0.0; 2]),
    ("ambient", &[0.0]),
    ("antialiasing", &[1.0]),
    ("color", &[0.0; 4]),
    ("colorrange", &[0.0; 7]),
    ("plane", &[0.0; 6]),
];

/// Quat subtracts its constant, except in the logistic map. We keep the negative in c.
const FORMULAS: [(&str, f64); 5] = [
    ("quadratic", -1.0),
    ("c*z*(1 - z)", 1.0),
    ("z*ln(z) + c", -1.0),
    ("z^3 + c", -1.0),
    ("exp(ln(z)*p1) + c", -1.0),
];

#[derive(Default)]
struct Settings {
    given: BTreeMap<&'static str, Vec<f64>>,
    /// Weights, and the colours at the two ends.
    ranges: Vec<(f64, Vec3, Vec3)>,
    cuts: Vec<Cut>,
    scheme: Option<String>,
    /// The files being read, outermost first.
    within: Vec<PathBuf>,
    includes: usize,
}

pub(super) fn read(text: &str, path: &Path) -> Result<Imported<FractalScene>> {
    let mut settings = Settings::default();
    settings.read(text, path)?;
    if settings.given.is_empty() && settings.cuts.is_empty() {
        return Err(FractalError::Read("it has none of Quat's settings".to_owned()));
    }
    settings.into_scene()
}

impl Settings {
    fn read(&mut self, text: &str, path: &Path) -> Result<()> {
        self.within.push(path.canonicalize().unwrap_or_else(|_| path.to_owned()));
        for (index, line) in text.lines().enumerate() {
            let line = line.split('#').next().unwrap_or_default().trim();
            let (keyword, arguments) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
            let outcome = match &*keyword.to_lowercase() {
                "" => Ok(()),
                "include" => self.include(arguments.trim(), path),
                "colorscheme" => {
                    self.scheme = Some(arguments.to_lowercase().replace(char::is_whitespace, ""));
                    Ok(())
                }
                keyword => self.set(keyword, arguments),
            };
            outcome.map_err(|cause| FractalError::on_line(index + 1, cause))?;
        }
        self.within.pop();
        Ok(())
    }

    fn include(&mut self, name: &str, from: &Path) -> Result<()> {
        // Quat reads every line in lower case, so its files may have either spelling.
        let beside = |name: &str| from.with_file_name(name.replace('\\', "/"));
        let path = Some(beside(name))
            .filter(|path| fs::File::open(path).is_ok())
            .unwrap_or_else(|| beside(&name.to_lowercase()));
        self.includes += 1;
        if path.canonicalize().is_ok_and(|path| self.within.contains(&path)) {
            return Err(FractalError::Read(format!("`{}` includes itself, in a loop", quoted(name))));
        }
        if self.within.len() > MAX_INCLUDE_DEPTH || self.includes > MAX_INCLUDES {
            return Err(FractalError::Read(format!(
                "includes may be {MAX_INCLUDE_DEPTH} deep, and {MAX_INCLUDES} in all"
            )));
        }
        let text = decode(&read_file(&path, MAX_PART_BYTES)?, Stray::Replace)?;
        self.read(&text, &path).map_err(|cause| FractalError::Read(format!("in `{}`, {cause}", quoted(name))))
    }

    fn set(&mut self, keyword: &str, arguments: &str) -> Result<()> {
        let unknown = || {
            let advice = advice(keyword, &KEYWORDS.map(|known| known.0));
            FractalError::Read(format!("`{}` is no keyword of Quat's; {advice}", quoted(keyword)))
        };
        let &(keyword, defaults) = KEYWORDS.iter().find(|known| known.0 == keyword).ok_or_else(unknown)?;
        let numbers = arguments.split_whitespace().take(8).map(parse_real).collect::<Result<Vec<_>, _>>()?;
        if numbers.len() != defaults.len() {
            return Err(FractalError::Read(format!("`{keyword}` takes {} numbers", defaults.len())));
        }
        let vector = |from: usize| DVec3::from_slice(&numbers[from..]);
        match keyword {
            "color" | "colorrange" => self.ranges.push((
                numbers[0].max(0.0),
                vector(1).as_vec3(),
                vector(numbers.len() - 3).as_vec3(),
            )),
            "plane" => self.cuts.push(Cut { normal: vector(0), offset: vector(0).dot(vector(3)) }),
            _ => _ = self.given.insert(keyword, numbers),
        }
        Ok(())
    }

    /// Padded with zeros.
    fn get(&self, keyword: &str) -> DVec4 {
        let defaults = KEYWORDS.iter().find(|known| known.0 == keyword).map_or(&[][..], |known| known.1);
        let numbers = self.given.get(keyword).map_or(defaults, Vec::as_slice);
        DVec4::from_array(std::array::from_fn(|n| numbers.get(n).copied().unwrap_or(0.0)))
    }

    fn into_scene(self) -> Result<Imported<FractalScene>> {
        let number = self.get("formula").x;
        let known = FORMULAS.iter().zip(0..).find(|&(_, n)| f64::from(n) == number);
        let (&(formula, sign), _) =
            known.ok_or_else(|| FractalError::Read(format!("Quat has formulas 0 to 4, not {number}")))?;
        // Quat never tests its last iterate.
        let iterations = (self.get("maxiter").x - 1.0) as u32;
        let mut fractal = Fractal::julia(sign * self.get("c") + 0.0)
            .with_formula(formula)
            .with_iterations(iterations)
            .with_bailout(self.get("bailout").x);
        if formula.contains("p1") {
            fractal = fractal.with_parameter("p1", self.get("p1"));
        }
        let (mut scene, mut notes) = (FractalScene::new(fractal), Vec::new());
        (scene.fractals[0].slice.w, scene.fractals[0].slice.cuts) = (self.get("lvalue").x, self.cuts.clone());
        self.place_camera(&mut scene);
        notes.push(
            "the view is parallel, and does not cut the set at the viewpoint as Quat's view plane does"
                .to_owned(),
        );
        self.color(&mut scene, &mut notes);
        let unused = ["resolution", "antialiasing", "phong", "ambient", "interocular"]
            .into_iter()
            .filter(|keyword| self.given.contains_key(keyword));
        let unused: BTreeSet<_> = unused.filter(|keyword| self.get(keyword) != DVec4::ZERO).collect();
        notes
            .extend((!unused.is_empty()).then(|| format!("left out: {}", Vec::from_iter(unused).join(", "))));
        Ok(Imported { content: scene, notes })
    }

    fn place_camera(&self, scene: &mut FractalScene) {
        let (backwards, up) =
            (self.get("viewpoint").truncate().normalize_or(DVec3::NEG_Z), self.get("up").truncate());
        let right = up.cross(backwards).normalize_or(DVec3::X);
        // Quat's view has y downwards, and z into the picture.
        let (shift, light, size) = (self.get("move"), self.get("light").truncate(), self.get("resolution"));
        let look_at = shift.x * right - shift.y * backwards.cross(right);
        let camera = &mut scene.stage.camera;
        (camera.eye, camera.look_at, camera.up) =
            (Some(look_at + 2.0 * self.get("bailout").x.min(1e3) * backwards), Some(look_at), Some(up));
        camera.lens = Lens::Orthographic(self.get("lxr").x.abs() * size.y.max(1.0) / size.x.max(1.0));
        let source = LightSource::BesideCamera((light * DVec3::new(1.0, -1.0, -1.0)).normalize_or(DVec3::Z));
        scene.stage.lights = vec![StageLight::new(source, Srgb([255; 3]), 1.0)];
    }

    fn color(&self, scene: &mut FractalScene, notes: &mut Vec<String>) {
        let (surface, total) =
            (&mut scene.fractals[0].surface, self.ranges.iter().map(|range| range.0).sum::<f64>());
        if total > 0.0 {
            let color_at = |step: usize| {
                let mut left = total * step as f64 / (MAX_COLORS - 1) as f64;
                let mut color = Vec3::ZERO;
                for &(weight, from, to) in self.ranges.iter().filter(|range| range.0 > 0.0) {
                    color = if left >= 0.0 { from.lerp(to, (left / weight).min(1.0) as f32) } else { color };
                    left -= weight;
                }
                Srgb(color.to_array().map(|level| (255.0 * level).round() as u8))
            };
            (surface.palette, surface.coloring) =
                (Palette((0..MAX_COLORS).map(color_at).collect()), Coloring::Position);
        }
        notes.extend(self.scheme.iter().map(|scheme| {
            format!("colorscheme `{}` is left out: the palette runs along y instead", quoted(scheme))
        }));
    }
}
