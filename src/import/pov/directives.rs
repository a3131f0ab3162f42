//! Running declarations, conditions, loops and macros, which leaves plain blocks with no names in them.

use std::collections::BTreeMap;
use std::mem::take;
use std::rc::Rc;

use glam::DVec4;

use super::colors::Gamma;
use super::expressions::is_true;
use super::tokens::{Placed, Token, Tokens, spelt};
use crate::Result;
use crate::import::remarks::Remarks;
use crate::support::limits::{MAX_FORMULA_NESTING, MAX_POV_STEPS};

/// Those that an `#end` closes.
const OPENERS: [&str; 7] = ["if", "ifdef", "ifndef", "switch", "while", "for", "macro"];

#[derive(Clone)]
enum Declared<'t, 'a> {
    /// A value, a string, or a word and its block.
    Tokens(Rc<[Placed<'a>]>),
    Macro(Vec<&'a str>, Tokens<'t, 'a>),
    /// It exists, but has what cannot be worked out here.
    Unknown,
}

pub(super) struct Preprocessor<'t, 'a> {
    pub(super) output: Vec<Placed<'a>>,
    pub(super) remarks: Remarks,
    /// The file's, and then those of each macro that is running.
    scopes: Vec<BTreeMap<&'a str, Declared<'t, 'a>>>,
    version: f64,
    assumed_gamma: Option<Gamma>,
    depth: usize,
    /// Whether a `#break` has been met, and has not yet reached its loop, switch or macro.
    is_breaking: bool,
    /// The lines of the conditions that are not known, and are being taken to hold.
    assumed: Vec<usize>,
    steps_left: usize,
}

impl<'t, 'a> Preprocessor<'t, 'a> {
    /// `size` is that of the picture, in pixels.
    pub(super) fn run(file: &'t [Placed<'a>], size: [u32; 2]) -> Result<Self> {
        let (output, remarks, assumed_gamma, depth, is_breaking, assumed) = Default::default();
        let (scopes, steps_left) = (vec![BTreeMap::new()], MAX_POV_STEPS + 4 * file.len());
        let mut this = Self {
            output,
            remarks,
            scopes,
            version: 3.62,
            assumed_gamma,
            depth,
            is_breaking,
            assumed,
            steps_left,
        };
        for (name, side) in ["image_width", "image_height"].into_iter().zip(size) {
            this.set(name, DVec4::splat(side.into()));
        }
        this.set("version", DVec4::splat(3.7));
        this.expand(Tokens::new(file, Gamma::Srgb)).map(|()| this)
    }

    pub(super) fn gamma(&self) -> Gamma {
        self.assumed_gamma.unwrap_or(if self.version >= 3.7 { Gamma::Power(1.0) } else { Gamma::Srgb })
    }

    /// What the file's names stand for at its end, in their order.
    pub(super) fn declared(&self) -> Vec<Placed<'a>> {
        let tokens =
            self.scopes[0].values().map(|it| if let Declared::Tokens(tokens) = it { &**tokens } else { &[] });
        tokens
            .filter(|tokens| tokens.iter().any(|it| it.0 == Token::Word("julia_fractal")))
            .flatten()
            .copied()
            .collect()
    }

    fn spend(&mut self, steps: usize, input: &Tokens<'t, 'a>) -> Result<()> {
        let cause = "its loops, macros and declarations run on past the limit of steps";
        self.steps_left = self.steps_left.checked_sub(steps).ok_or_else(|| input.error(cause))?;
        Ok(())
    }

    fn expand(&mut self, mut input: Tokens<'t, 'a>) -> Result<()> {
        self.spend(1, &input)?;
        while !input.rest.is_empty() && !self.is_breaking {
            self.step(&mut input)?;
        }
        Ok(())
    }

    fn step(&mut self, input: &mut Tokens<'t, 'a>) -> Result<()> {
        self.spend(1, input)?;
        if self.depth > MAX_FORMULA_NESTING {
            return Err(input.error("directives or macros are nested too deeply"));
        }
        self.depth += 1;
        match input.next() {
            Token::Symbol('#') => self.directive(input)?,
            Token::Word("assumed_gamma") if input.peek() == [Token::Word("srgb")] => {
                (_, self.assumed_gamma) = (input.next(), Some(Gamma::Srgb))
            }
            Token::Word("assumed_gamma") => {
                self.assumed_gamma = Some(Gamma::Power(self.value(input)?.map_or(1.0, |it| it.x)))
            }
            Token::Word("defined")
                if let [Token::Symbol('('), Token::Word(name), Token::Symbol(')')] = input.peek() =>
            {
                input.rest = &input.rest[3..];
                self.output.push((Token::Number(self.find(name).is_some().into()), input.line));
            }
            Token::Word(name) if let Some(declared) = self.find(name) => {
                self.substitute(name, declared.clone(), input)?
            }
            token => self.output.push((token, input.line)),
        }
        self.depth -= 1;
        Ok(())
    }

    fn find(&self, name: &str) -> Option<&Declared<'t, 'a>> {
        self.scopes.iter().rev().find_map(|scope| scope.get(name))
    }

    fn set(&mut self, name: &'a str, value: DVec4) {
        self.define(name, true, Declared::Tokens(spelt(value).into_iter().map(|token| (token, 0)).collect()));
    }

    fn define(&mut self, name: &'a str, is_local: bool, declared: Declared<'t, 'a>) {
        let known = self.scopes.iter().rposition(|scope| is_local || scope.contains_key(name));
        self.scopes[known.unwrap_or(0)].insert(name, declared);
    }

    fn substitute(
        &mut self,
        name: &'a str,
        declared: Declared<'t, 'a>,
        input: &mut Tokens<'t, 'a>,
    ) -> Result<()> {
        match declared {
            Declared::Unknown => self.output.push((Token::Word(name), input.line)),
            Declared::Tokens(tokens) => {
                self.spend(tokens.len(), input)?;
                // At the start of a block of its own kind, it is that block's beginning.
                let inner = match (&tokens[..], &self.output[..]) {
                    (
                        [(kind, _), (Token::Symbol('{'), _), inner @ .., _],
                        [.., (outer, _), (Token::Symbol('{'), _)],
                    ) if kind == outer => inner,
                    (all, _) => all,
                };
                self.output.extend(inner.iter().map(|&(token, _)| (token, input.line)));
            }
            Declared::Macro(names, body) => self.call(&names, body, input)?,
        }
        Ok(())
    }

    fn call(&mut self, names: &[&'a str], body: Tokens<'t, 'a>, input: &mut Tokens<'t, 'a>) -> Result<()> {
        let (before, expanded) = (input.rest, self.group(input)?);
        let values = arguments(&expanded).map(|argument| self.evaluated(argument));
        self.scopes.push(names.iter().copied().zip(values).collect());
        self.expand(body)?;
        let (mut own, _) = (self.scopes.pop().unwrap_or_default(), take(&mut self.is_breaking));
        // A bare name is passed by reference.
        for (name, argument) in names.iter().zip(arguments(&before[..before.len() - input.rest.len()])) {
            if let [(Token::Word(outer), _)] = *argument
                && let Some(value) = own.remove(name).filter(|_| self.find(outer).is_some())
            {
                self.define(outer, false, value);
            }
        }
        Ok(())
    }

    /// Expands from an opening bracket to its match, and returns that in place of writing it.
    fn group(&mut self, input: &mut Tokens<'t, 'a>) -> Result<Vec<Placed<'a>>> {
        let (start, mut depth) = (self.output.len(), 0);
        while (depth > 0 || self.output.len() == start) && !input.rest.is_empty() {
            let first = self.output.len();
            self.step(input)?;
            depth += self.output[first..].iter().map(|placed| nesting(placed.0, "({", ")}")).sum::<i32>();
        }
        Ok(self.output.split_off(start))
    }

    /// The same up to a semicolon, which old scenes leave out before a directive or a block.
    fn statement(&mut self, input: &mut Tokens<'t, 'a>) -> Result<Vec<Placed<'a>>> {
        let mut tokens = Vec::new();
        loop {
            match input.peek() {
                [Token::Word(_), Token::Symbol('{')] if tokens.is_empty() => {
                    tokens.push((input.next(), input.line));
                    tokens.extend(self.group(input)?);
                    return Ok(tokens);
                }
                [Token::Symbol('#'), Token::Word("if" | "ifdef" | "ifndef" | "switch")]
                    if tokens.is_empty() =>
                {
                    tokens = self.group(input)?;
                    tokens.pop_if(|last| last.0 == Token::Symbol(';'));
                    return Ok(tokens);
                }
                [Token::Symbol(';' | '#' | '}') | Token::End, _] | [Token::Word(_), Token::Symbol('{')] => {
                    return Ok(tokens);
                }
                [Token::Word(name), _] if !tokens.is_empty() && follows_a_value(&tokens, name) => {
                    return Ok(tokens);
                }
                _ => tokens.extend(self.group(input)?),
            }
        }
    }

