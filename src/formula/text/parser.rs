//! Tokens to statements, with the precedence of written mathematics.

use super::calls::{Head, heads};
use super::lexer::{Token, tokenize};
use super::syntax::{Expr, Operator, Role, Shape, Span, Statement};
use crate::FormulaError;
use crate::formula::builtin::Callee;
use crate::formula::code::op::Op;
use crate::support::limits::MAX_FORMULA_NESTING;

pub(super) type Parsed<T> = Result<T, FormulaError>;

/// `given` are the names that have values from outside.
pub(crate) fn parse(text: &str, given: &[String]) -> Parsed<Vec<Statement>> {
    let tokens = tokenize(text)?;
    let declared = tokens.windows(3).filter_map(|three| match [&three[0].0, &three[1].0, &three[2].0] {
        [Token::Name(name), Token::Prime, Token::Equals] => Some(name.clone()),
        [Token::Name(word), Token::Name(name), Token::Equals] if word != "start" => Some(name.clone()),
        _ => None,
    });
    let (declared, functions) = (declared.collect(), heads(&tokens)?);
    let mut parser =
        Parser { text, declared, given, functions, arguments: Vec::new(), tokens, next: 0, depth: 0 };
    let mut statements = Vec::new();
    loop {
        while parser.eat(&Token::Semicolon) || parser.eat(&Token::NewLine) {}
        if parser.peek(0) == &Token::End {
            return Ok(statements);
        }
        statements.push(parser.statement()?);
        if !matches!(parser.peek(0), Token::Semicolon | Token::NewLine | Token::End) {
            return Err(parser.unexpected("an operator"));
        }
    }
}

/// `text`, with the expression for the next z rewritten. `None` if it is wrong, or is a real map.
pub(crate) fn with_next_z(
    text: &str,
    given: &[String],
    rewrite: impl FnOnce(&str) -> String,
) -> Option<String> {
    let statements = parse(text, given).ok()?;
    let next = |name| statements.iter().find(|it| it.role == Role::Next && it.name == name);
    let Span { start, end } = next("z").filter(|_| next("x").is_none())?.value.span;
    Some(format!("{}{}{}", &text[..start], rewrite(&text[start..end]), &text[end..]))
}

/// `text`, with `start` for the first z. `None` if it is wrong.
pub(crate) fn with_start(text: &str, given: &[String], start: &str) -> Option<String> {
    let own = parse(text, given).ok()?.into_iter().find(|it| it.role == Role::Start && it.name == "z");
    Some(match own.map(|own| own.value.span) {
        Some(span) => format!("{}{start}{}", &text[..span.start], &text[span.end..]),
        None => format!("start z = {start}; {text}"),
    })
}

pub(super) struct Parser<'a> {
    text: &'a str,
    pub(super) declared: Vec<String>,
    pub(super) given: &'a [String],
    pub(super) functions: Vec<Head>,
    /// Those of the function that is being read.
    pub(super) arguments: Vec<String>,
    /// Never empty: it ends with [`Token::End`], which is never passed.
    pub(super) tokens: Vec<(Token, Span)>,
    pub(super) next: usize,
    depth: usize,
}

