//! Expressions to graph nodes: looking up names and checking types.

use std::collections::BTreeMap;

use super::functions::Functions;
use super::graph::{Graph, Node};
use crate::FormulaError;
use crate::algebra::Part;
use crate::formula::CatalogueEntry;
use crate::formula::builtin::{CONSTANTS, Callee, functions};
use crate::formula::code::op::{Op, Output};
use crate::formula::text::syntax::{Expr, Operator, Shape, Span};
use crate::support::names::nearest;

type Checked<T> = Result<T, FormulaError>;

pub(super) const DERIVATIVE: &str = "derivative";

/// One bit for each of a formula's parameters.
pub(crate) type ParameterSet = u64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Real,
    /// Made of real numbers and these parameters, so it can stand for a real one if they are real.
    RealIf(ParameterSet),
    Number,
    Condition,
}

impl Kind {
    /// The kind of a sum or product.
    pub(super) fn with(self, other: Self) -> Self {
        match (self, other) {
            (Self::Real, kind) | (kind, Self::Real) => kind,
            (Self::RealIf(these), Self::RealIf(those)) => Self::RealIf(these | those),
            _ => Self::Number,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Value {
    pub(crate) node: Node,
    pub(crate) kind: Kind,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Binding {
    pub(crate) value: Value,
    pub(crate) is_primed: bool,
}

/// The graph so far and the names that lead into it.
pub(super) struct Scope<'a> {
    pub(crate) graph: Graph,
    /// A primed name is kept with its `'`.
    pub(crate) names: BTreeMap<String, Binding>,
    /// In a real map, functions of real numbers stay real or fail.
    pub(crate) is_real_map: bool,
    pub(crate) must_be_real: ParameterSet,
    /// Set when an expression uses a primed name, directly or through a `let`.
    pub(crate) saw_prime: bool,
    pub(super) functions: Functions<'a>,
}

impl Scope<'_> {
    pub(crate) fn number(&mut self, expr: &Expr) -> Checked<Value> {
        let value = self.value(expr)?;
        as_number(value, &expr.span)
    }

    pub(crate) fn real(&mut self, expr: &Expr) -> Checked<Node> {
        let value = self.number(expr)?;
        match value.kind {
            Kind::Real => Ok(value.node),
            Kind::RealIf(parameters) => {
                self.must_be_real |= parameters;
                Ok(self.graph.call(Op::Re, &[value.node]))
            }
            _ => Err(FormulaError::new("a real number is needed here", expr.span.clone())
                .with_help("take one from it with abs(…), or a part with .x, .y, .z or .w")),
        }
    }

    pub(crate) fn condition(&mut self, expr: &Expr) -> Checked<Node> {
        match self.value(expr)? {
            Value { node, kind: Kind::Condition } => Ok(node),
            _ => Err(FormulaError::new("a condition is needed here", expr.span.clone())
                .with_help("compare two real numbers, as in abs(z) > 2")),
        }
    }

    pub(crate) fn value(&mut self, expr: &Expr) -> Checked<Value> {
        self.functions.count_a_term()?;
        self.functions.depth += 1;
        let value = self.term(expr);
        self.functions.depth -= 1;
        value
    }

    fn term(&mut self, expr: &Expr) -> Checked<Value> {
        match &expr.shape {
            Shape::Literal(real) => Ok(Value { node: self.graph.constant(*real), kind: Kind::Real }),
            Shape::Name(name) => self.look_up(name).ok_or_else(|| self.unknown(name, &expr.span)),
            Shape::Primed(name) => self.look_up(&format!("{name}'")).ok_or_else(|| {
                FormulaError::new(format!("`{name}'` has no value yet"), expr.span.clone())
                    .with_help(format!("a statement `{name}' = …` must come first"))
            }),
            Shape::Negate(operand) => {
                let operand = self.number(operand)?;
                Ok(self.call(Op::Negate, &[operand.node], operand.kind))
            }
            Shape::Not(operand) => {
                let operand = self.condition(operand)?;
                Ok(self.call(Op::Not, &[operand], Kind::Condition))
            }
            Shape::Chain(first, rest) => self.chain(first, rest),
            Shape::Call(callee, arguments) => self.called(*callee, arguments, &expr.span),
            Shape::If(parts) => {
                let condition = self.condition(&parts[0])?;
                let (p, q) = (self.number(&parts[1])?, self.number(&parts[2])?);
                Ok(self.call(Op::Select, &[condition, p.node, q.node], p.kind.with(q.kind)))
            }
        }
    }

    pub(super) fn call(&mut self, op: Op, args: &[Node], kind: Kind) -> Value {
        Value { node: self.graph.call(op, args), kind }
    }

    fn chain(&mut self, first: &Expr, rest: &[(Operator, Expr)]) -> Checked<Value> {
        use Operator::*;
        match rest[0].0 {
            operator @ (And | Or) => {
                let op = if operator == And { Op::And } else { Op::Or };
                let mut node = self.condition(first)?;
                for (_, operand) in rest {
                    let operand = self.condition(operand)?;
                    node = self.graph.call(op, &[node, operand]);
                }
                Ok(Value { node, kind: Kind::Condition })
            }
            Less | AtMost | Greater | AtLeast => self.comparisons(first, rest),
            Add | Subtract | Multiply | Divide | Power => {
                rest.iter().try_fold(self.number(first)?, |left, (operator, right)| {
                    let right = self.number(right)?;
                    Ok(self.arithmetic(*operator, left, right))
                })
            }
        }
    }

    /// `a < b < c` means that both hold.
    fn comparisons(&mut self, first: &Expr, rest: &[(Operator, Expr)]) -> Checked<Value> {
        let mut left = self.real(first)?;
        let mut all = Vec::new();
        for (operator, right) in rest {
            let right = self.real(right)?;
            all.push(match operator {
                Operator::Less => self.graph.call(Op::Less, &[left, right]),
                Operator::AtMost => self.graph.call(Op::AtMost, &[left, right]),
                Operator::Greater => self.graph.call(Op::Less, &[right, left]),
                _ => self.graph.call(Op::AtMost, &[right, left]),
            });
            left = right;
        }
        let node = all[1..].iter().fold(all[0], |all, &next| self.graph.call(Op::And, &[all, next]));
        Ok(Value { node, kind: Kind::Condition })
    }

    pub(super) fn arithmetic(&mut self, operator: Operator, p: Value, q: Value) -> Value {
        let (kind, args) = (p.kind.with(q.kind), [p.node, q.node]);
        match (operator, p.kind == Kind::Real, q.kind == Kind::Real) {
            (Operator::Add, true, true) => self.call(Op::RealAdd, &args, kind),
            (Operator::Add, ..) => self.call(Op::Add, &args, kind),
            (Operator::Subtract, true, true) => self.call(Op::RealSubtract, &args, kind),
            (Operator::Subtract, ..) => self.call(Op::Subtract, &args, kind),
            (Operator::Multiply, true, true) => self.call(Op::RealMultiply, &args, kind),
            (Operator::Multiply, true, false) => self.call(Op::Scale, &[q.node, p.node], kind),
            (Operator::Multiply, false, true) => self.call(Op::Scale, &args, kind),
            (Operator::Multiply, false, false) => self.call(Op::Multiply, &args, kind),
            (Operator::Divide, true, true) => self.call(Op::RealDivide, &args, kind),
            (Operator::Divide, ..) => {
                let inverse = self.function(Op::Inverse, &[q]);
                self.arithmetic(Operator::Multiply, p, inverse)
            }
            (_, true, true) if self.is_real_map || self.is_whole(q.node) => {
                self.call(Op::RealPower, &args, kind)
            }
            _ => self.call(Op::Power, &args, kind.with(Kind::RealIf(0))),
        }
    }

    fn is_whole(&self, node: Node) -> bool {
        self.graph.as_constant(node).is_some_and(|number| number[Part::R].fract() == 0.0)
    }

    fn called(&mut self, callee: Callee, written: &[Expr], place: &Span) -> Checked<Value> {
        let arguments = &match callee {
            Callee::Vector(_) => Vec::new(),
            _ => written.iter().map(|argument| self.number(argument)).collect::<Checked<_>>()?,
        };
        Ok(match callee {
            Callee::Vector(function) => self.vector_call(function, written)?,
            Callee::Own(index) => self.own_call(index, arguments.clone(), place)?,
            Callee::Op(op) => self.function(op, arguments),
            Callee::Square => self.arithmetic(Operator::Multiply, arguments[0], arguments[0]),
            Callee::Reciprocal(function) => {
                let value = self.function(Op::Apply(function), arguments);
                self.function(Op::Inverse, &[value])
            }
            Callee::Flip => {
                let parts =
                    [Op::Im, Op::Re, Op::Imj, Op::Imk].map(|part| self.function(part, arguments).node);
                self.call(Op::Compose, &parts, Kind::Number)
            }
        })
    }

    fn function(&mut self, op: Op, arguments: &[Value]) -> Value {
        let kind = arguments.iter().fold(Kind::Real, |kind, argument| kind.with(argument.kind));
        let nodes: Vec<_> = arguments.iter().map(|argument| argument.node).collect();
        match op {
            Op::Apply(function)
                if kind == Kind::Real && (self.is_real_map || function.keeps_reals_real()) =>
            {
                self.call(Op::RealApply(function), &nodes, kind)
            }
            Op::Apply(_) => self.call(op, &nodes, kind.with(Kind::RealIf(0))),
            Op::Abs if kind == Kind::Real => self.call(Op::RealAbs, &nodes, kind),
            Op::Inverse if kind == Kind::Real => {
                let one = self.graph.constant(1.0);
                self.call(Op::RealDivide, &[one, nodes[0]], kind)
            }
            _ => self.call(op, &nodes, if op.result() == Output::Number { kind } else { Kind::Real }),
        }
    }

    fn look_up(&mut self, name: &str) -> Option<Value> {
        if let Some(value) = self.functions.argument(name) {
            return Some(value);
        }
        // Fractint's word for the point.
        let alias = || self.names.get("point").filter(|_| name == "pixel");
        if let Some(binding) = self.names.get(name).or_else(alias) {
            self.saw_prime |= binding.is_primed;
            return Some(binding.value);
        }
        let &(_, number) = CONSTANTS.iter().find(|(constant, _)| *constant == name)?;
        let kind = if number.is_real() { Kind::Real } else { Kind::Number };
        Some(Value { node: self.graph.constant(number), kind })
    }

    fn unknown(&self, name: &str, span: &Span) -> FormulaError {
        let values = || self.names.keys().map(String::as_str).chain(CONSTANTS.map(|(name, _)| name));
        let known = values().filter(|name| !name.ends_with('\''));
        let known = known
            .chain(self.functions.names())
            .chain(functions().map(|(name, _)| name))
            .chain(CatalogueEntry::ALL.iter().map(|entry| entry.name));
        let letters: Vec<String> = name.chars().map(String::from).collect();
        let help = if name == "pow" {
            "write a power as z^2".to_owned()
        } else if name == DERIVATIVE {
            "it is known only in the statement `distance = …`".to_owned()
        } else if letters.iter().all(|letter| self.names.contains_key(letter)) {
            format!("for a product, write {}", letters.join("*"))
        } else if CatalogueEntry::find(name).is_some() {
            "a name from the catalogue must stand alone".to_owned()
        } else if let Some(near) = nearest(name, known).filter(|_| letters.len() > 1) {
            format!("did you mean `{near}`?")
        } else if !self.is_real_map && matches!(name, "x" | "y" | "w") {
            "x, y and w exist only in a real map, which assigns x'; otherwise use z.x, z.y and z.w".to_owned()
        } else {
            format!("if it is a parameter, give it a value: `param {name} = 1`")
        };
        FormulaError::new(format!("unknown name `{name}`"), span.clone()).with_help(help)
    }
}

fn as_number(value: Value, span: &Span) -> Checked<Value> {
    if value.kind == Kind::Condition {
        return Err(FormulaError::new("a number is needed here, not a condition", span.clone())
            .with_help("choose between numbers with `if … then … else …`"));
    }
    Ok(value)
}
