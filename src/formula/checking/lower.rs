//! Statements to a [`CheckedFormula`]: its variables, parameters, start values and rules.

use std::collections::{BTreeMap, HashSet};

use super::expression::{Binding, Kind, Scope, Value};
use super::graph::{Definition, Graph, Input, Node};
use crate::FormulaError;
use crate::algebra::{Algebra, Number};
use crate::formula::code::op::Op;
use crate::formula::text::lexer::starts_with_a_sign;
use crate::formula::text::parser::parse;
use crate::formula::text::syntax::{Expr, Role, Shape, Statement};
use crate::formula::{Escape, Form};
use crate::support::limits::MAX_PARAMETERS;

type Checked<T> = Result<T, FormulaError>;

const COORDINATES: [&str; 4] = ["x", "y", "z", "w"];

/// Everything but the text that a [`CheckedFormula`] depends on. No number that can animate is here.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Options {
    pub(crate) algebra: Algebra,
    pub(crate) form: Form,
    pub(crate) escape: Escape,
    /// Names that have values from outside, so the text need not declare them. In lower case.
    pub(crate) given: Vec<String>,
    /// In Mandelbrot form, start from c instead of 0 when the text does not say.
    pub(crate) start_at_c: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub(crate) name: String,
    pub(crate) default: Option<Number>,
    pub(crate) must_be_real: bool,
}

/// The variables' values at one end of a step, and the formula's own rules about them.
#[derive(Clone, Debug)]
pub(crate) struct Stage {
    pub(crate) values: Vec<Node>,
    pub(crate) escapes: Option<Node>,
    pub(crate) settles: Option<Node>,
}

impl Stage {
    pub(crate) fn roots(&self) -> impl Iterator<Item = Node> {
        self.values.iter().copied().chain(self.escapes).chain(self.settles)
    }
}

/// A formula that has been checked.
#[derive(Clone, Debug)]
pub(crate) struct CheckedFormula {
    pub(crate) graph: Graph,
    pub(crate) start: Stage,
    pub(crate) step: Stage,
    /// The variable whose magnitude is held against the bailout.
    pub(crate) gauge: usize,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) is_a_real_map: bool,
    pub(crate) uses_c: bool,
    pub(crate) uses_bailout: bool,
    pub(crate) says_where_to_start: bool,
    /// Whether a real map has a bare line that begins with a sign, as if to continue the one before.
    pub(crate) has_a_stray_line: bool,
}

impl CheckedFormula {
    pub(crate) fn check(text: &str, options: &Options) -> Checked<Self> {
        let statements = parse(text, &options.given)?;
        if !assigns(&statements, "z") && !assigns(&statements, "x") {
            return Err(FormulaError::new("the formula does not say what z becomes", 0..text.len())
                .with_help("write an expression such as z^2 + c, or a statement z' = …"));
        }
        let mut lowering = Lowering::new(&statements, options);
        lowering.declare(&statements)?;
        for statement in &statements {
            lowering.statement(statement)?;
        }
        let is_stray =
            |it: &Statement| it.span == it.value.span && starts_with_a_sign(&text[it.span.start..]);
        let has_a_stray_line = lowering.scope.is_real_map && statements[1..].iter().any(is_stray);
        Ok(Self { has_a_stray_line, ..lowering.finish() })
    }
}

/// A condition, and whether it speaks of a step (it has primed names) or of one point of the orbit.
#[derive(Clone, Copy)]
struct Rule {
    node: Node,
    is_about_a_step: bool,
}

struct Lowering<'a> {
    options: &'a Options,
    scope: Scope,
    mentioned: HashSet<&'a str>,
    /// `z`, then the formula's other variables.
    variables: Vec<&'a str>,
    parameters: Vec<Parameter>,
    starts: Vec<(usize, Node)>,
    escapes: Vec<Rule>,
    settles: Vec<Rule>,
}

impl<'a> Lowering<'a> {
    fn new(statements: &'a [Statement], options: &'a Options) -> Self {
        let mut mentioned = HashSet::new();
        for statement in statements {
            collect_names(&statement.value, &mut mentioned);
        }
        Self {
            options,
            scope: Scope {
                graph: Graph::new(options.algebra),
                names: BTreeMap::new(),
                is_real_map: assigns(statements, "x"),
                must_be_real: 0,
                saw_prime: false,
            },
            mentioned,
            variables: vec!["z"],
            parameters: Vec::new(),
            starts: Vec::new(),
            escapes: Vec::new(),
            settles: Vec::new(),
        }
    }

    fn is_mandelbrot(&self) -> bool {
        self.options.form == Form::Mandelbrot && self.mentioned.contains("c")
    }

    fn is_coordinate(&self, name: &str) -> bool {
        name == "z" || (self.scope.is_real_map && COORDINATES.contains(&name))
    }

    fn bind(&mut self, name: &str, node: Node, kind: Kind) {
        let binding = Binding { value: Value { node, kind }, is_primed: name.ends_with('\'') };
        self.scope.names.insert(name.to_owned(), binding);
    }

