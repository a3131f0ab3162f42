//! A formula as two flat lists of instructions: one starts an orbit, and one takes a step.

use std::collections::BTreeSet;

use super::op::{Call, Instruction, Op, Output};
use super::stretch::{Motion, motions};
use crate::algebra::{Algebra, Number, Parts};
use crate::formula::checking::checked::Roots;
use crate::formula::checking::graph::{Definition, Graph, Input};

/// Instructions that leave the variables at the next point of the orbit.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Section {
    pub(crate) code: Vec<Instruction>,
    /// The register of the condition under which that point is outside.
    pub(crate) escapes: Option<usize>,
    /// The register of the condition under which it is inside for good.
    pub(crate) settles: Option<usize>,
}

impl Section {
    pub(crate) fn len(&self) -> usize {
        self.code.len()
    }

    /// The registers of comparisons and whole quotients, whose second part is a gap that closes where they change.
    pub(crate) fn comparisons(&self) -> impl Iterator<Item = usize> {
        let is_comparison = |instruction: &&Instruction| instruction.call.op.result() == Output::Stepped;
        self.code.iter().filter(is_comparison).map(|instruction| instruction.out)
    }

    /// How the condition in `register` is made.
    pub(crate) fn logic(&self, register: usize) -> Logic {
        match self
            .code
            .iter()
            .find(|instruction| instruction.out == register)
            .map(|it| (it.call.op, it.call.args))
        {
            Some((Op::Less | Op::AtMost, _)) => Logic::Comparison,
            Some((Op::And, [p, q, ..])) => Logic::And(p, q),
            Some((Op::Or, [p, q, ..])) => Logic::Or(p, q),
            Some((Op::Not, [p, ..])) => Logic::Not(p),
            _ => Logic::Given,
        }
    }
}

/// A condition, by the registers of its parts.
#[derive(Clone, Copy)]
pub(crate) enum Logic {
    Comparison,
    And(usize, usize),
    Or(usize, usize),
    Not(usize),
    /// It was worked out before this section.
    Given,
}

/// The registers are the point, then the variables, then one for each constant and result.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Program {
    pub(crate) algebra: Algebra,
    /// What each register holds before the first instruction.
    pub(crate) initial: Vec<Number>,
    /// The registers that hold inputs instead.
    pub(crate) inputs: Vec<(usize, Input)>,
    pub(crate) variables: usize,
    pub(crate) start: Section,
    pub(crate) step: Section,
    /// The register whose magnitude is held against the bailout.
    pub(crate) gauge: usize,
    pub(crate) distance: Option<OwnDistance>,
    /// The comparisons and quotients at which an orbit may jump as its point moves.
    pub(crate) branches: BTreeSet<usize>,
    /// Whether one number can say how much z moves with the point.
    pub(crate) stretches_evenly: bool,
}

/// Instructions that work out a formula's `distance` from the last point of an orbit.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct OwnDistance {
    pub(super) code: Vec<Instruction>,
    /// Registers. The first is `None` if nothing reads it.
    pub(crate) derivative: Option<usize>,
    pub(super) result: usize,
}

/// When a node is worked out: as seldom as what it reads allows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Time {
    Start,
    Step,
    End,
}

/// A program that is exactly z² + c with escape by magnitude.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SquareAdd {
    pub(crate) is_julia: bool,
    /// The register of c in Julia form, and of z₀ in Mandelbrot form.
    pub(crate) fixed: usize,
}

impl Program {
    pub(crate) const POINT: usize = 0;
    pub(crate) const Z: usize = 1;

    pub(crate) fn schedule(graph: &Graph, roots: &Roots) -> Self {
        let (Roots { start, step, gauge, distance }, motions) = (roots, motions(graph, roots));
        let mut program = Self {
            algebra: graph.algebra,
            initial: vec![Number::ZERO; Self::Z + start.values.len()],
            inputs: Vec::new(),
            variables: start.values.len(),
            start: Section::default(),
            step: Section::default(),
            gauge: Self::Z + gauge,
            distance: None,
            branches: BTreeSet::new(),
            stretches_evenly: motions[start.values[0]].max(motions[step.values[0]]) < Motion::Uneven,
        };
        let mut derivative = None;
        let (needed, mut ending, mut moving) = (graph.needed_by(roots.all()), Vec::new(), BTreeSet::new());
        let mut registers = vec![Self::POINT; needed.len()];
        let mut times = vec![Time::Start; needed.len()];
        for (node, &definition) in graph.definitions().iter().enumerate().filter(|&(node, _)| needed[node]) {
            registers[node] = match definition {
                Definition::Point => Self::POINT,
                Definition::State(variable) => {
                    times[node] = Time::Step;
                    Self::Z + variable
                }
                Definition::Last(variable) => {
                    times[node] = Time::End;
                    Self::Z + variable
                }
                Definition::Derivative => {
                    times[node] = Time::End;
                    *derivative.insert(program.new_register(Number::ZERO))
                }
                Definition::Constant(bits) => program.new_register(Number(bits.map(f64::from_bits))),
                Definition::Input(input) => {
                    program.inputs.push((program.initial.len(), input));
                    program.new_register(Number::ZERO)
                }
                Definition::Call(Call { op, args }) => {
                    times[node] = args.iter().fold(Time::Start, |time, &arg| time.max(times[arg]));
                    let (call, out) = (
                        Call { op, args: args.map(|arg| registers[arg]) },
                        program.new_register(Number::ZERO),
                    );
                    [&mut program.start.code, &mut program.step.code, &mut ending][times[node] as usize]
                        .push(Instruction { call, out });
                    moving.extend(args.iter().any(|&arg| motions[arg] > Motion::Still).then_some(out));
                    out
                }
            };
        }

        for (variable, &node) in start.values.iter().enumerate() {
            program.start.code.push(copy(registers[node], Self::Z + variable));
        }
        program.store_next_values(step.values.iter().map(|&node| registers[node]).collect());
        for (section, stage) in [(&mut program.start, start), (&mut program.step, step)] {
            section.escapes = stage.escapes.map(|node| registers[node]);
            section.settles = stage.settles.map(|node| registers[node]);
        }
        program.distance =
            distance.map(|node| OwnDistance { code: ending, derivative, result: registers[node] });
        program.branches = &program.choices() & &moving;
        program
    }

