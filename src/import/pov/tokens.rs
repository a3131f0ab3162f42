//! POV-Ray's words.

use glam::DVec4;

use super::colors::Gamma;
use crate::{FractalError, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(f64),
    Word(&'a str),
    Symbol(char),
    Text(&'a str),
    End,
}

/// A token with its line.
pub(super) type Placed<'a> = (Token<'a>, usize);

pub(super) fn tokenize(text: &str) -> impl Iterator<Item = Placed<'_>> {
    let mut lexer = Lexer { rest: text, line: 1 };
    lexer.skip_gaps();
    std::iter::from_fn(move || {
        let line = lexer.line;
        Some((lexer.next(), line)).filter(|placed| placed.0 != Token::End)
    })
}

/// The tokens of a number, which fills all four parts as POV-Ray promotes it, or of a vector.
pub(super) fn spelt(value: DVec4) -> Vec<Token<'static>> {
    if value == DVec4::splat(value.x) {
        return vec![Token::Number(value.x)];
    }
    [Token::Symbol('<')]
        .into_iter()
        .chain(value.to_array().map(Token::Number))
        .chain([Token::Symbol('>')])
        .collect()
}

struct Lexer<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Lexer<'a> {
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

    fn next(&mut self) -> Token<'a> {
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
}

/// A place among tokens. A copy of it can look ahead.
#[derive(Clone, Copy)]
pub(super) struct Tokens<'t, 'a> {
    pub(super) rest: &'t [Placed<'a>],
    /// Of the last token that was taken.
    pub(super) line: usize,
    pub(super) gamma: Gamma,
}

impl<'t, 'a> Tokens<'t, 'a> {
    pub(super) fn new(rest: &'t [Placed<'a>], gamma: Gamma) -> Self {
        Self { rest, line: rest.first().map_or(1, |first| first.1), gamma }
    }

    pub(super) fn error(&self, cause: impl std::fmt::Display) -> FractalError {
        FractalError::on_line(self.line, cause)
    }

    pub(super) fn next(&mut self) -> Token<'a> {
        let Some(&(token, line)) = self.rest.split_off_first() else { return Token::End };
        self.line = line;
        token
    }

    pub(super) fn peek<const N: usize>(&self) -> [Token<'a>; N] {
        std::array::from_fn(|n| self.rest.get(n).map_or(Token::End, |placed| placed.0))
    }

    pub(super) fn eat(&mut self, symbol: char) -> bool {
        self.peek() == [Token::Symbol(symbol)] && self.next() != Token::End
    }

    /// Goes past the brace that closes the block that this is in, and returns what came before that.
    pub(super) fn rest_of_block(&mut self) -> Result<Self> {
        let (start, mut depth) = (*self, 1);
        while depth > 0 {
            match self.next() {
                Token::Symbol('{') => depth += 1,
                Token::Symbol('}') => depth -= 1,
                Token::End => return Err(self.error("the file ends inside a block")),
                _ => {}
            }
        }
        Ok(Self { rest: &start.rest[..start.rest.len() - self.rest.len() - 1], ..start })
    }

    /// Goes on to the next word that is no part of a value, past any block that comes first.
    pub(super) fn skip_arguments(&mut self) -> Result<()> {
        if self.eat('{') {
            return self.rest_of_block().map(drop);
        }
        while !matches!(self.peek(), [Token::Word(_) | Token::Symbol('}') | Token::End]) {
            if self.next() == Token::Symbol('{') {
                self.rest_of_block()?;
            }
        }
        Ok(())
    }
}
