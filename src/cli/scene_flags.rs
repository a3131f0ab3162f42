//! The flags that say what to show, which every command shares.

use clap::Args;

use super::{console::Console, failure::Failure, surface_flags::SurfaceFlags};
use crate::{
    Algebra, Bounds, Cut, Escape, Field, Form, FractalError, Note, Number, Part, Rotation,
    algebra::{parse_list, parse_real},
    names::{choose, nearest},
    scene::{FractalScene, Preset},
};

#[derive(Args, Default, PartialEq)]
pub(super) struct SceneFlags {
    /// A preset's name (see `list presets`). Flags override it
    scene: Option<String>,
    #[command(flatten)]
    fractal: FractalFlags,
    #[command(flatten)]
    slice: SliceFlags,
    #[command(flatten)]
    pub(super) surface: SurfaceFlags,
    /// The moment of an animated scene. A still scene is the same at every time
    #[arg(long, help_heading = "The slice", value_name = "SECONDS", allow_hyphen_values = true, value_parser = parse_real)]
    time: Option<f64>,
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "The fractal")]
struct FractalFlags {
    /// A name from `list formulas`, or a formula such as "z^3 + c*sin(z)"
    #[arg(long, value_name = "NAME|TEXT", allow_hyphen_values = true)]
    formula: Option<String>,
    /// complex, quaternion or bicomplex (also davenport or hypercomplex)
    #[arg(long)]
    algebra: Option<Algebra>,
    /// The Julia set of this constant: a,b,c,d or 0.6+0.8i
    #[arg(long, value_name = "C", allow_hyphen_values = true)]
    julia: Option<Number>,
    /// The Mandelbrot set: c is the point
    #[arg(long, conflicts_with = "julia")]
    mandelbrot: bool,
    /// The value of a name in the formula; repeatable
    #[arg(long = "param", value_name = "NAME=NUMBER", value_parser = parse_parameter)]
    parameters: Vec<(String, Number)>,
    /// The number of steps that an orbit must survive
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    iterations: Option<u32>,
    /// The radius past which an orbit has escaped
    #[arg(long, value_name = "R", allow_hyphen_values = true, value_parser = parse_real)]
    bailout: Option<f64>,
    /// What is held against the bailout: magnitude, length or displacement
    #[arg(long, value_name = "RULE")]
    escape: Option<Escape>,
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "The slice")]
struct SliceFlags {
    /// The fourth coordinate
    #[arg(long, allow_hyphen_values = true, value_parser = parse_real)]
    w: Option<f64>,
    /// The part of the number that w is: r, i, j or k
    #[arg(long, value_name = "PART")]
    hold: Option<Part>,
    /// A turn in xy, xz, yz, xw, yw or zw; repeatable, applied in order
    #[arg(long = "rotate", value_name = "PLANE=DEGREES", value_parser = parse_rotation)]
    rotations: Vec<Rotation>,
    /// A cube LO,HI or a box X0,Y0,Z0,X1,Y1,Z1 [default: fitted to the set]
    #[arg(long, allow_hyphen_values = true, value_parser = parse_bounds)]
    bounds: Option<Bounds>,
    /// Remove the points whose dot product with N exceeds D; repeatable
    #[arg(long = "cut", value_name = "NX,NY,NZ,D", allow_hyphen_values = true, value_parser = parse_cut)]
    cuts: Vec<Cut>,
}

impl SceneFlags {
    /// The scene with the flags applied, and checked.
    pub(super) fn scene(&self, console: &Console) -> Result<FractalScene, Failure> {
        let mut scene = match &self.scene {
            Some(name) => preset(name)?,
            None if self.fractal == FractalFlags::default() && self.slice == SliceFlags::default() => {
                Preset::default_scene()
            }
            None => FractalScene::default(),
        };
        self.fractal.apply(&mut scene);
        self.slice.apply(&mut scene);
        self.surface.apply(&mut scene.surface)?;

        let field = Field::without_fitting(&scene.fractal, &scene.slice)
            .map_err(|error| Failure::of(&scene.fractal, error))?;
        self.fractal.refuse_unused_parameters(&field)?;
        if !field.uses_c() && (self.fractal.mandelbrot || self.fractal.julia.is_some()) {
            console
                .note("this formula has no c, so it has one form: --julia and --mandelbrot have no effect");
        }
        Ok(scene)
    }
}

