//! The lines of one function, which may have one loop.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::branches::Guard;
use super::op::Op;
use super::recorded::{Condition, Recorded};
use crate::algebra::{Dual, Quad, Real, Vector};

/// After this many trial rounds, all that a loop carries is taken to change.
const MOST_TRIALS: usize = 4;

/// What will run a tape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Target {
    Shader,
    F64,
    /// Products are fused with their sums.
    Lanes,
    /// So they are here, and the elementary functions are spelt out.
    F32Code,
}

pub(crate) struct Tape {
    pub(super) target: Target,
    pub(super) lines: RefCell<Vec<Line>>,
    known: RefCell<FxHashMap<(Op, [usize; 3]), usize>>,
    /// Each expression, with the lines that it reads.
    texts: RefCell<Vec<(String, Vec<usize>)>>,
    repetition: RefCell<Option<Loop>>,
}

/// A line goes as early as what it reads allows, which moves all that it can out of the loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Phase {
    Before,
    Within,
    After,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    pub(crate) op: Op,
    /// Unused places are 0.
    pub(crate) args: [usize; 3],
    pub(crate) phase: Phase,
}

#[derive(Clone)]
pub(crate) struct Loop {
    /// The line of the most rounds. A routine is told that when it runs.
    pub(crate) count: usize,
    /// The line of the condition without which it ends early.
    pub(crate) goes_on: Option<usize>,
    pub(crate) variables: Vec<Variable>,
}

#[derive(Clone, Copy)]
pub(crate) struct Variable {
    pub(crate) line: usize,
    #[cfg_attr(not(feature = "plugin"), expect(dead_code, reason = "only shaders have types"))]
    pub(crate) is_condition: bool,
    pub(crate) first: usize,
    pub(crate) next: usize,
}

/// What some results depend on.
pub(crate) struct Needed {
    /// The whole tape's.
    pub(crate) lines: Vec<Line>,
    /// In an order in which they can be worked out.
    pub(crate) numbers: Vec<usize>,
    /// For each line.
    pub(crate) guards: Vec<Guard>,
    pub(crate) repetition: Option<Loop>,
}

/// Is shown each value, and whether it is a condition, and may replace it.
pub(crate) type Visitor<'a, 't> = dyn FnMut(&mut Recorded<'t>, bool) + 'a;

/// What a loop hands on from one round to the next.
pub(crate) trait Carried<'t>: Clone {
    fn visit(&mut self, visitor: &mut Visitor<'_, 't>);

    /// One of its values, without which the loop ends early. A batch goes on while any of its points does.
    fn goes_on(&self) -> Option<Condition<'t>> {
        None
    }
}

/// Implements [`Carried`] for types, by the fields of each that change.
macro_rules! carried {
    ($t:lifetime; $($type:ty { $($field:tt),+ })+) => {$(
        impl<$t> $crate::tape::Carried<$t> for $type {
            fn visit(&mut self, visitor: &mut $crate::tape::Visitor<'_, $t>) {
                $($crate::tape::Carried::visit(&mut self.$field, visitor);)+
            }
        }
    )+};
}
pub(crate) use carried;

carried! { 't;
    Dual<Recorded<'t>> { value, slopes }
    Vector<Recorded<'t>> { 0 }
    Quad<Recorded<'t>> { 0 }
    Quad<Dual<Recorded<'t>>> { 0 }
}

impl<'t> Carried<'t> for Recorded<'t> {
    fn visit(&mut self, visitor: &mut Visitor<'_, 't>) {
        visitor(self, false);
    }
}

impl<'t> Carried<'t> for Condition<'t> {
    fn visit(&mut self, visitor: &mut Visitor<'_, 't>) {
        visitor(&mut self.0, true);
    }
}

impl<'t, C: Carried<'t>, const N: usize> Carried<'t> for [C; N] {
    fn visit(&mut self, visitor: &mut Visitor<'_, 't>) {
        self.iter_mut().for_each(|part| part.visit(visitor));
    }
}

impl<'t, C: Carried<'t>> Carried<'t> for Vec<C> {
    fn visit(&mut self, visitor: &mut Visitor<'_, 't>) {
        self.iter_mut().for_each(|part| part.visit(visitor));
    }
}

impl<'t, A: Carried<'t>, B: Carried<'t>> Carried<'t> for (A, B) {
    fn visit(&mut self, visitor: &mut Visitor<'_, 't>) {
        self.0.visit(visitor);
        self.1.visit(visitor);
    }

    fn goes_on(&self) -> Option<Condition<'t>> {
        self.0.goes_on()
    }
}

impl Tape {
    pub(crate) fn new(target: Target) -> Self {
        Self {
            target,
            lines: RefCell::default(),
            known: RefCell::default(),
            texts: RefCell::default(),
            repetition: RefCell::default(),
        }
    }