    /// Binds a leaf. In a real map it is a real number.
    fn bind_leaf(&mut self, name: &str, leaf: Definition, kind: Kind) {
        let node = self.scope.graph.node(leaf);
        self.bind(name, node, if self.scope.is_real_map { Kind::Real } else { kind });
    }

    /// Binds the names that are known throughout the text, wherever they are declared.
    fn declare(&mut self, statements: &'a [Statement]) -> Checked<()> {
        let [z, point, c, bailout] = [
            Definition::State(0),
            Definition::Point,
            if self.is_mandelbrot() { Definition::Point } else { Definition::Input(Input::C) },
            Definition::Input(Input::Bailout),
        ]
        .map(|leaf| self.scope.graph.node(leaf));
        self.bind("z", z, Kind::Number);
        self.bind("point", point, Kind::Number);
        self.bind("c", c, Kind::Number);
        self.bind("bailout", bailout, Kind::Real);
        if self.scope.is_real_map {
            for (name, part) in COORDINATES.into_iter().zip([Op::Re, Op::Im, Op::Imj, Op::Imk]) {
                let node = self.scope.graph.call(part, &[z]);
                self.bind(name, node, Kind::Real);
            }
        }

        for statement in statements {
            let name = statement.name.as_str();
            if statement.role == Role::Param {
                self.require_free(statement)?;
                let default = self.constant(&statement.value)?;
                self.add_parameter(name, Some(default), statement)?;
            } else if statement.role == Role::Next
                && !self.is_coordinate(name)
                && !self.variables.contains(&name)
            {
                self.require_free(statement)?;
                self.bind_leaf(name, Definition::State(self.variables.len()), Kind::Number);
                self.variables.push(name);
            }
        }
        for name in &self.options.given {
            let is_let = statements.iter().any(|statement| statement.name == *name);
            if self.mentioned.contains(name.as_str()) && !self.scope.names.contains_key(name) && !is_let {
                self.add_parameter(name, None, &statements[0])?;
            }
        }
        Ok(())
    }

    fn require_free(&self, Statement { name, span, .. }: &Statement) -> Checked<()> {
        if self.scope.names.contains_key(name) {
            let message = format!("the name `{name}` is already taken");
            return Err(FormulaError::new(message, span.clone()).with_help("choose another"));
        }
        Ok(())
    }

    fn constant(&mut self, expr: &Expr) -> Checked<Number> {
        let node = self.scope.number(expr)?.node;
        let number = self.scope.graph.as_constant(node);
        (number.filter(|number| number.require_within_limits("").is_ok())).ok_or_else(|| {
            FormulaError::new("a parameter's default must be a plain, finite number", expr.span.clone())
        })
    }

    fn add_parameter(&mut self, name: &str, default: Option<Number>, place: &Statement) -> Checked<()> {
        let index = self.parameters.len();
        if index == MAX_PARAMETERS {
            let message = format!("the formula has more than the limit of {MAX_PARAMETERS} parameters");
            return Err(FormulaError::new(message, place.span.clone()));
        }
        self.bind_leaf(name, Definition::Input(Input::Parameter(index)), Kind::RealIf(1 << index));
        self.parameters.push(Parameter {
            name: name.to_owned(),
            default,
            must_be_real: self.scope.is_real_map,
        });
        Ok(())
    }

    fn statement(&mut self, statement: &Statement) -> Checked<()> {
        self.scope.saw_prime = false;
        match statement.role {
            Role::Param => {}
            Role::Next => self.next(statement)?,
            Role::Start => self.start(statement)?,
            Role::Let => {
                self.require_free(statement)?;
                let value = self.scope.value(&statement.value)?;
                let binding = Binding { value, is_primed: self.scope.saw_prime };
                self.scope.names.insert(statement.name.clone(), binding);
            }
            Role::EscapeWhen | Role::InsideWhen => {
                let node = self.scope.condition(&statement.value)?;
                let rules =
                    if statement.role == Role::EscapeWhen { &mut self.escapes } else { &mut self.settles };
                rules.push(Rule { node, is_about_a_step: self.scope.saw_prime });
            }
        }
        Ok(())
    }

    fn next(&mut self, statement: &Statement) -> Checked<()> {
        let primed = format!("{}'", statement.name);
        if self.scope.names.contains_key(&primed) {
            let message = format!("`{primed}` is given twice");
            return Err(FormulaError::new(message, statement.span.clone())
                .with_help("to continue a line, end it with an operator or put the expression in brackets"));
        }
        let (node, kind) = if self.scope.is_real_map {
            (self.scope.real(&statement.value)?, Kind::Real)
        } else {
            (self.scope.number(&statement.value)?.node, Kind::Number)
        };
        self.bind(&primed, node, kind);
        Ok(())
    }

