//! Statements to a [`CheckedFormula`]: its variables, parameters, start values and rules.

use std::collections::{BTreeMap, HashSet};

use super::checked::{CheckedFormula, Options, Parameter, Roots, Stage};
use super::expression::{Binding, DERIVATIVE, Kind, Scope, Value};
use super::functions::Functions;
use super::graph::{Definition, Graph, Input, Node};
use crate::FormulaError;
use crate::algebra::Number;
use crate::formula::code::op::Op;
use crate::formula::text::lexer::starts_with_a_sign;
use crate::formula::text::parser::parse;
use crate::formula::text::syntax::{Expr, Role, Statement};
use crate::formula::{Escape, Form};
use crate::support::limits::MAX_PARAMETERS;

type Checked<T> = Result<T, FormulaError>;

const STEP: &str = "step";
const COORDINATES: [&str; 4] = ["x", "y", "z", "w"];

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
        lowering.check_unused_functions()?;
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
    scope: Scope<'a>,
    mentioned: HashSet<&'a str>,
    /// `z`, then the formula's other variables.
    variables: Vec<&'a str>,
    parameters: Vec<Parameter>,
    starts: Vec<(usize, Node)>,
    escapes: Vec<Rule>,
    settles: Vec<Rule>,
    distance: Option<Node>,
    bailout: Option<Node>,
}

impl<'a> Lowering<'a> {
    fn new(statements: &'a [Statement], options: &'a Options) -> Self {
        let mut mentioned = HashSet::new();
        for statement in statements {
            statement.value.visit_names(&mut |name| {
                mentioned.extend((!statement.arguments.iter().any(|own| own == name)).then_some(name));
            });
        }
        Self {
            options,
            scope: Scope {
                graph: Graph::new(options.algebra),
                names: BTreeMap::new(),
                is_real_map: assigns(statements, "x"),
                must_be_real: 0,
                saw_prime: false,
                functions: Functions::of(statements),
            },
            mentioned,
            variables: vec!["z"],
            parameters: Vec::new(),
            starts: Vec::new(),
            escapes: Vec::new(),
            settles: Vec::new(),
            distance: None,
            bailout: None,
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
        let is_unclaimed = |this: &Self, name: &str| {
            this.mentioned.contains(name)
                && !this.scope.names.contains_key(name)
                && !statements.iter().any(|statement| statement.name == name)
        };
        for name in &self.options.given {
            if is_unclaimed(self, name) {
                self.add_parameter(name, None, &statements[0])?;
            }
        }
        if is_unclaimed(self, STEP) {
            self.count_steps();
        }
        Ok(())
    }

    /// The count is one more variable, so no back end needs to know of it.
    fn count_steps(&mut self) {
        let graph = &mut self.scope.graph;
        let (count, one) = (graph.node(Definition::State(self.variables.len())), graph.constant(1.0));
        let next = graph.call(Op::RealAdd, &[count, one]);
        self.starts.push((self.variables.len(), graph.constant(0.0)));
        self.variables.push(STEP);
        self.bind(STEP, count, Kind::Real);
        self.bind("step'", next, Kind::Real);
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
            Role::Function => self.require_free(statement)?,
            Role::Distance => self.own_distance(statement)?,
            Role::Bailout => self.own_bailout(statement)?,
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

    /// Does `work` with `derivative` known, unless the formula has a name like that of its own.
    fn at_the_end<R>(&mut self, work: impl FnOnce(&mut Scope<'a>) -> R) -> R {
        let is_built_in = !self.scope.names.contains_key(DERIVATIVE);
        if is_built_in {
            let node = self.scope.graph.node(Definition::Derivative);
            self.bind(DERIVATIVE, node, Kind::Real);
        }
        let result = work(&mut self.scope);
        self.scope.names.retain(|name, _| !is_built_in || name != DERIVATIVE);
        result
    }

    fn check_unused_functions(&mut self) -> Checked<()> {
        self.at_the_end(Scope::check_unused_functions)
    }

    fn own_distance(&mut self, Statement { span, value, .. }: &Statement) -> Checked<()> {
        let node = self.at_the_end(|scope| scope.real(value))?;
        let graph = &mut self.scope.graph;
        let last: Vec<_> = (0..self.variables.len()).map(|it| graph.node(Definition::Last(it))).collect();
        let fault = match self.distance.replace(graph.with_state(node, &last)) {
            Some(_) => "the distance is given twice",
            None if self.scope.saw_prime => {
                "the distance is of an orbit's last point, so it has no primed names"
            }
            None => return Ok(()),
        };
        Err(FormulaError::new(fault, span.clone()))
    }

    fn own_bailout(&mut self, Statement { span, value, .. }: &Statement) -> Checked<()> {
        let node = self.scope.real(value)?;
        match self.bailout.replace(node) {
            Some(_) => Err(FormulaError::new("the bailout is given twice", span.clone())),
            None if self.scope.graph.is_uniform(node) => Ok(()),
            None => {
                Err(FormulaError::new("the bailout must be the same for every point", value.span.clone())
                    .with_help("write a rule of your own with `escape when …`"))
            }
        }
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
            values[0] = self.scope.graph.call(Op::Compose, &COORDINATES.map(next));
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
            roots: Roots {
                start: self.stage(start, true),
                step: self.stage(next, false),
                gauge,
                distance: self.distance,
            },
            bailout: self.bailout,
            is_a_real_map: self.scope.is_real_map,
            uses_c: self.mentioned.contains("c"),
            uses_bailout: self.mentioned.contains("bailout")
                || self.escapes.is_empty() && self.settles.is_empty() && self.bailout.is_none(),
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
