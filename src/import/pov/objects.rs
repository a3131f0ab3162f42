//! POV-Ray's objects and transforms, and the simple solids that can cut a fractal.

use glam::{DAffine3, DVec3};

use super::tokens::{Token, Tokens};
use crate::import::remarks::Remarks;
use crate::support::limits::{MAX_CUTS, MAX_FORMULA_NESTING};
use crate::{Cut, Operation, Placement, Result, SceneFractal, Shape, Slice, Srgb};

#[derive(Clone)]
pub(super) struct Object<'a> {
    pub(super) kind: Kind<'a>,
    pub(super) place: DAffine3,
    pub(super) color: Option<Srgb>,
    pub(super) is_inverse: bool,
}

#[derive(Clone)]
pub(super) enum Kind<'a> {
    Fractal(Box<SceneFractal>),
    Plane(Cut),
    Box([DVec3; 2]),
    Sphere(DVec3, f64),
    /// By its keyword.
    Other(&'a str),
}

impl<'a> Kind<'a> {
    /// Reads the two values that a plane, a box or a sphere begins with.
    pub(super) fn read(keyword: &'a str, tokens: &mut Tokens<'_, 'a>) -> Self {
        match (keyword, tokens.expression(), tokens.eat(','), tokens.expression()) {
            ("plane", Ok(way), _, Ok(far)) => {
                Self::Plane(Cut { normal: way.truncate().normalize_or(DVec3::Y), offset: far.x })
            }
            ("box", Ok(one), _, Ok(other)) => {
                Self::Box([one.min(other).truncate(), one.max(other).truncate()])
            }
            ("sphere", Ok(center), _, Ok(radius)) => Self::Sphere(center.truncate(), radius.x),
            _ => Self::Other(keyword),
        }
    }

    pub(super) fn keyword(&self) -> &'a str {
        match self {
            Self::Fractal(_) => "julia_fractal",
            Self::Plane(_) => "plane",
            Self::Box(_) => "box",
            Self::Sphere(..) => "sphere",
            Self::Other(keyword) => keyword,
        }
    }
}

impl<'a> Object<'a> {
    pub(super) fn new(kind: Kind<'a>) -> Self {
        Self { kind, place: DAffine3::IDENTITY, color: None, is_inverse: false }
    }

    /// Keeps only what is within `tool`, or only what is not. A fractal that cannot be cut so stays whole.
    pub(super) fn cut_by(&mut self, tool: &Self, keeps_within: bool, remarks: &mut Remarks) {
        let to_own = self.place.inverse() * tool.place;
        if let Kind::Fractal(fractal) = &mut self.kind
            && !cut(&mut fractal.slice, &tool.kind, to_own, keeps_within != tool.is_inverse)
        {
            remarks.note(format!("a fractal that is cut by this `{}` is kept whole", tool.kind.keyword()));
        }
    }
}

fn cut(slice: &mut Slice, tool: &Kind<'_>, place: DAffine3, keeps_within: bool) -> bool {
    let placed = |normal: DVec3, offset: f64| {
        let (turned, on_it) =
            (place.matrix3.inverse().transpose() * normal, place.transform_point3(offset * normal));
        Cut { normal: turned, offset: turned.dot(on_it) }
    };
    let (axes, sign) =
        (place.matrix3.to_cols_array_2d().map(DVec3::from), if keeps_within { 1.0 } else { -1.0 });
    let is_upright = axes.iter().all(|axis| axis.abs().max_element() > (1.0 - 1e-9) * axis.length());
    let scale = axes[0].length();
    let is_even = (place.matrix3.transpose() * place.matrix3 / (scale * scale))
        .abs_diff_eq(glam::DMat3::IDENTITY, 1e-6);
    let operation = if keeps_within { Operation::Intersect } else { Operation::Subtract };
    match *tool {
        Kind::Plane(Cut { normal, offset }) if slice.cuts.len() < MAX_CUTS => {
            slice.cuts.push(placed(sign * normal, sign * offset))
        }
        Kind::Box([low, high]) if keeps_within && slice.cuts.len() + 6 <= MAX_CUTS => {
            slice.cuts.extend(
                DVec3::AXES
                    .iter()
                    .flat_map(|&axis| [placed(axis, axis.dot(high)), placed(-axis, -axis.dot(low))]),
            );
        }
        Kind::Box([low, high]) if is_upright => {
            slice.shapes.push(Shape {
                operation,
                ..Shape::cuboid(place.transform_point3(low), place.transform_point3(high))
            });
        }
        Kind::Sphere(center, radius) if is_even => {
            slice
                .shapes
                .push(Shape { operation, ..Shape::sphere(place.transform_point3(center), scale * radius) });
        }
        _ => return false,
    }
    true
}

/// What `keyword`, the last token, does if it is a transform.
pub(super) fn transform(
    keyword: &str,
    tokens: &mut Tokens<'_, '_>,
    remarks: &mut Remarks,
) -> Result<Option<DAffine3>> {
    nested_transform(keyword, tokens, remarks, 0)
}

fn nested_transform(
    keyword: &str,
    tokens: &mut Tokens<'_, '_>,
    remarks: &mut Remarks,
    depth: usize,
) -> Result<Option<DAffine3>> {
    let mut value = |unknown| tokens.value_of(keyword, remarks).map(|value| value.unwrap_or(unknown));
    Ok(Some(match keyword {
        "scale" => {
            DAffine3::from_scale(value(DVec3::ONE)?.map(|scale| if scale == 0.0 { 1.0 } else { scale }))
        }
        "rotate" => Placement { rotation: value(DVec3::ZERO)?, ..Placement::default() }.affine(),
        "translate" => DAffine3::from_translation(value(DVec3::ZERO)?),
        "matrix" => match tokens.numbers(0)?.try_into() {
            Ok(numbers) => DAffine3::from_cols_array(&numbers),
            Err(_) => return Err(tokens.error("a matrix takes twelve numbers")),
        },
        "transform" if depth > MAX_FORMULA_NESTING => {
            return Err(tokens.error("blocks are nested too deeply"));
        }
        "transform" if tokens.eat('{') => {
            let (mut inside, mut all, mut is_inverse) = (tokens.rest_of_block()?, DAffine3::IDENTITY, false);
            while !inside.rest.is_empty() {
                let Token::Word(word) = inside.next() else { continue };
                match nested_transform(word, &mut inside, remarks, depth + 1)? {
                    Some(next) => all = next * all,
                    None if word == "inverse" => is_inverse = true,
                    None => remarks.leave_out(&format!("transform {word}")),
                }
            }
            if is_inverse { all.inverse() } else { all }
        }
        // The block that its name stood for comes next.
        "transform" => DAffine3::IDENTITY,
        _ => return Ok(None),
    }))
}
