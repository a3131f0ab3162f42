//! Finding the fractals among a scene's blocks, and what reaches them.

use glam::{DAffine3, DVec3};

use super::camera::{Camera, USUAL_SIZE, light};
use super::directives::Preprocessor;
use super::julia;
use super::objects::{Kind, Object, transform};
use super::tokens::{Token, Tokens, tokenize};
use crate::import::Imported;
use crate::import::remarks::Remarks;
use crate::support::limits::{MAX_FORMULA_NESTING, MAX_FRACTALS};
use crate::{FractalError, FractalScene, LightSource, Placement, Result, Sky, Srgb, Stage, StageLight};

/// Blocks that change an object, or the scene, and are no object themselves.
const MODIFIERS: &str =
    "bounded_by finish fog interior interior_texture media normal photons radiosity rainbow sky_sphere";

#[derive(Default)]
struct Reader {
    remarks: Remarks,
    fractals: usize,
    camera: Option<Camera>,
    lights: Vec<StageLight>,
    background: Option<Srgb>,
    default_color: Option<Srgb>,
    first_refusal: Option<FractalError>,
}

/// `size` is that of the picture, in pixels, if that is known.
pub(in crate::import) fn read(text: &str, size: Option<[u32; 2]>) -> Result<Imported<FractalScene>> {
    let file: Vec<_> = tokenize(text).collect();
    let mut plain = Preprocessor::run(&file, size.unwrap_or(USUAL_SIZE))?;
    let mut reader = Reader { remarks: std::mem::take(&mut plain.remarks), ..Reader::default() };
    // A file of declarations alone is meant to be included by another.
    let declared = if plain.output.iter().any(|it| it.0 == Token::Word("julia_fractal")) {
        Vec::new()
    } else {
        plain.declared()
    };
    plain.output.extend(declared);
    let objects = reader.contents("", &mut Tokens::new(&plain.output, plain.gamma()), Vec::new(), 0)?;
    if !has_a_fractal(&objects) {
        return Err(reader.first_refusal.unwrap_or(FractalError::Read("it has no julia_fractal".to_owned())));
    }
    Ok(reader.into_scene(objects, size))
}

