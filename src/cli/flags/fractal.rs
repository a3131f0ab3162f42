//! The flags that say which set, and which slice of it.

use clap::Args;

use super::shapes::ShapeFlags;
use crate::cli::failure::Failure;
use crate::cli::flags::TableFlags;
use crate::settings::{Entry, Value};
use crate::support::names::nearest;
use crate::support::numerals::{expected, parse_real};
use crate::{Cut, Field, Form, Fractal, Note, Number, Result, Rotation, Slice};

/// Rows of coefficients.
type Matrix = Vec<Vec<f64>>;

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "The fractal")]
pub(super) struct FractalFlags {
    #[command(flatten)]
    table: TableFlags<Fractal, false>,
    /// A real map's x' by its coefficients: rows between semicolons, row i for y^i and column j for x^j
    #[arg(long, value_name = "ROWS", allow_hyphen_values = true, value_parser = parse_matrix, requires = "y_matrix", conflicts_with = "formula")]
    x_matrix: Option<Matrix>,
    /// The same for y'. The map has bailout 8.4 and 20 iterations unless told
    #[arg(long, value_name = "ROWS", allow_hyphen_values = true, value_parser = parse_matrix, requires = "x_matrix")]
    y_matrix: Option<Matrix>,
    /// The whole power to which both polynomials are raised [default: 1]
    #[arg(long, value_name = "P", allow_hyphen_values = true, requires = "x_matrix")]
    power: Option<i32>,
    /// The Julia set of this constant: a,b,c,d or 0.6+0.8i
    #[arg(long, value_name = "C", allow_hyphen_values = true)]
    julia: Option<Number>,
    /// The Mandelbrot set: c is the point
    #[arg(long, conflicts_with = "julia")]
    mandelbrot: bool,
    /// The value of a name in the formula; repeatable
    #[arg(long = "param", value_name = "NAME=NUMBER", value_parser = parse_parameter)]
    parameters: Vec<(String, Number)>,
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "The slice")]
pub(super) struct SliceFlags {
    #[command(flatten)]
    table: TableFlags<Slice, false>,
    /// A turn in xy, xz, yz, xw, yw or zw; repeatable, applied in order. The scene's turns in other planes stay
    #[arg(long = "rotate", value_name = "PLANE=DEGREES", value_parser = Rotation::parse)]
    rotations: Vec<Rotation>,
    /// Remove the points whose dot product with N exceeds D; repeatable
    #[arg(long = "cut", value_name = "NX,NY,NZ,D", allow_hyphen_values = true, value_parser = Cut::parse)]
    cuts: Vec<Cut>,
    #[command(flatten)]
    shapes: ShapeFlags,
    /// Put the surface this many pixels off the set in a picture, or cells in a mesh, which hides what is too
    /// fine to draw. 0 is the exact set
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = parse_real)]
    pub(super) detail: Option<f64>,
}

impl FractalFlags {
    /// Returns the targets that it has set.
    pub(super) fn apply(&self, fractal: &mut Fractal) -> Result<Vec<String>> {
        let mut targets: Vec<_> = self.parameters.iter().map(|(name, _)| format!("param.{name}")).collect();
        if let Some((f, g)) = self.x_matrix.as_ref().zip(self.y_matrix.as_ref()) {
            *fractal = Fractal::from_matrices(f, g, self.power.unwrap_or(1))?;
            targets.extend(Entry::all_in::<Fractal>("").into_iter().map(|entry| entry.target));
            targets.push("param".to_owned());
        }
        if let Some(c) = self.julia {
            (fractal.form, fractal.c) = (Form::Julia, c);
            targets.push("c".to_owned());
        }
        if self.mandelbrot {
            fractal.form = Form::Mandelbrot;
        }
        fractal.parameters.extend(self.parameters.iter().cloned());
        Ok([targets, self.table.apply(fractal, "")?].concat())
    }

    /// A misspelt `--param` would otherwise leave the default in force without a word.
    pub(super) fn check_against(&self, field: &Field) -> Result<(), Failure> {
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
    /// Returns the targets that it has set.
    pub(super) fn apply(&self, slice: &mut Slice) -> Result<Vec<String>> {
        let mut targets = self.table.apply(slice, "")?;
        targets.extend(self.rotations.iter().map(|given| given.plane.to_string()));
        let is_given = |own: &Rotation| self.rotations.iter().any(|given| given.plane == own.plane);
        let place = slice.rotations.iter().position(is_given).unwrap_or(slice.rotations.len());
        slice.rotations.retain(|own| !is_given(own));
        slice.rotations.splice(place..place, self.rotations.iter().copied());
        if !self.cuts.is_empty() {
            slice.cuts.clone_from(&self.cuts);
            targets.push("cut".to_owned());
        }
        slice.shapes.extend(&self.shapes.0);
        Ok(targets)
    }
}

fn parse_parameter(text: &str) -> Result<(String, Number)> {
    let (name, value) = text.split_once('=').ok_or_else(|| expected("NAME=NUMBER, such as p=5"))?;
    Ok((name.trim().to_lowercase(), value.parse()?))
}

fn parse_matrix(text: &str) -> Result<Matrix> {
    let rows = text.trim().trim_end_matches(';').split([';', '\n']);
    let row = |row: &str| {
        row.split([',', ' ', '\t', '[', ']']).filter(|entry| !entry.is_empty()).map(parse_real).collect()
    };
    rows.map(row).collect()
}
