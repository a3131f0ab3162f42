//! POV-Ray's arithmetic, on numbers, vectors and colours. A number fills all four parts.

use glam::{DVec3, DVec4};

use super::colors::{CHANNELS, named_color};
use super::tokens::{Token, Tokens};
use crate::import::remarks::Remarks;
use crate::support::limits::MAX_FORMULA_NESTING;
use crate::support::names::quoted;
use crate::{Placement, Result};

impl Tokens<'_, '_> {
    /// On failure it has not moved.
    pub(super) fn expression(&mut self) -> Result<DVec4> {
        let mut ahead = *self;
        let value = ahead.sum(0)?;
        *self = ahead;
        Ok(value)
    }

    /// The values within the round brackets that come next.
    pub(super) fn arguments(&mut self) -> Result<Vec<DVec4>> {
        if self.eat('(') { self.list(')', 0) } else { Err(self.error("expected `(`")) }
    }

    /// An error if a comma and a digit come next, where one value is all that can stand.
    pub(super) fn refuse_a_decimal_comma(&self, after: &str) -> Result<()> {
        match self.peek() {
            [Token::Symbol(','), Token::Number(_)] => Err(self.error(format_args!(
                "`{after}` takes one value, and a comma follows it; write decimal points"
            ))),
            _ => Ok(()),
        }
    }

    /// The one value that follows `keyword`, as three numbers. `None` if it is not known.
    pub(super) fn value_of(&mut self, keyword: &str, remarks: &mut Remarks) -> Result<Option<DVec3>> {
        let mut ahead = *self;
        if ahead.numbers(0).is_ok_and(|parts| parts.len() > 4 || parts.len() == 4 && self.is_typed()) {
            return Err(ahead.error(format_args!("`{keyword}` takes three numbers; write decimal points")));
        }
        match self.expression() {
            Ok(value) => self.refuse_a_decimal_comma(keyword).map(|()| Some(value.truncate())),
            Err(cause) => {
                remarks.note(format!("{cause}, so this `{keyword}` is left out"));
                Ok(None)
            }
        }
    }

    /// Whether the vector that comes next was written here. One that a name stood for has no commas.
    fn is_typed(&self) -> bool {
        matches!(self.peek(), [_, _, Token::Symbol(','), _] | [_, _, _, Token::Symbol(',')])
    }

    /// Comparisons and logic, which stand only within round brackets.
    fn condition(&mut self, depth: usize) -> Result<DVec4> {
        let mut value = self.comparison(depth)?;
        while let [Token::Symbol(operator @ ('&' | '|'))] = self.peek() {
            self.next();
            let (one, other) = (is_true(value), is_true(self.comparison(depth)?));
            value = truth(if operator == '&' { one && other } else { one || other });
        }
        if !self.eat('?') {
            return Ok(value);
        }
        let (if_true, _, if_false) = (self.condition(depth + 1)?, self.eat(':'), self.condition(depth + 1)?);
        Ok(if is_true(value) { if_true } else { if_false })
    }

    fn comparison(&mut self, depth: usize) -> Result<DVec4> {
        let left = self.sum(depth)?;
        let [Token::Symbol(operator @ ('<' | '>' | '=' | '!'))] = self.peek() else { return Ok(left) };
        let (_, or_equal, gap) = (self.next(), self.eat('='), left - self.sum(depth)?);
        Ok(truth(match operator {
            '!' => is_true(gap),
            _ if !is_true(gap) => or_equal || operator == '=',
            _ => operator == if gap.x < 0.0 { '<' } else { '>' },
        }))
    }

    fn sum(&mut self, depth: usize) -> Result<DVec4> {
        let mut sum = self.product(depth)?;
        // A sign is left for the next factor to read.
        while matches!(self.peek(), [Token::Symbol('+' | '-')]) {
            sum += self.product(depth)?;
        }
        Ok(sum)
    }

    fn product(&mut self, depth: usize) -> Result<DVec4> {
        let mut product = self.factor(depth)?;
        loop {
            if self.eat('*') {
                product *= self.factor(depth)?;
            } else if self.eat('/') {
                product /= self.factor(depth)?;
            } else {
                return Ok(product);
            }
        }
    }

    /// What follows an opening bracket: values between commas, which may be left out.
    fn list(&mut self, close: char, depth: usize) -> Result<Vec<DVec4>> {
        let mut list = Vec::new();
        while !self.eat(close) {
            list.push(if close == ')' { self.condition(depth + 1)? } else { self.sum(depth + 1)? });
            self.eat(',');
        }
        Ok(list)
    }

    /// The numbers between `<` and `>`.
    pub(super) fn numbers(&mut self, depth: usize) -> Result<Vec<f64>> {
        match self.eat('<') {
            true => Ok(self.list('>', depth)?.iter().map(|part| part.x).collect()),
            false => Err(self.error("expected `<`")),
        }
    }

    fn vector(&mut self, depth: usize) -> Result<DVec4> {
        match self.numbers(depth)? {
            parts if parts.len() > 5 => {
                Err(self.error("this vector has too many parts; write decimal points"))
            }
            parts => Ok(DVec4::from_array(std::array::from_fn(|n| parts.get(n).copied().unwrap_or(0.0)))),
        }
    }

    fn factor(&mut self, depth: usize) -> Result<DVec4> {
        if depth > MAX_FORMULA_NESTING {
            return Err(self.error("this is nested too deeply"));
        }
        let mut value =
            if self.peek() == [Token::Symbol('<')] { self.vector(depth)? } else { self.atom(depth + 1)? };
        if let [Token::Symbol('.'), Token::Word(name)] = self.peek()
            && let Some(part) = [["x", "y", "z", "t"], CHANNELS, ["u", "v", "u", "v"]]
                .as_flattened()
                .iter()
                .position(|&it| it == name)
        {
            (_, _, value) = (self.next(), self.next(), DVec4::splat(value[part % 4]));
        }
        Ok(value)
    }