    fn value(&mut self, input: &mut Tokens<'t, 'a>) -> Result<Option<DVec4>> {
        let tokens = self.statement(input)?;
        Ok(Tokens::new(&tokens, self.gamma()).expression().ok())
    }

    fn evaluated(&self, tokens: &[Placed<'a>]) -> Declared<'t, 'a> {
        let mut cursor = Tokens::new(tokens, self.gamma());
        match (cursor.peek(), cursor.expression()) {
            ([Token::Word(_), Token::Symbol('{')] | [Token::Text(_), _], _) => {
                Declared::Tokens(tokens.into())
            }
            (_, Ok(value)) if cursor.rest.is_empty() => {
                Declared::Tokens(spelt(value).into_iter().map(|it| (it, 0)).collect())
            }
            _ => Declared::Unknown,
        }
    }

    /// The values within the round brackets that come next.
    fn bracketed(&mut self, directive: &str, input: &mut Tokens<'t, 'a>) -> Result<Option<Vec<DVec4>>> {
        let tokens = self.group(input)?;
        let values = Tokens::new(&tokens, self.gamma()).arguments();
        if let Err(cause) = &values {
            self.remarks.note(format!("{cause}, so this #{directive} is read once, as if it held"));
        }
        Ok(values.ok())
    }

    fn holds(&mut self, directive: &str, input: &mut Tokens<'t, 'a>) -> Result<Option<bool>> {
        if let ("ifdef" | "ifndef", [_, Token::Word(name), _]) = (directive, input.peek()) {
            input.rest = input.rest.get(3..).unwrap_or_default();
            return Ok(Some(self.find(name).is_some() == (directive == "ifdef")));
        }
        Ok(self.bracketed(directive, input)?.map(|values| values.into_iter().any(is_true)))
    }

    /// What comes before the matching `#end`, divided at its own `#else` and the like.
    fn clauses(
        &mut self,
        mut keyword: &'a str,
        input: &mut Tokens<'t, 'a>,
    ) -> Result<Vec<(&'a str, Tokens<'t, 'a>)>> {
        let (mut clauses, mut start, mut depth) = (Vec::new(), *input, 0);
        loop {
            self.spend(1, input)?;
            match (input.next(), input.peek()) {
                (Token::End, _) => return Err(start.error(format_args!("this #{keyword} has no #end"))),
                (Token::Symbol('#'), [Token::Word(word)]) if OPENERS.contains(&word) => depth += 1,
                (Token::Symbol('#'), [Token::Word("end")]) if depth > 0 => depth -= 1,
                (
                    Token::Symbol('#'),
                    [Token::Word(word @ ("end" | "else" | "elseif" | "case" | "range"))],
                ) if depth == 0 => {
                    let rest = &start.rest[..start.rest.len() - input.rest.len() - 1];
                    clauses.push((keyword, Tokens { rest, ..start }));
                    (_, keyword, start) = (input.next(), word, *input);
                    if word == "end" {
                        return Ok(clauses);
                    }
                }
                _ => {}
            }
        }
    }

    fn directive(&mut self, input: &mut Tokens<'t, 'a>) -> Result<()> {
        let Token::Word(keyword) = input.next() else {
            return Err(input.error("expected a directive after `#`"));
        };
        let clauses = if OPENERS.contains(&keyword) { self.clauses(keyword, input)? } else { Vec::new() };
        match (keyword, input.peek()) {
            ("if" | "ifdef" | "ifndef", _) => {
                for (keyword, mut body) in clauses {
                    match if keyword == "else" { Some(true) } else { self.holds(keyword, &mut body)? } {
                        Some(true) => return self.expand(body),
                        // A macro that calls itself under this condition must still end.
                        None if !self.assumed.contains(&body.line) => {
                            self.assumed.push(body.line);
                            return self.expand(body).map(|()| _ = self.assumed.pop());
                        }
                        _ => {}
                    }
                }
            }
            ("break", _) => self.is_breaking = self.depth > 1,
            ("switch", _) => self.switch(clauses)?,
            ("while", _) => loop {
                let mut body = clauses[0].1;
                let holds = self.holds(keyword, &mut body)?;
                if holds != Some(false) {
                    self.expand(body)?;
                }
                if take(&mut self.is_breaking) || holds != Some(true) {
                    break;
                }
            },
            ("for", _) => self.count(clauses[0].1)?,
            ("macro", _) => {
                let (mut body, mut names) = (clauses[0].1, Vec::new());
                while let token @ (Token::Word(_) | Token::Symbol('(' | ',')) = body.next() {
                    names.extend(if let Token::Word(name) = token { Some(name) } else { None });
                }
                if let Some((name, names)) = names.split_first() {
                    self.define(name, false, Declared::Macro(names.to_vec(), body));
                }
            }
            ("declare" | "local", [Token::Word(name), Token::Symbol('=')]) => {
                input.rest = &input.rest[2..];
                let tokens = self.statement(input)?;
                input.eat(';');
                self.define(name, keyword == "local", self.evaluated(&tokens));
            }
            ("undef", [Token::Word(name), _]) => {
                (_, _) = (input.next(), self.scopes.iter_mut().rev().any(|it| it.remove(name).is_some()))
            }
            ("version", _) => {
                let version = self.value(input)?.map_or(self.version, |version| version.x);
                self.set("version", DVec4::splat(version));
                // A scene keeps the gamma of its newest version.
                self.version = self.version.max(version);
                if version < 3.5 {
                    self.remarks.note(
                        "before version 3.5 a camera's items acted in their order; here they act as in 3.7",
                    );
                }
            }
            ("include", [Token::Text(name), _]) => {
                (_, _) = (input.next(), self.remarks.leave_out(&format!("#include {name}")))
            }
            ("default", _) => self.output.push((Token::Word(keyword), input.line)),
            ("debug" | "warning" | "render" | "statistics", _) => drop(self.statement(input)?),
            _ => self.remarks.leave_out(&format!("#{keyword}")),
        }
        Ok(())
    }

    fn switch(&mut self, clauses: Vec<(&'a str, Tokens<'t, 'a>)>) -> Result<()> {
        let (mut chosen, mut has_begun) = (None, false);
        for (keyword, mut body) in clauses {
            match keyword {
                "else" => has_begun = true,
                _ => {
                    let values = self.bracketed(keyword, &mut body)?.unwrap_or_default();
                    let (low, high) = (values.first().map(|it| it.x), values.last().map(|it| it.x));
                    has_begun |= keyword != "switch" && (chosen.is_none() || (low..=high).contains(&chosen));
                    chosen = if keyword == "switch" { low } else { chosen };
                }
            }
            if has_begun && self.expand(body).map(|()| take(&mut self.is_breaking))? {
                break;
            }
        }
        Ok(())
    }

    /// `#for (name, first, last, step)`.
    fn count(&mut self, mut body: Tokens<'t, 'a>) -> Result<()> {
        let [_, Token::Word(name)] = body.peek() else {
            return Err(body.error("expected a name after #for"));
        };
        self.set(name, DVec4::ZERO);
        let values: Vec<_> =
            self.bracketed("for", &mut body)?.unwrap_or_default().iter().map(|it| it.x).collect();
        let [_, mut value, last, ..] = values[..] else { return self.expand(body) };
        let step = values.get(3).copied().unwrap_or(1.0);
        while (last - value) * step.signum() > -1e-10 {
            self.set(name, DVec4::splat(value));
            self.expand(body)?;
            if take(&mut self.is_breaking) {
                break;
            }
            value += step;
        }
        Ok(())
    }
}

/// What lies between the commas of a `list` in round brackets.
fn arguments<'l, 'a>(list: &'l [Placed<'a>]) -> impl Iterator<Item = &'l [Placed<'a>]> {
    let mut depths = [0, 0];
    list.get(1..list.len().saturating_sub(1)).unwrap_or_default().split(move |&(token, _)| {
        depths[0] += nesting(token, "({", ")}");
        // Within round brackets these may be comparisons.
        depths[1] += if depths[0] == 0 { nesting(token, "<", ">") } else { 0 };
        depths == [0, 0] && token == Token::Symbol(',')
    })
}

/// 1 for one of the `opening` brackets, and −1 for one of the `closing`.
fn nesting(token: Token<'_>, opening: &str, closing: &str) -> i32 {
    let Token::Symbol(symbol) = token else { return 0 };
    i32::from(opening.contains(symbol)) - i32::from(closing.contains(symbol))
}

/// Whether `word` begins something new after `tokens`, since no operator comes between.
fn follows_a_value(tokens: &[Placed<'_>], word: &str) -> bool {
    let is_of_a_color = super::colors::CHANNELS.contains(&word) || word == "transmit";
    !is_of_a_color
        && matches!(
            tokens.last(),
            Some((Token::Number(_) | Token::Text(_) | Token::Symbol(')' | '>' | '}'), _))
        )
}
