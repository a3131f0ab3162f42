//! Finding the fractals among a scene's blocks, and the transforms that reach them.

use std::collections::{BTreeSet, HashMap};

use glam::{DAffine3, DVec3};

use super::tokens::{Token, Tokens, Values};
use super::{julia, view};
use crate::import::Imported;
use crate::support::limits::{MAX_FORMULA_NESTING, MAX_FRACTALS};
use crate::support::names::quoted;
use crate::{FractalError, FractalScene, LightSource, Placement, SceneFractal, Srgb, Stage, StageLight};

#[derive(Clone)]
struct Found {
    fractal: SceneFractal,
    place: DAffine3,
    color: Option<Srgb>,
}

struct Reader<'a> {
    tokens: Tokens<'a>,
    values: Values<'a>,
    objects: HashMap<&'a str, Vec<Found>>,
    /// Copies made so far. Declarations that use each other could otherwise double them for ever.
    copies: usize,
    stage: Stage,
    lights: Vec<StageLight>,
    is_right_handed: bool,
    notes: BTreeSet<String>,
    left_out: BTreeSet<String>,
    first_refusal: Option<FractalError>,
}

pub(in crate::import) fn read(text: &str) -> Result<Imported<FractalScene>, FractalError> {
    let mut reader = Reader {
        tokens: Tokens::new(text),
        values: Values::new(),
        objects: HashMap::new(),
        copies: 0,
        stage: Stage::default(),
        lights: Vec::new(),
        is_right_handed: false,
        notes: BTreeSet::new(),
        left_out: BTreeSet::new(),
        first_refusal: None,
    };
    let mut found = reader.contents(Vec::new(), 0)?;
    if found.is_empty() {
        // A file of declarations alone is meant to be included by another.
        let mut declared: Vec<_> = reader.objects.drain().collect();
        declared.sort_by_key(|&(name, _)| name);
        found.extend(declared.into_iter().flat_map(|(_, objects)| objects));
    }
    if found.is_empty() {
        return Err(reader.first_refusal.unwrap_or(FractalError::Read("it has no julia_fractal".to_owned())));
    }
    Ok(reader.into_scene(found))
}

impl<'a> Reader<'a> {
    fn leave_out(&mut self, what: &str) {
        if self.left_out.len() < 40 {
            self.left_out.insert(quoted(what));
        }
    }

    /// Reads up to the end of a block, or at depth 0 of the file. Modifiers apply to what is `found` so far.
    fn contents(&mut self, mut found: Vec<Found>, depth: usize) -> Result<Vec<Found>, FractalError> {
        if depth > MAX_FORMULA_NESTING {
            return Err(self.tokens.error("blocks are nested too deeply"));
        }
        loop {
            match self.tokens.next() {
                Token::End if depth > 0 => return Err(self.tokens.error("the file ends inside a block")),
                Token::End => return Ok(found),
                Token::Symbol('}') if depth > 0 => return Ok(found),
                Token::Symbol('#') => self.directive(depth)?,
                Token::Symbol('{') => self.tokens.skip_block()?,
                Token::Word(name) if self.tokens.eat('{') => self.block(name, &mut found, depth)?,
                Token::Word(name @ ("scale" | "rotate" | "translate")) if !found.is_empty() => {
                    self.transform(name, &mut found)
                }
                Token::Word(name) if self.objects.contains_key(name) => {
                    self.count(self.objects[name].len())?;
                    found.extend_from_slice(&self.objects[name]);
                }
                Token::Word(name @ ("matrix" | "inverse" | "no_shadow" | "no_image"))
                    if !found.is_empty() =>
                {
                    self.leave_out(name)
                }
                _ => {}
            }
        }
    }

    fn count(&mut self, more: usize) -> Result<(), FractalError> {
        self.copies += more;
        if self.copies > MAX_FRACTALS {
            Err(self.tokens.error(format_args!("there are more than {MAX_FRACTALS} fractals")))
        } else {
            Ok(())
        }
    }

    fn directive(&mut self, depth: usize) -> Result<(), FractalError> {
        match (self.tokens.next(), self.tokens.peek()) {
            (Token::Word("declare" | "local"), Token::Word(name)) => {
                self.tokens.next();
                self.tokens.eat('=');
                let mut ahead = self.tokens;
                if let (Token::Word(kind), true) = (ahead.next(), ahead.eat('{')) {
                    let mut found = Vec::new();
                    self.tokens = ahead;
                    match kind {
                        "julia_fractal" | "object" | "union" | "merge" | "difference" | "intersection" => {
                            self.block(kind, &mut found, depth)?
                        }
                        _ => self.tokens.skip_block()?,
                    }
                    self.objects.insert(name, found);
                } else {
                    let value = self.tokens.expression(&self.values);
                    self.values.remove(name);
                    self.values.extend(value.map(|value| (name, value)));
                }
            }
            (Token::Word("include"), Token::Text(name)) => self.leave_out(&format!("#include {name}")),
            (Token::Word(name @ ("if" | "ifdef" | "ifndef" | "switch" | "while" | "for" | "macro")), _) => {
                self.notes.insert(format!("#{name} is not run: what it holds is read once, as it stands"));
            }
            _ => {}
        }
        Ok(())
    }

