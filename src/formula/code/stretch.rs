//! One number in place of the Jacobian.
//!
//! Folds, turns, inversions and powers stretch space about equally in all directions. Where a formula has only
//! those, the stretch of each result follows from that of its arguments.

use super::op::{Call, Op, Output, is_true};
use crate::algebra::{Algebra, Quad, Real};
use crate::formula::checking::checked::Roots;
use crate::formula::checking::graph::{Definition, Graph};

/// How a value follows a small move of the point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Motion {
    /// It stays as it is, or jumps.
    Still,
    /// It is stretched from the point.
    WithThePoint,
    /// It is stretched from z.
    WithZ,
    /// One number cannot say.
    Uneven,
}

/// That of each node.
pub(super) fn motions(graph: &Graph, roots: &Roots) -> Vec<Motion> {
    let mut variables = vec![Motion::Still; roots.start.values.len()];
    variables[0] = Motion::WithZ;
    loop {
        let mut motions: Vec<Motion> = Vec::new();
        for definition in graph.definitions() {
            motions.push(match *definition {
                Definition::Constant(_) | Definition::Input(_) => Motion::Still,
                Definition::Point => Motion::WithThePoint,
                Definition::State(variable) => variables[variable],
                Definition::Last(_) | Definition::Derivative => Motion::Uneven,
                Definition::Call(call) => call.motion(graph.algebra, &motions),
            });
        }
        let moves =
            |n: usize| motions[roots.start.values[n]].max(motions[roots.step.values[n]]) > Motion::Still;
        let found: Vec<_> =
            (0..variables.len()).filter(|&n| variables[n] == Motion::Still && moves(n)).collect();
        if found.is_empty() {
            return motions;
        }
        found.into_iter().for_each(|variable| variables[variable] = Motion::Uneven);
    }
}

impl Call {
    fn is_stepped(self) -> bool {
        self.op.result() == Output::Stepped || matches!(self.op, Op::And | Op::Or | Op::Not)
    }

    /// A sum of two values that follow z is uneven: its stretch could be far less than the sum of theirs.
    fn motion(self, algebra: Algebra, motions: &[Motion]) -> Motion {
        use Motion::*;
        let all @ [p, q, r, _] = self.args.map(|arg| motions[arg]);
        let (most, others_are_still) =
            (all.into_iter().fold(p, Ord::max), all[1..self.op.arity()].iter().all(|&it| it == Still));
        let keeps_lengths = algebra != Algebra::Bicomplex;
        let is_even = match self.op {
            _ if self.is_stepped() => return Still,
            Op::Select => return q.max(r),
            Op::Copy | Op::Negate | Op::Conj | Op::Fabs | Op::Sort(_) | Op::WholePower(_) => true,
            Op::Add | Op::Subtract => p.min(q) <= WithThePoint,
            Op::SquareAdd => keeps_lengths && q <= WithThePoint,
            Op::Multiply => keeps_lengths && p.min(q) == Still,
            Op::Scale | Op::BoxFold(_) | Op::SphereFold(_) | Op::Reflect | Op::Rotate(_) | Op::Bulb(_) => {
                others_are_still
            }
            Op::Re | Op::Im | Op::Imj | Op::Imk | Op::Compose => most == WithThePoint,
            Op::PartProduct => most == WithThePoint && p.min(q) == Still,
            _ => false,
        };
        if is_even || most == Still { most } else { Uneven }
    }

    /// It means nothing where the [`motion`](Self::motion) is uneven.
    pub(super) fn stretch<T: Real>(self, registers: &[Quad<T>], stretches: &[T]) -> T {
        let ([p, q, r, s], [of_p, of_q, of_r, of_s]) =
            (self.args.map(|arg| registers[arg]), self.args.map(|arg| stretches[arg]));
        let largest_part =
            |it: Quad<T>| it.0.into_iter().fold(of_p.zero(), |most, part| most.greater(part.abs()));
        match self.op {
            _ if self.is_stepped() => of_p.zero(),
            Op::Select => T::select(is_true(p), of_q, of_r),
            Op::Add | Op::Subtract => of_p + of_q,
            Op::SquareAdd => p.abs().times(2.0) * of_p + of_q,
            Op::WholePower(exponent) => {
                let even = p.norm_squared().whole_power((exponent - 1) / 2).times(exponent.into());
                of_p * if exponent % 2 == 0 { even * p.abs() } else { even }
            }
            Op::Multiply => q.abs() * of_p + p.abs() * of_q,
            Op::PartProduct => largest_part(q) * of_p + largest_part(p) * of_q,
            Op::Scale => q.re().abs() * of_p,
            Op::SphereFold(parts) => p.sphere_fold_gain(parts, [q.re(), r.re()], s.re()).abs() * of_p,
            Op::Bulb(bulb) => bulb.stretch(p, q.re()) * of_p,
            Op::Compose => of_p.greater(of_q).greater(of_r).greater(of_s),
            _ => of_p,
        }
    }
}
