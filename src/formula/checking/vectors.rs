//! The functions that take a number as a point of space, or part by part.

use super::expression::{Kind, Scope, Value};
use super::graph::Node;
use crate::FormulaError;
use crate::algebra::{Bulb, Number};
use crate::formula::builtin::VectorFunction;
use crate::formula::code::op::Op;
use crate::formula::text::syntax::{Expr, Operator};

impl Scope<'_> {
    pub(super) fn vector_call(
        &mut self,
        function: VectorFunction,
        arguments: &[Expr],
    ) -> Result<Value, FormulaError> {
        use VectorFunction::*;
        // The arguments after these must be real.
        let numbers = match function {
            Compose | Atan2 => 0,
            SphereFold(_) | Rotate(_) | Power(_) => 1,
            Reflect => 2,
            Floor | Mod | Clamp | Mix | Scale | Sort(_) | BoxFold(_) => arguments.len(),
        };
        let check = |(index, argument)| match index < numbers {
            true => self.number(argument),
            false => self.real(argument).map(|node| Value { node, kind: Kind::Real }),
        };
        let values = arguments.iter().enumerate().map(check).collect::<Result<Vec<_>, _>>()?;
        let [zero, one] = [0.0, 1.0].map(|number| self.graph.constant(number));
        let [p, q, r, s] = [0, 1, 2, 3].map(|n| values.get(n).map_or(zero, |value| value.node));
        let kind = values.iter().fold(Kind::Real, |kind, value| kind.with(value.kind));
        Ok(match function {
            Compose => self.call(Op::Compose, &[p, q, r, s], Kind::Number),
            Atan2 => self.call(Op::Angle, &[p, q], Kind::Real),
            Floor => {
                let ones = self.graph.constant(Number([1.0; 4]));
                self.quotients(p, ones, kind)
            }
            Mod => {
                let divisor = self.spread(1, &values);
                let counts = self.quotients(p, divisor, kind).node;
                let whole = self.call(Op::PartProduct, &[divisor, counts], kind);
                self.arithmetic(Operator::Subtract, values[0], whole)
            }
            Clamp => {
                let [low, high] = [1, 2].map(|index| self.spread(index, &values));
                let raised = self.graph.call(Op::Max, &[p, low]);
                self.call(Op::Min, &[raised, high], kind)
            }
            Mix => {
                let way = self.arithmetic(Operator::Subtract, values[1], values[0]);
                let part = self.product(way, values[2]);
                self.arithmetic(Operator::Add, values[0], part)
            }
            Scale => self.product(values[0], values[1]),
            Sort(parts) => self.call(Op::Sort(parts), &[p], Kind::Number),
            BoxFold(parts) => {
                let limit = self.spread(1, &values);
                self.call(Op::BoxFold(parts), &[p, limit], kind)
            }
            SphereFold(parts) => self.call(Op::SphereFold(parts), &[p, q, r, one], kind),
            Reflect => self.call(Op::Reflect, &[p, q, r], kind),
            Rotate(plane) => self.call(Op::Rotate(plane), &[p, q], Kind::Number),
            Power(parts) => {
                let bulb = Bulb { parts, whole: None, is_tilted: r != zero };
                self.call(Op::Bulb(bulb), &[p, q, r], Kind::Number)
            }
        })
    }

    /// One of `values`. If it is a real number and meets a vector, it counts for every part.
    fn spread(&mut self, index: usize, values: &[Value]) -> Node {
        if values[index].kind == Kind::Number || values.iter().all(|value| value.kind == Kind::Real) {
            return values[index].node;
        }
        // Whether a parameter is a vector is known only when it is given a value.
        let meets_a_vector = values.iter().any(|value| value.kind == Kind::Number);
        let mut met = self.graph.constant(Number::new(0.0, meets_a_vector.into(), 0.0, 0.0));
        for value in values.iter().filter(|value| !meets_a_vector && value.kind != Kind::Real) {
            let sizes = self.graph.call(Op::Fabs, &[value.node]);
            met = self.graph.call(Op::Max, &[met, sizes]);
        }
        self.graph.call(Op::Spread, &[values[index].node, met])
    }

    fn product(&mut self, p: Value, q: Value) -> Value {
        if p.kind == Kind::Real || q.kind == Kind::Real {
            return self.arithmetic(Operator::Multiply, p, q);
        }
        let factors = [0, 1].map(|index| self.spread(index, &[p, q]));
        self.call(Op::PartProduct, &factors, p.kind.with(q.kind))
    }

    fn quotients(&mut self, dividend: Node, divisor: Node, kind: Kind) -> Value {
        let quotient = |part| {
            let parts = [dividend, divisor].map(|node| self.graph.call(part, &[node]));
            self.graph.call(Op::Quotient, &parts)
        };
        let parts = [Op::Re, Op::Im, Op::Imj, Op::Imk].map(quotient);
        match kind {
            Kind::Real => self.call(Op::Re, &parts[..1], kind),
            _ => self.call(Op::Compose, &parts, kind),
        }
    }
}
