//! The heads of a formula's own functions, and calls of any function.

use std::ops::{Range, RangeInclusive};

use super::lexer::{Token, axis};
use super::parser::{Parsed, Parser};
use super::syntax::{Shape, Span};
use crate::FormulaError;
use crate::formula::builtin::{self, Callee, VectorFunction};
use crate::support::names::nearest;

/// `fn name(arguments) =`.
pub(super) struct Head {
    pub(super) name: String,
    pub(super) arguments: Vec<String>,
    pub(super) tokens: Range<usize>,
}

/// They are found first, so that a function may be called above its definition. Without the `=`, the same words
/// are a product with a value called `fn`.
pub(super) fn heads(tokens: &[(Token, Span)]) -> Parsed<Vec<Head>> {
    let mut heads: Vec<Head> = Vec::new();
    for first in 0..tokens.len() {
        let [(Token::Name(word), _), (Token::Name(name), place), (Token::Open, _), rest @ ..] =
            &tokens[first..]
        else {
            continue;
        };
        let close = || rest.iter().position(|(token, _)| *token == Token::Close);
        let Some(length) = (word == "fn").then(close).flatten().filter(|&at| rest[at + 1].0 == Token::Equals)
        else {
            continue;
        };
        if heads.iter().any(|head| head.name == *name) {
            return Err(FormulaError::new(format!("the function `{name}` is defined twice"), place.clone()));
        }
        let mut arguments = Vec::new();
        for pair in rest[..=length].chunks(2) {
            match pair {
                [(Token::Name(own), _), (Token::Comma | Token::Close, _)] if !arguments.contains(own) => {
                    arguments.push(own.clone());
                }
                _ => {
                    return Err(FormulaError::new(
                        "each argument needs a name of its own",
                        pair[0].1.clone(),
                    )
                    .with_help(format!("write fn {name}(a, b) = …")));
                }
            }
        }
        heads.push(Head { name: name.clone(), arguments, tokens: first..first + length + 5 });
    }
    Ok(heads)
}

impl Parser<'_> {
    /// What follows `name`, if that is a function's.
    pub(super) fn call(&mut self, name: &String, from: &Span) -> Parsed<Option<Shape>> {
        let own = self.functions.iter().position(|head| head.name == *name);
        let (callee, (arity, example)) = match (own, builtin::function(name, &self.declared, self.given)) {
            _ if self.arguments.contains(name) => return self.value_called(name, from),
            (Some(index), _) => {
                let arguments = &self.functions[index].arguments;
                (Callee::Own(index), (arguments.len()..=arguments.len(), arguments.join(", ")))
            }
            (None, Some(callee)) => (callee, (callee.signature().0, callee.signature().1.to_owned())),
            (None, None) => return self.value_called(name, from),
        };
        self.brackets(callee, arity, name, from).map(Some).map_err(|error| {
            let is_about_the_call = error.span().start == from.start;
            if is_about_the_call { error.with_help(format!("write {name}({example})")) } else { error }
        })
    }

    /// A name that is no function's may stand before a bracket, but not before several arguments.
    fn value_called(&self, name: &String, from: &Span) -> Parsed<Option<Shape>> {
        let is_own =
            [&self.declared[..], self.given, &self.arguments].iter().any(|names| names.contains(name));
        if !self.has_arguments() {
            Ok(None)
        } else if builtin::functions().any(|(known, _)| known == name) {
            Err(FormulaError::new(format!("your own `{name}` hides the function of that name"), from.clone())
                .with_help("choose another name for the value"))
        } else if is_own || name.chars().count() == 1 || name == "pi" {
            Ok(None)
        } else {
            Err(self.no_such_function(name, from.clone()))
        }
    }

    /// Whether a bracket comes next that has a comma directly within it.
    fn has_arguments(&self) -> bool {
        let mut depth = 0;
        let mut within = self.tokens[self.next..].iter().map_while(|(token, _)| {
            depth += i32::from(*token == Token::Open) - i32::from(*token == Token::Close);
            (depth > 0).then_some((token, depth))
        });
        within.any(|it| it == (&Token::Comma, 1))
    }

    fn brackets(
        &mut self,
        mut callee: Callee,
        arity: RangeInclusive<usize>,
        name: &str,
        from: &Span,
    ) -> Parsed<Shape> {
        let open = self.span();
        if !self.eat(&Token::Open) {
            return Err(FormulaError::new(format!("the function `{name}` needs brackets"), from.clone()));
        }
        let (mut arguments, mut count) = (vec![self.expression()?], 1);
        while self.eat(&Token::Comma) {
            match &mut callee {
                Callee::Vector(VectorFunction::Rotate(plane)) if count == 1 => *plane = self.plane()?,
                _ => arguments.push(self.expression()?),
            }
            count += 1;
        }
        self.close(&open)?;
        if !arity.contains(&count) {
            let word = |n: usize| {
                ["one", "two", "three", "four"].get(n - 1).map_or(n.to_string(), |&it| it.to_owned())
            };
            let wanted = match arity.into_inner() {
                (1, 1) => "one argument".to_owned(),
                (least, most) if least == most => format!("{} arguments", word(most)),
                (least, most) => format!("{} to {} arguments", word(least), word(most)),
            };
            return Err(FormulaError::new(format!("`{name}` takes {wanted}, not {count}"), self.since(from)));
        }
        Ok(Shape::Call(callee, arguments))
    }

    fn plane(&mut self) -> Parsed<[usize; 2]> {
        if let Token::Name(name) = self.peek(0)
            && let Some((from, to)) = name.split_at_checked(1)
            && let Some(plane) = axis(from).zip(axis(to)).filter(|_| from != to)
        {
            self.next += 1;
            return Ok(plane.into());
        }
        Err(FormulaError::new("a plane is needed here", self.span())
            .with_help("write xy, xz, yz, xw, yw or zw"))
    }

    fn no_such_function(&self, name: &str, span: Span) -> FormulaError {
        let own = self.functions.iter().map(|head| head.name.as_str());
        let help = match nearest(name, builtin::functions().map(|(name, _)| name).chain(own)) {
            _ if name == "pow" => "write a power as z^2".to_owned(),
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("define it with `fn {name}(a, b) = …`"),
        };
        FormulaError::new(format!("there is no such function as `{name}`"), span).with_help(help)
    }
}
