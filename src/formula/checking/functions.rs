//! A formula's own functions, which are written out wherever they are called.

use super::expression::{Kind, Scope, Value};
use super::graph::Definition;
use crate::FormulaError;
use crate::formula::code::op::Op;
use crate::formula::text::syntax::{Role, Span, Statement};
use crate::support::limits::{MAX_EXPANDED_TERMS, MAX_FORMULA_NESTING};

/// A level of nesting in the text is at most eight of an expression's tree.
const MOST_DEPTH: usize = 8 * MAX_FORMULA_NESTING;

pub(super) struct Functions<'a> {
    /// Each with whether it has been called.
    all: Vec<(&'a Statement, bool)>,
    /// The calls that are being written out, with their arguments. The last is the innermost.
    calls: Vec<(&'a Statement, Vec<Value>)>,
    /// The place of the outermost.
    place: Span,
    terms: usize,
    /// Of the expression that is being checked.
    pub(super) depth: usize,
}

impl<'a> Functions<'a> {
    pub(super) fn of(statements: &'a [Statement]) -> Self {
        let all = statements.iter().filter(|it| it.role == Role::Function).map(|it| (it, false)).collect();
        Self { all, calls: Vec::new(), place: 0..0, terms: 0, depth: 0 }
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        let arguments = self.calls.last().into_iter().flat_map(|(function, _)| &function.arguments);
        self.all.iter().map(|(function, _)| &function.name).chain(arguments).map(String::as_str)
    }

    /// A function sees its own arguments, and not those of its caller.
    pub(super) fn argument(&self, name: &str) -> Option<Value> {
        let (function, values) = self.calls.last()?;
        function.arguments.iter().position(|own| own == name).map(|index| values[index])
    }

    /// Counts one more term, and refuses it if calls have made too many.
    pub(super) fn count_a_term(&mut self) -> Result<(), FormulaError> {
        self.terms += usize::from(!self.calls.is_empty());
        let message = match () {
            () if self.terms > MAX_EXPANDED_TERMS => {
                format!("the formula's functions expand past the limit of {MAX_EXPANDED_TERMS} terms")
            }
            () if self.depth > MOST_DEPTH && !self.calls.is_empty() => {
                format!("the formula's functions nest deeper than the limit of {MOST_DEPTH} terms")
            }
            () => return Ok(()),
        };
        Err(FormulaError::new(message, self.place.clone()))
    }
}

impl Scope<'_> {
    /// Of the function with this `index` among the formula's own.
    pub(super) fn own_call(
        &mut self,
        index: usize,
        arguments: Vec<Value>,
        place: &Span,
    ) -> Result<Value, FormulaError> {
        let Functions { all, calls, .. } = &mut self.functions;
        let function = all[index].0;
        if calls.iter().any(|(caller, _)| caller.name == function.name) {
            return Err(FormulaError::new(
                format!("the function `{}` calls itself", function.name),
                place.clone(),
            )
            .with_help("recursion is not allowed; the formula as a whole is what repeats"));
        }
        all[index].1 = true;
        calls.push((function, arguments));
        if calls.len() == 1 {
            self.functions.place = place.clone();
        }
        let value = self.value(&function.value);
        self.functions.calls.pop();
        value
    }

    /// Calls each of them with real numbers, which suit every use.
    pub(super) fn check_unused_functions(&mut self) -> Result<(), FormulaError> {
        while let Some(index) = self.functions.all.iter().position(|&(_, is_called)| !is_called) {
            let (function, z) = (self.functions.all[index].0, self.graph.node(Definition::State(0)));
            let real = Value { node: self.graph.call(Op::Re, &[z]), kind: Kind::Real };
            self.own_call(index, vec![real; function.arguments.len()], &function.span)?;
        }
        Ok(())
    }
}