    fn start(&mut self, Statement { name, span, value, .. }: &Statement) -> Checked<()> {
        let refuse = |message: String| Err(FormulaError::new(message, span.clone()));
        if self.scope.is_real_map && self.is_coordinate(name) {
            return refuse(format!("the coordinate `{name}` of a real map has no start value of its own"));
        }
        let Some(variable) = self.variables.iter().position(|variable| variable == name) else {
            return refuse(format!("`{name}` is not a variable: there is no statement {name}' = …"));
        };
        if self.starts.iter().any(|&(started, _)| started == variable) {
            return refuse(format!("`{name}` has two start values"));
        }
        let node =
            if self.scope.is_real_map { self.scope.real(value)? } else { self.scope.number(value)?.node };
        if self.scope.saw_prime {
            return refuse("a start value cannot use a primed name".to_owned());
        }
        self.starts.push((variable, node));
        Ok(())
    }

    fn start_values(&mut self) -> Vec<Node> {
        let is_mandelbrot = self.is_mandelbrot();
        let is_julia = !is_mandelbrot && self.mentioned.contains("c");
        let graph = &mut self.scope.graph;
        let (point, zero) = (graph.node(Definition::Point), graph.constant(0.0));
        let z = match self.starts.iter().find(|&&(variable, _)| variable == 0) {
            Some(&(_, node)) if !is_julia => graph.with_state(node, &vec![point; self.variables.len()]),
            None if is_mandelbrot && !self.options.start_at_c => zero,
            _ => point,
        };
        let mut values = vec![if self.scope.is_real_map { zero } else { z }; self.variables.len()];
        values[0] = z;
        for &(variable, node) in self.starts.iter().filter(|&&(variable, _)| variable > 0) {
            values[variable] = graph.with_state(node, &values);
        }
        values
    }

    fn next_values(&mut self) -> Vec<Node> {
        let names = &self.scope.names;
        let next = |name: &str| names.get(&format!("{name}'")).unwrap_or(&names[name]).value.node;
        let mut values: Vec<_> = self.variables.iter().map(|name| next(name)).collect();
        if self.scope.is_real_map {
            let mut parts = COORDINATES.map(next);
            if self.options.algebra == Algebra::Complex {
                parts[2..].fill(self.scope.graph.constant(0.0));
            }
            values[0] = self.scope.graph.call(Op::Compose, &parts);
        }
        values
    }

    /// The stage in which the variables have `values`.
    fn stage(&mut self, values: Vec<Node>, is_start: bool) -> Stage {
        let graph = &mut self.scope.graph;
        let mut any_of = |rules: &[Rule]| {
            let applying = rules.iter().filter(|rule| !(is_start && rule.is_about_a_step));
            applying.fold(None, |any, rule| {
                let node =
                    if rule.is_about_a_step { rule.node } else { graph.with_state(rule.node, &values) };
                Some(any.map_or(node, |any| graph.call(Op::Or, &[any, node])))
            })
        };
        let (escapes, settles) = (any_of(&self.escapes), any_of(&self.settles));
        Stage { values, escapes, settles }
    }

    fn finish(mut self) -> CheckedFormula {
        let (mut start, mut next) = (self.start_values(), self.next_values());
        let mut gauge = 0;
        // A length or a displacement is one more variable, so no back end needs to know of them.
        if self.options.escape != Escape::Magnitude && self.escapes.is_empty() && self.settles.is_empty() {
            gauge = start.len();
            let graph = &mut self.scope.graph;
            next.push(if self.options.escape == Escape::Length {
                let [z, so_far] = [0, gauge].map(|variable| graph.node(Definition::State(variable)));
                let stride = graph.call(Op::Subtract, &[next[0], z]);
                let stride = graph.call(Op::Abs, &[stride]);
                graph.call(Op::Add, &[so_far, stride])
            } else {
                graph.call(Op::Subtract, &[next[0], start[0]])
            });
            start.push(graph.constant(0.0));
        }
        for (index, parameter) in self.parameters.iter_mut().enumerate() {
            parameter.must_be_real |= self.scope.must_be_real >> index & 1 == 1;
        }
        CheckedFormula {
            start: self.stage(start, true),
            step: self.stage(next, false),
            gauge,
            is_a_real_map: self.scope.is_real_map,
            uses_c: self.mentioned.contains("c"),
            uses_bailout: self.mentioned.contains("bailout")
                || self.escapes.is_empty() && self.settles.is_empty(),
            says_where_to_start: self.starts.iter().any(|&(variable, _)| variable == 0),
            has_a_stray_line: false,
            parameters: self.parameters,
            graph: self.scope.graph,
        }
    }
}

fn assigns(statements: &[Statement], name: &str) -> bool {
    statements.iter().any(|statement| statement.role == Role::Next && statement.name == name)
}

fn collect_names<'a>(expr: &'a Expr, names: &mut HashSet<&'a str>) {
    let mut visit = |expr| collect_names(expr, names);
    match &expr.shape {
        Shape::Name(name) => _ = names.insert(name),
        Shape::Literal(_) | Shape::Primed(_) => {}
        Shape::Negate(operand) | Shape::Not(operand) => visit(operand),
        Shape::Chain(first, rest) => {
            visit(first);
            rest.iter().for_each(|(_, operand)| visit(operand));
        }
        Shape::Call(_, operands) => operands.iter().for_each(visit),
        Shape::If(parts) => parts.iter().for_each(visit),
    }
}