    fn atom(&mut self, depth: usize) -> Result<DVec4> {
        let unknown = |tokens: &Self, name: &str| {
            tokens.error(format_args!("the value of `{}` is not known without running POV-Ray", quoted(name)))
        };
        if let [Token::Word(name)] = self.peek()
            && CHANNELS.contains(&name)
        {
            return self.with_channels(DVec4::ZERO, depth);
        }
        Ok(match self.next() {
            Token::Number(number) => DVec4::splat(number),
            Token::Symbol('+') => self.factor(depth)?,
            Token::Symbol('-') => -self.factor(depth)?,
            Token::Symbol('!') => truth(!is_true(self.factor(depth)?)),
            Token::Symbol('(') => match self.list(')', depth)?[..] {
                [only] => only,
                _ => return Err(self.error("these brackets must hold one value; write decimal points")),
            },
            Token::Word("color" | "colour" | "rgb" | "rgbf" | "rgbt" | "rgbft") => {
                let color = self.sum(depth)?;
                self.with_channels(color, depth)?
            }
            Token::Word("srgb" | "srgbf" | "srgbt" | "srgbft") => {
                let color = self.sum(depth)?;
                self.gamma.of_srgb(color)
            }
            Token::Word(name) if let Some(value) = built_in(name) => value,
            Token::Word(name) if self.eat('(') => {
                call(name, &self.list(')', depth)?).ok_or_else(|| unknown(self, name))?
            }
            Token::Word(name) => return Err(unknown(self, name)),
            _ => return Err(self.error("expected a number or a vector")),
        })
    }

    /// As in `red 1 green 0.5`.
    fn with_channels(&mut self, mut color: DVec4, depth: usize) -> Result<DVec4> {
        while let [Token::Word(name)] = self.peek()
            && let Some(channel) =
                CHANNELS.iter().position(|&it| it == name).or((name == "transmit").then_some(3))
        {
            self.next();
            color[channel] = self.sum(depth)?.x;
        }
        Ok(color)
    }
}

pub(super) fn is_true(value: DVec4) -> bool {
    value.abs().max_element() > 1e-10
}

fn truth(holds: bool) -> DVec4 {
    DVec4::splat(holds.into())
}

fn built_in(name: &str) -> Option<DVec4> {
    Some(match name {
        "x" => DVec4::X,
        "y" => DVec4::Y,
        "z" => DVec4::Z,
        "t" => DVec4::W,
        "pi" => DVec4::splat(std::f64::consts::PI),
        "clock" | "clock_on" | "frame_number" | "false" | "off" | "no" => DVec4::ZERO,
        "true" | "on" | "yes" => DVec4::ONE,
        _ => return named_color(name),
    })
}

fn call(name: &str, arguments: &[DVec4]) -> Option<DVec4> {
    let vectors: Vec<DVec3> = arguments.iter().map(|argument| argument.truncate()).collect();
    let turn = |rotation| Placement { rotation, ..Placement::default() }.turn();
    let vector = match (name, &vectors[..]) {
        ("vnormalize", &[a]) => a.normalize_or_zero(),
        ("vcross", &[a, b]) => a.cross(b),
        ("vrotate", &[a, degrees]) => turn(degrees) * a,
        ("vaxis_rotate", &[a, axis, degrees]) => a.rotate_axis(axis.try_normalize()?, degrees.x.to_radians()),
        ("vlength", &[a]) => return Some(DVec4::splat(a.length())),
        ("vdot", &[a, b]) => return Some(DVec4::splat(a.dot(b))),
        _ => return of_numbers(name, &vectors.iter().map(|it| it.x).collect::<Vec<_>>()).map(DVec4::splat),
    };
    Some(vector.extend(0.0))
}

fn of_numbers(name: &str, arguments: &[f64]) -> Option<f64> {
    const OF_ONE: [(&str, fn(f64) -> f64); 22] = [
        ("sin", f64::sin),
        ("cos", f64::cos),
        ("tan", f64::tan),
        ("asin", f64::asin),
        ("acos", f64::acos),
        ("atan", f64::atan),
        ("sinh", f64::sinh),
        ("cosh", f64::cosh),
        ("tanh", f64::tanh),
        ("asinh", f64::asinh),
        ("acosh", f64::acosh),
        ("atanh", f64::atanh),
        ("sqrt", f64::sqrt),
        ("abs", f64::abs),
        ("exp", f64::exp),
        ("ln", f64::ln),
        ("log", f64::log10),
        ("int", f64::trunc),
        ("floor", f64::floor),
        ("ceil", f64::ceil),
        ("radians", f64::to_radians),
        ("degrees", f64::to_degrees),
    ];
    Some(match (name, arguments) {
        ("min", _) => arguments.iter().copied().reduce(f64::min)?,
        ("max", _) => arguments.iter().copied().reduce(f64::max)?,
        // Those of `math.inc`, which take degrees.
        ("sind" | "cosd" | "tand", &[x]) => of_numbers(&name[..3], &[x.to_radians()])?,
        (_, &[x]) => OF_ONE.iter().find(|(known, _)| *known == name)?.1(x),
        ("pow", &[x, y]) => x.powf(y),
        ("atan2", &[y, x]) => y.atan2(x),
        ("mod", &[x, y]) => x % y,
        ("div", &[x, y]) => (x / y).trunc(),
        ("select", &[x, below, ..]) if x < 0.0 => below,
        ("select", &[0.0, _, at, ..] | &[_, _, .., at]) => at,
        _ => return None,
    })
}
