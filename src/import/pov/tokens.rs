//! POV-Ray's words and arithmetic.

use std::collections::HashMap;

use glam::DVec4;

use crate::support::limits::MAX_FORMULA_NESTING;
use crate::support::names::quoted;
use crate::{FractalError, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(f64),
    Word(&'a str),
    Symbol(char),
    Text(&'a str),
    End,
}

/// A place in the text. A copy of it can look ahead.
#[derive(Clone, Copy)]
pub(super) struct Tokens<'a> {
    rest: &'a str,
    pub(super) line: usize,
}

/// Declared numbers and vectors. A number fills all four parts, as POV-Ray promotes it.
pub(super) type Values<'a> = HashMap<&'a str, DVec4>;

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut tokens = Self { rest: text, line: 1 };
        tokens.skip_gaps();
        tokens
    }

    pub(super) fn error(&self, cause: impl std::fmt::Display) -> FractalError {
        FractalError::on_line(self.line, cause)
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(self.rest.ceil_char_boundary(length));
        self.line += taken.matches('\n').count();
        taken
    }

    fn skip_gaps(&mut self) {
        // Block comments nest.
        let mut depth = 0;
        loop {
            let length = match self.rest.as_bytes() {
                [b'/', b'*', ..] => (depth += 1, 2).1,
                [b'*', b'/', ..] if depth > 0 => (depth -= 1, 2).1,
                [b'/', b'/', ..] if depth == 0 => self.rest.find('\n').unwrap_or(self.rest.len()),
                [_, ..] if depth > 0 || self.rest.starts_with(char::is_whitespace) => 1,
                _ => return,
            };
            self.take(length);
        }
    }

    pub(super) fn next(&mut self) -> Token<'a> {
        let bytes = self.rest.as_bytes();
        let run = |from: usize, wanted: fn(u8) -> bool| {
            from + bytes[from..].iter().take_while(|&&byte| wanted(byte)).count()
        };
        let token = match bytes {
            [] => Token::End,
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
                let digits = run(0, |byte| byte.is_ascii_digit() || byte == b'.');
                let length = match bytes[digits..] {
                    [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => {
                        run(digits + 2, |byte| byte.is_ascii_digit())
                    }
                    _ => digits,
                };
                Token::Number(self.take(length).parse().unwrap_or(f64::NAN))
            }
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                Token::Word(self.take(run(0, |byte| byte.is_ascii_alphanumeric() || byte == b'_')))
            }
            [b'"', ..] => {
                let mut end = 1;
                while bytes.get(end).is_some_and(|&byte| byte != b'"') {
                    end += if bytes[end] == b'\\' { 2 } else { 1 };
                }
                Token::Text(self.take(end + 1).trim_matches('"'))
            }
            _ => Token::Symbol(self.take(1).chars().next().unwrap_or(' ')),
        };
        self.skip_gaps();
        token
    }

    pub(super) fn peek(&self) -> Token<'a> {
        { *self }.next()
    }

    pub(super) fn eat(&mut self, symbol: char) -> bool {
        self.peek() == Token::Symbol(symbol) && self.next() != Token::End
    }

    /// Goes past the brace that closes the block that this is in.
    pub(super) fn skip_block(&mut self) -> Result<()> {
        let mut depth = 1;
        while depth > 0 {
            match self.next() {
                Token::Symbol('{') => depth += 1,
                Token::Symbol('}') => depth -= 1,
                Token::End => return Err(self.error("the file ends inside a block")),
                _ => {}
            }
        }
        Ok(())
    }

    /// On failure it has not moved.
    pub(super) fn expression(&mut self, values: &Values<'_>) -> Result<DVec4> {
        let mut ahead = *self;
        let value = ahead.sum(values, 0)?;
        *self = ahead;
        Ok(value)
    }

    fn sum(&mut self, values: &Values<'_>, depth: usize) -> Result<DVec4> {
        let mut sum = self.product(values, depth)?;
        // A sign is left for the next factor to read.
        while matches!(self.peek(), Token::Symbol('+' | '-')) {
            sum += self.product(values, depth)?;
        }
        Ok(sum)
    }

    fn product(&mut self, values: &Values<'_>, depth: usize) -> Result<DVec4> {
        let mut product = self.factor(values, depth)?;
        loop {
            if self.eat('*') {
                product *= self.factor(values, depth)?;
            } else if self.eat('/') {
                product /= self.factor(values, depth)?;
            } else {
                return Ok(product);
            }
        }
    }

    /// What follows an opening bracket: up to five values between commas, which may be left out.
    fn list(&mut self, close: char, values: &Values<'_>, depth: usize) -> Result<Vec<DVec4>> {
        let mut list = Vec::new();
        while !self.eat(close) {
            if list.len() == 5 {
                return Err(self.error(format_args!("expected `{close}`")));
            }
            list.push(self.sum(values, depth + 1)?);
            self.eat(',');
        }
        Ok(list)
    }

    fn factor(&mut self, values: &Values<'_>, depth: usize) -> Result<DVec4> {
        if depth > MAX_FORMULA_NESTING {
            return Err(self.error("this is nested too deeply"));
        }
        let line = self.line;
        let unknown = |name: &str| {
            FractalError::on_line(
                line,
                format_args!("the value of `{}` is not known without running POV-Ray", quoted(name)),
            )
        };
        Ok(match self.next() {
            Token::Number(number) => DVec4::splat(number),
            Token::Symbol('+') | Token::Word("color" | "colour" | "rgb" | "rgbf" | "rgbt" | "rgbft") => {
                self.factor(values, depth + 1)?
            }
            Token::Symbol('-') => -self.factor(values, depth + 1)?,
            Token::Symbol('(') => *self.list(')', values, depth)?.first().ok_or_else(|| unknown("()"))?,
            Token::Symbol('<') => {
                let parts = self.list('>', values, depth)?;
                DVec4::from_array(std::array::from_fn(|n| parts.get(n).map_or(0.0, |part| part.x)))
            }
            // POV-Ray reserves these. Were they values, a long sum of them would be read again from each one.
            Token::Word(name @ ("scale" | "rotate" | "translate")) => return Err(unknown(name)),
            Token::Word(name) if !values.contains_key(name) && self.eat('(') => {
                let arguments: Vec<_> =
                    self.list(')', values, depth)?.iter().map(|argument| argument.x).collect();
                DVec4::splat(call(name, &arguments).ok_or_else(|| unknown(name))?)
            }
            Token::Word(name) => values.get(name).copied().or(built_in(name)).ok_or_else(|| unknown(name))?,
            _ => return Err(FractalError::on_line(line, "expected a number or a vector")),
        })
    }
}

fn built_in(name: &str) -> Option<DVec4> {
    Some(match name {
        "x" => DVec4::X,
        "y" => DVec4::Y,
        "z" => DVec4::Z,
        "t" => DVec4::W,
        "pi" => DVec4::splat(std::f64::consts::PI),
        "clock" | "Black" => DVec4::ZERO,
        "White" => DVec4::ONE,
        // Our own default size.
        "image_width" => DVec4::splat(1280.0),
        "image_height" => DVec4::splat(720.0),
        _ => return None,
    })
}

fn call(name: &str, arguments: &[f64]) -> Option<f64> {
    Some(match (name, arguments) {
        ("sin", &[x]) => x.sin(),
        ("cos", &[x]) => x.cos(),
        ("tan", &[x]) => x.tan(),
        ("sqrt", &[x]) => x.sqrt(),
        ("abs", &[x]) => x.abs(),
        ("exp", &[x]) => x.exp(),
        ("ln", &[x]) => x.ln(),
        ("int", &[x]) => x.trunc(),
        ("radians", &[x]) => x.to_radians(),
        ("degrees", &[x]) => x.to_degrees(),
        ("pow", &[x, y]) => x.powf(y),
        _ => return None,
    })
}