fn has_a_fractal(objects: &[Object<'_>]) -> bool {
    objects.iter().any(|object| matches!(object.kind, Kind::Fractal(_)))
}

impl Reader {
    /// Reads up to the end of a `block`, or at depth 0 of the file. Modifiers apply to the `objects` so far.
    fn contents<'a>(
        &mut self,
        block: &str,
        tokens: &mut Tokens<'_, 'a>,
        mut objects: Vec<Object<'a>>,
        depth: usize,
    ) -> Result<Vec<Object<'a>>> {
        if depth > MAX_FORMULA_NESTING {
            return Err(tokens.error("blocks are nested too deeply"));
        }
        loop {
            let word = match tokens.next() {
                Token::End if depth > 0 => return Err(tokens.error("the file ends inside a block")),
                Token::End => return Ok(objects),
                Token::Symbol('}') if depth > 0 => return Ok(objects),
                Token::Word(word) => word,
                _ => continue,
            };
            if let Some(affine) = transform(word, tokens, &mut self.remarks)? {
                objects
                    .iter_mut()
                    .filter(|_| depth > 0)
                    .for_each(|object| object.place = affine * object.place);
            } else if word == "inverse" {
                objects.iter_mut().for_each(|object| object.is_inverse ^= true);
            } else if !tokens.eat('{') {
                self.remarks.leave_out(word);
                tokens.skip_arguments()?;
            } else if let Some(mut inner) = self.objects(word, tokens, depth)? {
                match (word, block) {
                    ("clipped_by", _) => self.cut(&mut objects, inner, true),
                    (_, "difference") if !objects.is_empty() => self.cut(&mut objects, inner, false),
                    (_, "intersection") if !objects.is_empty() => {
                        if !has_a_fractal(&objects) {
                            // What came before a fractal cuts it. Until then they are all kept.
                            if !has_a_fractal(&inner) {
                                objects.extend(inner);
                                continue;
                            }
                            std::mem::swap(&mut objects, &mut inner);
                        }
                        self.cut(&mut objects, inner, true);
                    }
                    _ => objects.extend(inner),
                }
            } else {
                self.setting(word, tokens.rest_of_block()?, if depth > 0 { &mut objects } else { &mut [] })?;
            }
        }
    }

    fn cut<'a>(&mut self, objects: &mut [Object<'a>], tools: Vec<Object<'a>>, keeps_within: bool) {
        for tool in tools {
            if !has_a_fractal(objects) {
                // It can no longer stand for the plain solid that it began as.
                objects.iter_mut().for_each(|object| object.kind = Kind::Other("difference"));
                self.remarks.leave_out(tool.kind.keyword());
            }
            objects.iter_mut().for_each(|object| object.cut_by(&tool, keeps_within, &mut self.remarks));
        }
    }

    /// Reads the block whose opening brace was the last token, if that is of objects.
    fn objects<'a>(
        &mut self,
        keyword: &'a str,
        tokens: &mut Tokens<'_, 'a>,
        depth: usize,
    ) -> Result<Option<Vec<Object<'a>>>> {
        let first = match keyword {
            "object" | "union" | "merge" | "difference" | "intersection" | "clipped_by" => None,
            "plane" | "box" | "sphere" => Some(Kind::read(keyword, tokens)),
            "julia_fractal" => Some(match julia::read(tokens, &mut self.remarks) {
                Ok(_) if self.fractals == MAX_FRACTALS => {
                    return Err(tokens.error(format_args!("there are more than {MAX_FRACTALS} fractals")));
                }
                Ok(fractal) => (self.fractals += 1, Kind::Fractal(fractal.into())).1,
                Err(refusal) => {
                    self.remarks.note(format!("{refusal}, so this julia_fractal is left out"));
                    self.first_refusal.get_or_insert(refusal);
                    Kind::Other(keyword)
                }
            }),
            "texture" | "pigment" | "material" | "default" | "camera" | "light_source" | "background"
            | "global_settings" => {
                return Ok(None);
            }
            _ if MODIFIERS.split(' ').any(|it| it == keyword) => return Ok(None),
            _ => return tokens.rest_of_block().map(|_| Some(vec![Object::new(Kind::Other(keyword))])),
        };
        let mut objects =
            self.contents(keyword, tokens, first.into_iter().map(Object::new).collect(), depth + 1)?;
        if matches!(keyword, "union" | "merge") && objects.len() > 1 {
            // Several solids together cannot cut a fractal, as each alone would.
            for object in objects.iter_mut().filter(|it| !matches!(it.kind, Kind::Fractal(_))) {
                object.kind = Kind::Other(object.kind.keyword());
            }
        }
        Ok(Some(objects))
    }

    fn setting(
        &mut self,
        keyword: &str,
        mut inside: Tokens<'_, '_>,
        objects: &mut [Object<'_>],
    ) -> Result<()> {
        match keyword {
            "camera" => self.camera = Camera::read(inside, &mut self.remarks)?,
            "light_source" => match light(inside, &mut self.remarks)? {
                Some(light) => self.lights.push(light),
                None => self.remarks.leave_out(keyword),
            },
            "background" => match inside.expression() {
                Ok(color) => self.background = Some(inside.gamma.color_of(color)),
                Err(cause) => self.remarks.note(format!("{cause}, so this background is left out")),
            },
            "default" => self.default_color = self.plain_color(keyword, inside).or(self.default_color),
            "texture" | "pigment" | "material" if has_a_fractal(objects) => {
                let color = self.plain_color(keyword, inside);
                objects.iter_mut().for_each(|object| object.color = object.color.or(color));
            }
            "texture" | "pigment" | "material" => {}
            "global_settings" if inside.rest.is_empty() => {}
            _ => self.remarks.leave_out(keyword),
        }
        Ok(())
    }

    /// The first pigment's colour, if that is all that it has.
    fn plain_color(&mut self, keyword: &str, mut inside: Tokens<'_, '_>) -> Option<Srgb> {
        let length = inside.rest.len();
        if keyword != "pigment" {
            let start = inside.rest.iter().position(|it| it.0 == Token::Word("pigment"));
            inside.rest = start.and_then(|start| inside.rest.get(start + 2..)).unwrap_or_default();
        }
        let (from, color) = (inside.rest.len(), inside.expression().ok());
        let unread = length - (from - inside.rest.len());
        if color.is_none_or(|color| color.w != 0.0 && color.w != color.x)
            || unread > if keyword == "pigment" { 0 } else { 3 }
        {
            self.remarks.leave_out("textures, but for a plain colour");
        }
        color.map(|color| inside.gamma.color_of(color))
    }

    fn into_scene(mut self, objects: Vec<Object<'_>>, size: Option<[u32; 2]>) -> Imported<FractalScene> {
        let mirror = DVec3::new(
            1.0,
            1.0,
            if self.camera.as_ref().is_some_and(Camera::is_right_handed) { 1.0 } else { -1.0 },
        );
        let mut stage = Stage::default();
        if let Some(camera) = &self.camera {
            (stage.camera, stage.background) =
                (camera.staged(mirror, size, &mut self.remarks), [Srgb([0; 3]); 2]);
        }
        stage.background = self.background.map_or(stage.background, |color| [color; 2]);
        for light in &mut self.lights {
            if let LightSource::Direction(way) = &mut light.source {
                *way *= mirror;
            }
        }
        if !self.lights.is_empty() {
            // For its ambient light, which has no colour.
            let white = Srgb([255; 3]);
            (stage.lights, stage.sky) =
                (self.lights, Sky { zenith: white, horizon: white, ground: white, intensity: 0.15 });
        }
        let mut fractals = Vec::new();
        for Object { kind, place, color, is_inverse } in objects {
            let Kind::Fractal(mut fractal) = kind else {
                self.remarks.leave_out(kind.keyword());
                continue;
            };
            // The mirror goes last in the scale, so that an object that was not turned has no angles.
            let flip = DAffine3::from_scale(mirror);
            fractal.transform = Placement::of(flip * place * flip);
            if !fractal.transform.affine().abs_diff_eq(flip * place * flip, 1e-6) {
                self.remarks
                    .note("a fractal is sheared, by uneven scaling after a turn; the shear is left out");
            }
            if is_inverse {
                self.remarks.leave_out("inverse");
            }
            fractal.transform.scale *= mirror;
            fractal.surface.palette =
                color.or(self.default_color).map_or(fractal.surface.palette, Into::into);
            fractals.push(*fractal);
        }
        Imported {
            content: FractalScene { fractals, stage, ..FractalScene::default() },
            notes: self.remarks.into_notes(),
        }
    }
}