fn preset(name: &str) -> Result<FractalScene, Failure> {
    let presets = Preset::all();
    let choices: Vec<_> = presets.iter().map(|preset| (preset.name, &preset.scene)).collect();
    choose("preset", name, &choices).cloned().map_err(|error| {
        let commands = ["view", "mesh", "render", "list"];
        match nearest(name, commands) {
            Some(command) => {
                Failure::input(format!("unknown command or preset `{name}`; did you mean `{command}`?"))
            }
            None => Failure::from(error).with_help("a formula goes after --formula"),
        }
    })
}

impl FractalFlags {
    fn apply(&self, FractalScene { fractal, .. }: &mut FractalScene) {
        if let Some(formula) = &self.formula {
            fractal.formula.clone_from(formula);
        }
        if let Some(c) = self.julia {
            (fractal.form, fractal.c) = (Form::Julia, c);
        }
        if self.mandelbrot {
            fractal.form = Form::Mandelbrot;
        }
        fractal.parameters.extend(self.parameters.iter().cloned());
        fractal.algebra = self.algebra.unwrap_or(fractal.algebra);
        fractal.iterations = self.iterations.unwrap_or(fractal.iterations);
        fractal.bailout = self.bailout.unwrap_or(fractal.bailout);
        fractal.escape = self.escape.unwrap_or(fractal.escape);
    }

    /// A misspelt `--param` would otherwise leave the default in force without a word.
    fn refuse_unused_parameters(&self, field: &Field) -> Result<(), Failure> {
        let Some((name, _)) = self.parameters.iter().find(|(name, _)| !field.parameters().contains_key(name))
        else {
            return Ok(());
        };
        let known: Vec<_> = field.parameters().keys().map(String::as_str).collect();
        let help = match nearest(name, known.iter().copied()) {
            _ if name == "c" => "set c with --julia".to_owned(),
            Some(near) => format!("did you mean `{near}`?"),
            None if known.is_empty() => "it has no parameters".to_owned(),
            None => format!("it has: {}", known.join(", ")),
        };
        Err(Failure::input(Note::UnusedParameter(name.clone()).to_string()).with_help(help))
    }
}

impl SliceFlags {
    fn apply(&self, FractalScene { slice, .. }: &mut FractalScene) {
        slice.w = self.w.unwrap_or(slice.w);
        slice.hold = self.hold.unwrap_or(slice.hold);
        slice.bounds = self.bounds.or(slice.bounds);
        if !self.rotations.is_empty() {
            slice.rotations.clone_from(&self.rotations);
        }
        if !self.cuts.is_empty() {
            slice.cuts.clone_from(&self.cuts);
        }
    }
}

pub(super) fn expected(form: &str) -> FractalError {
    FractalError::Setting(format!("expected {form}"))
}

fn parse_parameter(text: &str) -> Result<(String, Number), FractalError> {
    let (name, value) = text.split_once('=').ok_or_else(|| expected("NAME=NUMBER, such as p=5"))?;
    Ok((name.trim().to_lowercase(), value.parse()?))
}

fn parse_rotation(text: &str) -> Result<Rotation, FractalError> {
    let (plane, degrees) = text.split_once('=').ok_or_else(|| expected("PLANE=DEGREES, such as xw=30"))?;
    Ok(Rotation { plane: plane.parse()?, degrees: parse_real(degrees.trim_end().trim_end_matches('°'))? })
}

fn parse_bounds(text: &str) -> Result<Bounds, FractalError> {
    match parse_list(text)?[..] {
        [low, high] => Ok(Bounds::cube(low, high)),
        [x0, y0, z0, x1, y1, z1] => Ok(Bounds::new([x0, y0, z0], [x1, y1, z1])),
        _ => Err(expected("2 numbers for a cube or 6 for a box, with decimal points, such as -1.5,1.5")),
    }
}

fn parse_cut(text: &str) -> Result<Cut, FractalError> {
    match parse_list(text)?[..] {
        [x, y, z, offset] => Ok(Cut { normal: [x, y, z].into(), offset }),
        _ => Err(expected("4 numbers with decimal points, such as 0,1,0,0.25")),
    }
}