    /// Reads the block whose opening brace was the last token.
    fn block(&mut self, name: &str, found: &mut Vec<Found>, depth: usize) -> Result<(), FractalError> {
        match name {
            "julia_fractal" if !matches!(self.tokens.peek(), Token::Word(word) if self.objects.contains_key(word)) => {
                match julia::read(&mut self.tokens, &self.values, &mut self.notes) {
                    Ok(fractal) => {
                        self.count(1)?;
                        found.extend(self.contents(
                            vec![Found { fractal, place: DAffine3::IDENTITY, color: None }],
                            depth + 1,
                        )?);
                        return Ok(());
                    }
                    Err(refusal) => {
                        self.leave_out(&format!("a julia_fractal on line {}", self.tokens.line));
                        self.first_refusal.get_or_insert(refusal);
                    }
                }
            }
            "julia_fractal" | "object" | "union" | "merge" | "difference" | "intersection" => {
                let inner = self.contents(Vec::new(), depth + 1)?;
                if !inner.is_empty() && matches!(name, "difference" | "intersection") {
                    self.notes.insert(format!("a fractal inside `{name}` is kept whole"));
                }
                found.extend(inner);
                return Ok(());
            }
            "texture" | "pigment" | "material" => return self.paint(found),
            "camera" => match view::camera(&mut self.tokens, &self.values) {
                Ok(camera) => (self.stage.camera, self.is_right_handed) = camera,
                Err(_) => self.leave_out(name),
            },
            "light_source" => match view::light(&mut self.tokens, &self.values) {
                Ok((light, has_color)) => {
                    self.lights.push(light);
                    self.notes.extend(
                        (!has_color).then(|| "a light whose colour is not known is white".to_owned()),
                    );
                }
                Err(_) => self.leave_out(name),
            },
            "background" => match self.tokens.expression(&self.values) {
                Ok(color) => self.stage.background = [view::color_of(color); 2],
                Err(_) => self.leave_out(name),
            },
            _ => self.leave_out(name),
        }
        if let ("camera" | "light_source", Token::Word(word)) = (name, self.tokens.peek()) {
            self.leave_out(&format!("{name} {word}"));
        }
        self.tokens.skip_block()
    }

    /// Takes the first plain colour in a texture, for fractals that have none yet.
    fn paint(&mut self, found: &mut [Found]) -> Result<(), FractalError> {
        let mut inside = self.tokens;
        self.tokens.skip_block()?;
        if found.is_empty() {
            return Ok(());
        }
        if inside.peek() == Token::Word("pigment") {
            inside.next();
            inside.next();
        }
        let color = inside.expression(&self.values).ok().map(view::color_of);
        found.iter_mut().for_each(|found| found.color = found.color.or(color));
        self.leave_out("textures, but for a plain colour");
        Ok(())
    }

    fn transform(&mut self, name: &str, found: &mut [Found]) {
        let Ok(value) = self.tokens.expression(&self.values).map(glam::DVec4::truncate) else {
            return self.leave_out(&format!("`{name}` on line {}", self.tokens.line));
        };
        let affine = match name {
            "scale" => DAffine3::from_scale(value.map(|scale| if scale == 0.0 { 1.0 } else { scale })),
            "rotate" => Placement { rotation: value, ..Placement::default() }.affine(),
            _ => DAffine3::from_translation(value),
        };
        found.iter_mut().for_each(|found| found.place = affine * found.place);
    }

    fn into_scene(mut self, found: Vec<Found>) -> Imported<FractalScene> {
        // POV-Ray is left-handed, so the same look needs z mirrored.
        let mirror = DVec3::new(1.0, 1.0, if self.is_right_handed { 1.0 } else { -1.0 });
        let camera = &mut self.stage.camera;
        [&mut camera.eye, &mut camera.look_at, &mut camera.up]
            .into_iter()
            .flatten()
            .for_each(|vector| *vector = *vector * mirror + 0.0);
        for light in &mut self.lights {
            if let LightSource::Direction(way) = &mut light.source {
                *way *= mirror;
            }
        }
        if !self.lights.is_empty() {
            self.stage.lights = self.lights;
        }
        let mut fractals = Vec::new();
        for Found { mut fractal, place, color } in found {
            // The mirror goes last in the scale, so that an object that was not turned has no angles.
            let flip = DAffine3::from_scale(mirror);
            fractal.transform = Placement::of(flip * place * flip);
            if !fractal.transform.affine().abs_diff_eq(flip * place * flip, 1e-6) {
                self.notes.insert(
                    "a fractal is sheared, by uneven scaling after a turn; the shear is left out".to_owned(),
                );
            }
            fractal.transform.scale *= mirror;
            fractal.surface.palette = color.map_or(fractal.surface.palette, Into::into);
            fractals.push(fractal);
        }
        let left_out = (!self.left_out.is_empty())
            .then(|| format!("left out: {}", Vec::from_iter(self.left_out).join("; ")));
        let scene = FractalScene { fractals, stage: self.stage, ..FractalScene::default() };
        Imported { content: scene, notes: self.notes.into_iter().chain(left_out).collect() }
    }
}
