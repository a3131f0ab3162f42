//! The statements of one shader function, which may have one loop.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt::Write;

use super::recorder::{Condition, Recorded, Term};
use crate::algebra::{Dual, Vector};

#[derive(Default)]
pub(super) struct Tape {
    lines: RefCell<Vec<Line>>,
    by_expression: RefCell<HashMap<String, usize>>,
    /// The loop's condition, and its variables.
    repetition: RefCell<Option<(String, Vec<Variable>)>>,
}

/// A line goes as early as what it reads allows, which moves all that it can out of the loop.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    Before,
    Within,
    After,
}

struct Line {
    expression: String,
    reads: Vec<usize>,
    phase: Phase,
}

struct Variable {
    /// The line that reads it in the loop.
    line: usize,
    kind: &'static str,
    first: Term,
    next: Term,
}

/// Is shown each value, with the name of its type, and may replace it.
pub(super) type Visitor<'a, 't> = dyn FnMut(&mut Recorded<'t>, &'static str) + 'a;

/// What a loop hands on from one round to the next.
pub(super) trait Carried<'t> {
    fn visit(&mut self, visitor: &mut Visitor<'_, 't>);

    /// One of its values, without which the loop ends early.
    fn goes_on(&self) -> Option<Condition<'t>> {
        None
    }
}

/// Implements [`Carried`] for types, by the fields of each that change.
macro_rules! carried {
    ($t:lifetime; $($type:ty { $($field:tt),+ })+) => {$(
        impl<$t> $crate::wgsl::tape::Carried<$t> for $type {
            fn visit(&mut self, visitor: &mut $crate::wgsl::tape::Visitor<'_, $t>) {
                $(self.$field.visit(visitor);)+
            }
        }
    )+};
}
pub(super) use carried;

carried! { 't; Dual<Recorded<'t>> { value, slope } }

impl<'t> Carried<'t> for Recorded<'t> {
    fn visit(&mut self, visitor: &mut Visitor<'_, 't>) {
        visitor(self, "f32");
    }
}

impl<'t> Carried<'t> for Condition<'t> {
    fn visit(&mut self, visitor: &mut Visitor<'_, 't>) {
        visitor(&mut self.0, "bool");
    }
}

impl<'t> Carried<'t> for Vector<Recorded<'t>> {
    fn visit(&mut self, visitor: &mut Visitor<'_, 't>) {
        self.0.iter_mut().for_each(|part| part.visit(visitor));
    }
}

/// A function that returns what `record` does. It holds only the statements that are needed for that.
pub(super) fn function(signature: &str, record: impl FnOnce(&Tape) -> Recorded<'_>) -> String {
    let tape = Tape::default();
    let result = record(&tape);
    format!("fn {signature} {{\n{}    return {result};\n}}\n\n", tape.statements(result))
}

impl Tape {
    /// An expression that is not the tape's own, such as an argument or a uniform.
    pub(super) fn input(&self, expression: impl Into<String>) -> Recorded<'_> {
        self.line(expression.into(), &[])
    }

    /// Of another function, or of a constructor.
    pub(super) fn call(&self, name: &str, arguments: &[Recorded<'_>]) -> Recorded<'_> {
        let list: Vec<_> = arguments.iter().map(Recorded::to_string).collect();
        self.line(format!("{name}({})", list.join(", ")), arguments)
    }

    pub(super) fn vec3(&self, vector: Vector<Recorded<'_>>) -> Recorded<'_> {
        self.call("vec3f", &vector.0)
    }

    pub(super) fn line(&self, expression: String, reads: &[Recorded<'_>]) -> Recorded<'_> {
        self.line_from(Phase::Before, expression, reads)
    }

    /// Runs `round` at most `count` times, numbered from 0.
    pub(super) fn repeat<'t, S: Carried<'t>>(
        &'t self,
        count: Recorded<'t>,
        state: &mut S,

        round: impl FnOnce(&mut S, Recorded<'t>),
    ) {
        let mut variables = Vec::new();
        state.visit(&mut |value, kind| {
            let (line, first) = (self.lines.borrow().len(), value.term);
            *value = self.line_from(Phase::Within, format!("v{line}"), &[*value]);
            variables.push(Variable { line, kind, first, next: first });
        });
        let (mut condition, mut needs) = (format!("(n < {count})"), vec![count]);
        if let Some(Condition(variable)) = state.goes_on() {
            variable.line().into_iter().for_each(|line| _ = write!(condition, " & v{line}"));
            needs.push(variable);
        }
        round(state, self.line_from(Phase::Within, "n".to_owned(), &[]));
        let mut in_order = variables.iter_mut();
        state.visit(&mut |value, _| {
            let Some(Variable { line, next, .. }) = in_order.next() else { return };
            *next = value.term;
            self.lines.borrow_mut()[*line].reads.extend(value.line());
            let reads = [&needs[..], &[Recorded { tape: self, term: Term::Line(*line) }]].concat();
            *value = self.line_from(Phase::After, format!("(v{line})"), &reads);
        });
        self.repetition.replace(Some((condition, variables)));
    }

    #[inline(never)]
    fn line_from(&self, earliest: Phase, expression: String, reads: &[Recorded<'_>]) -> Recorded<'_> {
        let lines = &mut *self.lines.borrow_mut();
        let line = *self.by_expression.borrow_mut().entry(expression).or_insert_with_key(|expression| {
            let reads: Vec<_> = reads.iter().filter_map(|read| read.line()).collect();
            let phase = reads.iter().map(|&read| lines[read].phase).fold(earliest, Phase::max);
            lines.push(Line { expression: expression.clone(), reads, phase });
            lines.len() - 1
        });
        Recorded { tape: self, term: Term::Line(line) }
    }

    fn statements(&self, result: Recorded<'_>) -> String {
        let lines = self.lines.borrow();
        let (mut needed, mut pending) = (vec![false; lines.len()], Vec::from_iter(result.line()));
        while let Some(line) = pending.pop() {
            if !std::mem::replace(&mut needed[line], true) {
                pending.extend(&lines[line].reads);
            }
        }
        let mut phases = [const { String::new() }; 3];
        for (number, line) in lines.iter().enumerate().filter(|&(number, _)| needed[number]) {
            _ = writeln!(phases[line.phase as usize], "    let t{number} = {};", line.expression);
        }
        let [mut before, mut within, after] = phases;
        let Some((condition, variables)) = self.repetition.take().filter(|_| !after.is_empty()) else {
            return before;
        };
        for Variable { line, kind, first, next } in
            variables.into_iter().filter(|variable| needed[variable.line])
        {
            let [first, next] = [first, next].map(|term| Recorded { tape: self, term });
            _ = writeln!(before, "    var v{line} = {kind}({first});");
            _ = writeln!(within, "    v{line} = {kind}({next});");
        }
        format!("{before}    for (var n = 0.0; {condition}; n += 1.0) {{\n{within}    }}\n{after}")
    }
}