impl Parser<'_> {
    fn statement(&mut self) -> Parsed<Statement> {
        let from = self.span();
        let function = self.functions.iter().find(|head| head.tokens.start == self.next);
        let (role, name, head_length) = match [0, 1, 2].map(|ahead| self.peek(ahead)) {
            _ if let Some(head) = function => (Role::Function, head.name.as_str(), head.tokens.len()),
            [Token::Name(name), Token::Prime, Token::Equals] => (Role::Next, name.as_str(), 3),
            [Token::Name(word), Token::Name(name), after] => match (word.as_str(), name.as_str(), after) {
                ("start", name, Token::Equals) => (Role::Start, name, 3),
                ("let", name, Token::Equals) => (Role::Let, name, 3),
                ("param", name, Token::Equals) => (Role::Param, name, 3),
                ("escape", "when", _) => (Role::EscapeWhen, "", 2),
                ("inside", "when", _) => (Role::InsideWhen, "", 2),
                (_, _, Token::Equals) => return Err(unknown_statement(word, from)),
                _ => (Role::Next, "z", 0),
            },
            [Token::Name(name), Token::Equals, _] if name == "z" => (Role::Next, "z", 2),
            [Token::Name(name), Token::Equals, _] if name == "distance" => (Role::Distance, "", 2),
            [Token::Name(name), Token::Equals, _] if name == "bailout" => (Role::Bailout, "", 2),
            [Token::Name(name), Token::Equals, _] => {
                let help = format!(
                    "write `{name}' = …` for its next value, `let {name} = …` for a shorthand, \
                     or `param {name} = …` for a parameter"
                );
                return Err(FormulaError::new("this assignment needs a kind", from).with_help(help));
            }
            _ => (Role::Next, "z", 0),
        };
        let name = name.to_owned();
        self.arguments = function.map_or(Vec::new(), |head| head.arguments.clone());
        self.next += head_length;
        let head = self.since(&from);
        let value = self.expression()?;
        let span = if head_length == 0 { value.span.clone() } else { head };
        Ok(Statement { role, name, arguments: std::mem::take(&mut self.arguments), span, value })
    }

    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        self.nested(|parser| {
            parser.chain(&[Operator::Or], |parser| parser.chain(&[Operator::And], Self::negation))
        })
    }

    fn negation(&mut self) -> Parsed<Expr> {
        use Operator::*;
        let from = self.span();
        if self.eat(&Token::Not) {
            let operand = self.nested(Self::negation)?;
            return Ok(self.finish(Shape::Not(operand.into()), &from));
        }
        self.chain(&[Less, AtMost, Greater, AtLeast], |parser| {
            parser.chain(&[Add, Subtract], |parser| {
                parser.chain(&[Multiply, Divide], |parser| parser.signed(Self::juxtaposition))
            })
        })
    }

    fn chain(&mut self, operators: &[Operator], operand: fn(&mut Self) -> Parsed<Expr>) -> Parsed<Expr> {
        let first = operand(self)?;
        let mut rest = Vec::new();
        while let &Token::Operator(operator) = self.peek(0)
            && operators.contains(&operator)
        {
            self.next += 1;
            rest.push((operator, operand(self)?));
        }
        Ok(self.join(first, rest))
    }

    fn signed(&mut self, operand: fn(&mut Self) -> Parsed<Expr>) -> Parsed<Expr> {
        let from = self.span();
        if self.eat(&Token::Operator(Operator::Subtract)) {
            let operand = self.nested(|parser| parser.signed(operand))?;
            Ok(self.finish(Shape::Negate(operand.into()), &from))
        } else if self.eat(&Token::Operator(Operator::Add)) {
            self.nested(|parser| parser.signed(operand))
        } else {
            operand(self)
        }
    }

    /// Factors side by side, as in `2z(1 - z)`. They bind more tightly than `/`.
    fn juxtaposition(&mut self) -> Parsed<Expr> {
        let first = self.power()?;
        let mut rest = Vec::new();
        while matches!(self.peek(0), Token::Name(_) | Token::Open) {
            rest.push((Operator::Multiply, self.power()?));
        }
        Ok(self.join(first, rest))
    }

    fn power(&mut self) -> Parsed<Expr> {
        let (from, mut base) = (self.span(), self.atom()?);
        if let &Token::Part(part) = self.peek(0) {
            self.next += 1;
            base = self
                .finish(Shape::Call(Callee::Op([Op::Re, Op::Im, Op::Imj, Op::Imk][part]), vec![base]), &from);
        }
        if let &Token::Superscript(exponent) = self.peek(0) {
            let exponent = self.leaf(Shape::Literal(exponent));
            base = self.join(base, vec![(Operator::Power, exponent)]);
        }
        if !self.eat(&Token::Operator(Operator::Power)) {
            return Ok(base);
        }
        let exponent = self.nested(|parser| parser.signed(Self::exponent))?;
        Ok(self.join(base, vec![(Operator::Power, exponent)]))
    }

    /// `x^2y` is x²·y, but the `2i` of `z^2i` is one number.
    fn exponent(&mut self) -> Parsed<Expr> {
        match [self.peek(0), self.peek(1)] {
            [Token::Number(_), Token::Name(unit)] if matches!(unit.as_str(), "i" | "j" | "k") => {
                let (size, unit) = (self.atom()?, self.atom()?);
                Ok(self.join(size, vec![(Operator::Multiply, unit)]))
            }
            _ => self.power(),
        }
    }

    fn atom(&mut self) -> Parsed<Expr> {
        let from = self.span();
        match self.peek(0).clone() {
            Token::Number(value) => Ok(self.leaf(Shape::Literal(value))),
            Token::Name(name) => {
                self.next += 1;
                let shape = match self.call(&name, &from)? {
                    Some(call) => call,
                    None if self.eat(&Token::Prime) => Shape::Primed(name),
                    None => Shape::Name(name),
                };
                Ok(self.finish(shape, &from))
            }
            Token::Open => {
                self.next += 1;
                let inner = self.expression()?;
                self.close(&from)?;
                Ok(self.finish(inner.shape, &from))
            }
            Token::If => {
                self.next += 1;
                let condition = self.expression()?;
                self.expect(&Token::Then, "`then`")?;
                let if_true = self.expression()?;
                self.expect(&Token::Else, "`else`")?;
                let parts = [condition, if_true, self.expression()?];
                Ok(self.finish(Shape::If(parts.into()), &from))
            }
            _ => Err(self.unexpected("a number, a name or a bracket")),
        }
    }

    pub(super) fn close(&mut self, open: &Span) -> Parsed<()> {
        if matches!(self.peek(0), Token::End | Token::Semicolon) {
            return Err(FormulaError::new("this bracket is never closed", open.clone()));
        }
        self.expect(&Token::Close, "an operator or `)`")
    }

    /// Bounds the recursion, here and in every later walk of the tree.
    fn nested(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<Expr>) -> Parsed<Expr> {
        if self.depth > MAX_FORMULA_NESTING {
            let message = format!("the formula nests deeper than the limit of {MAX_FORMULA_NESTING}");
            return Err(FormulaError::new(message, self.span()).with_help("name a part of it with `let`"));
        }
        self.depth += 1;
        let expr = inner(self);
        self.depth -= 1;
        expr
    }

    pub(super) fn peek(&self, ahead: usize) -> &Token {
        self.tokens.get(self.next + ahead).map_or(&Token::End, |(token, _)| token)
    }

    pub(super) fn span(&self) -> Span {
        self.tokens[self.next].1.clone()
    }

    /// From the start of `from` to the end of the last token taken.
    pub(super) fn since(&self, from: &Span) -> Span {
        from.start..self.tokens[self.next.saturating_sub(1)].1.end
    }

    pub(super) fn eat(&mut self, token: &Token) -> bool {
        let is_next = self.peek(0) == token;
        self.next += usize::from(is_next);
        is_next
    }

    pub(super) fn expect(&mut self, token: &Token, wanted: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { Err(self.unexpected(wanted)) }
    }

    fn leaf(&mut self, shape: Shape) -> Expr {
        let span = self.span();
        self.next += 1;
        Expr { shape, span }
    }

    fn finish(&self, shape: Shape, from: &Span) -> Expr {
        Expr { shape, span: self.since(from) }
    }

    fn join(&self, first: Expr, rest: Vec<(Operator, Expr)>) -> Expr {
        if rest.is_empty() {
            return first;
        }
        let from = first.span.clone();
        self.finish(Shape::Chain(first.into(), rest), &from)
    }

    fn unexpected(&self, wanted: &str) -> FormulaError {
        let found = match self.peek(0) {
            Token::End => "the end of the formula".to_owned(),
            Token::NewLine => "the end of the line".to_owned(),
            _ => format!("`{}`", &self.text[self.span()]),
        };
        let error = FormulaError::new(format!("expected {wanted}, but found {found}"), self.span());
        match self.peek(0) {
            Token::Comma => error
                .with_help("write decimals with a point, as in 0.5, and four parts as a sum, as in 1 + 2i"),
            Token::Equals => error.with_help(
                "compare with <, <=, > or >=, separate statements with `;`, and begin a function with `fn`",
            ),
            Token::Number(_) => error.with_help("write `*` before a number to multiply, or `^` for a power"),
            _ => error,
        }
    }
}

fn unknown_statement(word: &str, span: Span) -> FormulaError {
    FormulaError::new(format!("unknown statement `{word}`"), span).with_help(
        "a statement that sets a name begins with `let`, `param` or `start`, and a function is `fn f(a) = …`",
    )
}