    fn new_register(&mut self, initial: Number) -> usize {
        self.initial.push(initial);
        self.initial.len() - 1
    }

    /// Ends the step by giving every variable its value from `sources`, as if all at once.
    fn store_next_values(&mut self, mut sources: Vec<usize>) {
        let variables = Self::Z..Self::Z + sources.len();
        // An old value must be set aside before it is overwritten.
        for source in sources.iter_mut().filter(|source| variables.contains(source)) {
            let aside = self.new_register(Number::ZERO);
            self.step.code.push(copy(*source, aside));
            *source = aside;
        }
        for (index, variable) in variables.clone().enumerate() {
            let source = sources[index];
            if !variables.contains(&source) && self.step.write_in_place(source, variable) {
                sources.iter_mut().filter(|other| **other == source).for_each(|other| *other = variable);
            }
        }
        let pending = sources.into_iter().zip(Self::Z..).filter(|(source, variable)| source != variable);
        self.step.code.extend(pending.map(|(source, variable)| copy(source, variable)));
    }

    /// The comparisons that make up the `conditions`, in either section.
    pub(crate) fn comparisons_in(&self, conditions: impl IntoIterator<Item = usize>) -> BTreeSet<usize> {
        let mut parts = BTreeSet::from_iter(conditions);
        for Instruction { call, out } in self.start.code.iter().chain(&self.step.code).rev() {
            if matches!(call.op, Op::And | Op::Or | Op::Not) && parts.contains(out) {
                parts.extend(call.args);
            }
        }
        self.start.comparisons().chain(self.step.comparisons()).filter(|it| parts.contains(it)).collect()
    }

    /// The comparisons that choose between values, and the whole quotients.
    fn choices(&self) -> BTreeSet<usize> {
        self.comparisons_in(self.start.code.iter().chain(&self.step.code).filter_map(|it| match it.call.op {
            Op::Select => Some(it.call.args[0]),
            Op::Quotient => Some(it.out),
            _ => None,
        }))
    }

    /// Whether steps differ by a condition that is the same for every point.
    pub(crate) fn is_a_hybrid(&self) -> bool {
        let (choices, mut code) = (self.choices(), self.step.code.iter());
        code.any(|it| {
            it.call.op != Op::Quotient && choices.contains(&it.out) && !self.branches.contains(&it.out)
        })
    }

    /// Whether a step has any of the functions of geometry.
    pub(crate) fn has_folds(&self) -> bool {
        use Op::*;
        self.step
            .code
            .iter()
            .any(|it| matches!(it.call.op, Sort(_) | BoxFold(_) | SphereFold(_) | Reflect | Bulb(_)))
    }

    pub(crate) fn folds_four_parts(&self) -> bool {
        self.step.code.iter().any(|it| match it.call.op {
            Op::Sort(parts) | Op::BoxFold(parts) | Op::SphereFold(parts) => parts == Parts::Four,
            Op::Bulb(bulb) => bulb.parts == Parts::Four,
            Op::Reflect => self.initial[it.call.args[1]].0[3] != 0.0,
            _ => false,
        })
    }

    pub(crate) fn has_own_rule(&self) -> bool {
        self.step.escapes.or(self.step.settles).is_some()
    }

    /// Whether z₀ is the point and is itself tested, so that the set lies within the bailout.
    pub(crate) fn holds_the_point_against_the_bailout(&self) -> bool {
        self.start.code.contains(&copy(Self::POINT, self.gauge))
    }

    /// Matches the instructions, not the text, so every spelling of z² + c is found.
    pub(crate) fn as_square_add(&self) -> Option<SquareAdd> {
        let ([start], [step]) = (&self.start.code[..], &self.step.code[..]) else {
            return None;
        };
        if self.has_own_rule()
            || self.distance.is_some()
            || step.call.op != Op::SquareAdd
            || step.call.args[0] != Self::Z
        {
            return None;
        }
        match (start.call.args[0], step.call.args[1]) {
            (Self::POINT, c) if c > Self::Z => Some(SquareAdd { is_julia: true, fixed: c }),
            (start, Self::POINT) if start > Self::Z => Some(SquareAdd { is_julia: false, fixed: start }),
            _ => None,
        }
    }
}

impl Section {
    /// Makes the instruction that writes `result` write `variable` instead, which saves a copy.
    /// It cannot if a later instruction still reads the variable's old value.
    fn write_in_place(&mut self, result: usize, variable: usize) -> bool {
        let Some(at) = self.code.iter().position(|instruction| instruction.out == result) else {
            return false;
        };
        let is_still_read = self.code[at + 1..].iter().any(|later| later.call.args.contains(&variable));
        if is_still_read || self.code[at].call.op.result() != Output::Number {
            return false;
        }
        self.code[at].out = variable;
        let reads = self.code[at + 1..].iter_mut().flat_map(|later| &mut later.call.args);
        reads.filter(|arg| **arg == result).for_each(|arg| *arg = variable);
        true
    }
}

fn copy(from: usize, out: usize) -> Instruction {
    Instruction { call: Call::new(Op::Copy, &[from]), out }
}