    pub(crate) fn constant(&self, value: f64) -> Recorded<'_> {
        // Adding zero turns −0 into +0.
        self.write(Op::Constant((value + 0.0).to_bits()), &[], Phase::Before)
    }

    pub(crate) fn argument(&self, row: usize) -> Recorded<'_> {
        self.write(Op::Argument(row), &[], Phase::Before)
    }

    /// Equal lines are written once.
    pub(super) fn write(&self, op: Op, reads: &[Recorded<'_>], earliest: Phase) -> Recorded<'_> {
        let (mut args, lines) = ([0; 3], &mut *self.lines.borrow_mut());
        args.iter_mut().zip(reads).for_each(|(arg, read)| *arg = read.line);
        let line = *self.known.borrow_mut().entry((op, args)).or_insert_with(|| {
            let phase = reads.iter().map(|read| lines[read.line].phase).fold(earliest, Phase::max);
            lines.push(Line { op, args, phase });
            lines.len() - 1
        });
        Recorded { tape: self, line }
    }

    /// Runs `round` at most `count` times, numbered from 0.
    ///
    /// Trial rounds find the values that never change, such as parts that stay 0, so that they simplify too.
    pub(crate) fn repeat<'t, S: Carried<'t>>(
        &'t self,
        count: Recorded<'t>,
        state: &mut S,
        round: impl Fn(&mut S, Recorded<'t>),
    ) {
        let values = |state: &mut (S, Recorded<'t>)| {
            let mut values = Vec::new();
            state.visit(&mut |value, is_condition| values.push((value.line, is_condition)));
            values
        };
        let start = (state.clone(), count.zero());
        let firsts = values(&mut start.clone());
        let mut changes = vec![false; firsts.len()];
        for trial in 1.. {
            let (mut current, mut index) = (start.clone(), 0);
            current.visit(&mut |value, _| {
                if changes[index] {
                    *value = self.write(Op::Variable(index), &[], Phase::Within);
                }
                index += 1;
            });
            let (mut after, olds) = (current.clone(), values(&mut current));
            round(&mut after.0, after.1);
            after.1 = after.1 + count.one();
            let (nexts, assumed) = (values(&mut after), changes.clone());
            changes.iter_mut().zip(olds.iter().zip(&nexts)).for_each(|(it, (old, next))| *it |= old != next);
            if changes != assumed {
                changes.iter_mut().for_each(|it| *it |= trial >= MOST_TRIALS);
                continue;
            }
            let variables = (0..firsts.len()).filter(|&n| changes[n]).map(|n| {
                let (first, is_condition) = firsts[n];
                Variable { line: olds[n].0, is_condition, first, next: nexts[n].0 }
            });
            let goes_on = current.goes_on().map(|condition| condition.0.line);
            self.repetition.replace(Some(Loop {
                count: count.line,
                goes_on,
                variables: variables.collect(),
            }));
            *state = current.0;
            return state.visit(&mut |value, _| {
                if matches!(value.definition().op, Op::Variable(_)) {
                    *value = self.write(Op::Copy, &[*value], Phase::After);
                }
            });
        }
    }

    pub(crate) fn needed_by(&self, results: &[Recorded<'_>]) -> Needed {
        let (lines, mut repetition) = (self.lines.borrow().clone(), self.repetition.borrow().clone());
        let variables = repetition.iter().flat_map(|repetition| &repetition.variables);
        let variables: FxHashMap<_, _> = variables.map(|variable| (variable.line, *variable)).collect();
        let mut pending: Vec<_> = results.iter().map(|result| result.line).collect();
        let (mut is_needed, mut repeats) = (vec![false; lines.len()], false);
        while let Some(number) = pending.pop() {
            if std::mem::replace(&mut is_needed[number], true) {
                continue;
            }
            match (lines[number].op, &repetition) {
                (Op::Variable(_), Some(Loop { count, goes_on, .. })) => {
                    pending.extend([variables[&number].first, variables[&number].next, *count]);
                    pending.extend(goes_on);
                    repeats = true;
                }
                _ => pending.extend(self.reads(lines[number])),
            }
        }
        repetition = repetition.filter(|_| repeats);
        repetition.iter_mut().for_each(|it| it.variables.retain(|variable| is_needed[variable.line]));
        let numbers = (0..lines.len()).filter(|&number| is_needed[number]).collect();
        let mut needed = Needed { numbers, guards: vec![Guard::new(); lines.len()], lines, repetition };
        needed.find_branches(self);
        needed
    }

    pub(super) fn reads(&self, line: Line) -> Vec<usize> {
        match line.op {
            Op::Text(text) => self.texts.borrow()[text].1.clone(),
            op => line.args[..op.arity()].to_vec(),
        }
    }

    /// Whether it comes from outside, and is not the same for every point.
    pub(super) fn is_an_argument(&self, line: Line) -> bool {
        match line.op {
            Op::Text(text) => self.reads(line).is_empty() && !self.text(text).starts_with(UNIFORM),
            op => matches!(op, Op::Argument(_)),
        }
    }
}

/// How a shader's names for the numbers of its field begin.
const UNIFORM: &str = "field.";

impl Tape {
    /// An expression of a shader's own, which names the lines that it `reads`.
    pub(crate) fn line(&self, expression: String, reads: &[Recorded<'_>]) -> Recorded<'_> {
        let texts = &mut *self.texts.borrow_mut();
        let index = texts.iter().position(|(text, _)| *text == expression).unwrap_or_else(|| {
            texts.push((expression, reads.iter().map(|read| read.line).collect()));
            texts.len() - 1
        });
        let phase = reads.iter().map(|read| read.definition().phase).fold(Phase::Before, Phase::max);
        self.write(Op::Text(index), &[], phase)
    }

    pub(crate) fn text(&self, index: usize) -> String {
        self.texts.borrow()[index].0.clone()
    }
}
