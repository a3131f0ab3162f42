//! The flags that say which set, and which slice of it.

use clap::Args;

use super::expected;
use crate::algebra::{parse_list, parse_real};
use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::support::names::nearest;
use crate::{
    Algebra, Bounds, Cut, Escape, Field, Form, Fractal, FractalError, Note, Number, Part, Rotation, Slice,
};

/// Rows of coefficients.
type Matrix = Vec<Vec<f64>>;

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "The fractal")]
pub(super) struct FractalFlags {
    /// A name from `list formulas`, or a formula such as "z^3 + c*sin(z)"
    #[arg(long, value_name = "NAME|TEXT", allow_hyphen_values = true)]
    formula: Option<String>,
    /// A real map's x' by its coefficients: rows between semicolons, row i for y^i and column j for x^j
    #[arg(long, value_name = "ROWS", allow_hyphen_values = true, value_parser = parse_matrix, requires = "y_matrix", conflicts_with = "formula")]
    x_matrix: Option<Matrix>,
    /// The same for y'. The map has bailout 8.4 and 20 iterations unless told
    #[arg(long, value_name = "ROWS", allow_hyphen_values = true, value_parser = parse_matrix, requires = "x_matrix")]
    y_matrix: Option<Matrix>,
    /// The whole power to which both polynomials are raised [default: 1]
    #[arg(long, value_name = "P", allow_hyphen_values = true, requires = "x_matrix")]
    power: Option<i32>,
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
pub(super) struct SliceFlags {
    /// The fourth coordinate
    #[arg(long, allow_hyphen_values = true, value_parser = parse_real)]
    w: Option<f64>,
    /// The part of the number that w is: r, i, j or k
    #[arg(long, value_name = "PART")]
    hold: Option<Part>,
    /// A turn in xy, xz, yz, xw, yw or zw; repeatable, applied in order. The scene's turns in other planes stay
    #[arg(long = "rotate", value_name = "PLANE=DEGREES", value_parser = parse_rotation)]
    rotations: Vec<Rotation>,
    /// A cube LO,HI or a box X0,Y0,Z0,X1,Y1,Z1 [default: fitted to the set]
    #[arg(long, allow_hyphen_values = true, value_parser = parse_bounds)]
    bounds: Option<Bounds>,
    /// Remove the points whose dot product with N exceeds D; repeatable
    #[arg(long = "cut", value_name = "NX,NY,NZ,D", allow_hyphen_values = true, value_parser = parse_cut)]
    cuts: Vec<Cut>,
}

impl FractalFlags {
    pub(super) fn apply(&self, fractal: &mut Fractal) -> Result<(), FractalError> {
        if let Some((f, g)) = self.x_matrix.as_ref().zip(self.y_matrix.as_ref()) {
            *fractal = Fractal::from_matrices(f, g, self.power.unwrap_or(1))?;
        }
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
        Ok(())
    }

    /// A misspelt `--param` would otherwise leave the default in force without a word.
    pub(super) fn check_against(&self, field: &Field, console: &Console) -> Result<(), Failure> {
        if !field.uses_c() && (self.mandelbrot || self.julia.is_some()) {
            console
                .note("this formula has no c, so it has one form: --julia and --mandelbrot have no effect");
        }
        if !field.formula.checked.uses_bailout && self.bailout.is_some() {
            console.note("this formula's own rule does not name `bailout`, so --bailout has no effect");
        }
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
    pub(super) fn apply(&self, slice: &mut Slice) {
        slice.w = self.w.unwrap_or(slice.w);
        slice.hold = self.hold.unwrap_or(slice.hold);
        slice.bounds = self.bounds.or(slice.bounds);
        let is_given = |own: &Rotation| self.rotations.iter().any(|given| given.plane == own.plane);
        let place = slice.rotations.iter().position(is_given).unwrap_or(slice.rotations.len());
        slice.rotations.retain(|own| !is_given(own));
        slice.rotations.splice(place..place, self.rotations.iter().copied());
        if !self.cuts.is_empty() {
            slice.cuts.clone_from(&self.cuts);
        }
    }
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

fn parse_matrix(text: &str) -> Result<Matrix, FractalError> {
    let rows = text.trim().trim_end_matches(';').split([';', '\n']);
    let row = |row: &str| {
        row.split([',', ' ', '\t', '[', ']']).filter(|entry| !entry.is_empty()).map(parse_real).collect()
    };
    rows.map(row).collect()
}
