//! A formula as a graph of operations, simplified as it is built.

use std::collections::HashMap;

use crate::algebra::{Algebra, Bulb, Number};
use crate::formula::code::machine::fold;
use crate::formula::code::op::{Call, Op};

/// An index into a [`Graph`]. A node's arguments always come before it.
pub(crate) type Node = usize;

/// Larger whole exponents go through the logarithm.
const MOST_MULTIPLIED_POWER: f64 = 4096.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Definition {
    /// The bits of each part.
    Constant([u64; 4]),
    Input(Input),
    Point,
    /// A variable before the step. Variable 0 is `z`.
    State(usize),
    /// A variable at the last point of the orbit.
    Last(usize),
    /// How much the orbit has stretched space by then.
    Derivative,
    Call(Call),
}

/// A number that can change without changing the formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Input {
    C,
    Bailout,
    Parameter(usize),
    /// The value of a node that depends on those alone.
    Derived {
        node: Node,
        is_real: bool,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Graph {
    pub(crate) algebra: Algebra,
    definitions: Vec<Definition>,
    /// Whether each node is the same at every point and step.
    is_uniform: Vec<bool>,
    /// Equal definitions share a node.
    known: HashMap<Definition, Node>,
}

impl Graph {
    pub(crate) fn new(algebra: Algebra) -> Self {
        Self { algebra, definitions: Vec::new(), is_uniform: Vec::new(), known: HashMap::new() }
    }

    pub(crate) fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    pub(crate) fn is_uniform(&self, node: Node) -> bool {
        self.is_uniform[node]
    }

    fn is_known_real(&self, node: Node) -> bool {
        matches!(self.definitions[node], Definition::Input(Input::Derived { is_real: true, .. }))
            || self.as_constant(node).is_some_and(Number::is_real)
    }

    pub(crate) fn node(&mut self, definition: Definition) -> Node {
        *self.known.entry(definition).or_insert_with(|| {
            self.is_uniform.push(match definition {
                Definition::Constant(_) | Definition::Input(_) => true,
                Definition::Point | Definition::State(_) | Definition::Last(_) | Definition::Derivative => {
                    false
                }
                Definition::Call(call) => call.args.iter().all(|&arg| self.is_uniform[arg]),
            });
            self.definitions.push(definition);
            self.definitions.len() - 1
        })
    }

    pub(crate) fn constant(&mut self, number: impl Into<Number>) -> Node {
        let parts = self.algebra.project(number.into()).0;
        // Adding zero turns −0 into +0.
        self.node(Definition::Constant(parts.map(|part| (part + 0.0).to_bits())))
    }

    pub(crate) fn as_constant(&self, node: Node) -> Option<Number> {
        match self.definitions[node] {
            Definition::Constant(bits) => Some(Number(bits.map(f64::from_bits))),
            _ => None,
        }
    }

    /// The node for `op` on `args`, or for something cheaper with the same value.
    pub(crate) fn call(&mut self, op: Op, args: &[Node]) -> Node {
        let call = Call::new(op, args);
        (self.simplified(call)).unwrap_or_else(|| self.node(Definition::Call(call)))
    }

    fn simplified(&mut self, Call { op, args }: Call) -> Option<Node> {
        let [p, q, ..] = args;
        let constants = args.map(|node| self.as_constant(node));

        match op {
            Op::Power | Op::RealPower if let Some(exponent) = constants[1].and_then(small_whole) => {
                Some(self.whole_power(p, exponent, op == Op::RealPower))
            }
            _ if let [Some(a), Some(b), Some(c), Some(d)] = constants => {
                Some(self.constant(fold(self.algebra, op, [a, b, c, d])))
            }
            Op::Bulb(bulb @ Bulb { whole: None, .. })
                if let Some(whole @ 1..) = constants[1].and_then(small_whole) =>
            {
                Some(self.call(Op::Bulb(Bulb { whole: Some(whole as u32), ..bulb }), &args[..3]))
            }
            Op::Scale
                if self.is_uniform[q]
                    && let Definition::Call(Call { op: op @ Op::SphereFold(_), mut args }) =
                        self.definitions[p] =>
            {
                args[3] = self.call(Op::RealMultiply, &[args[3], q]);
                Some(self.call(op, &args))
            }
            Op::Multiply if p == q => {
                let zero = self.constant(0.0);
                Some(self.call(Op::SquareAdd, &[p, zero]))
            }
            Op::Multiply if self.is_known_real(q) => Some(self.call(Op::Scale, &[p, q])),
            Op::Multiply if self.is_known_real(p) => Some(self.call(Op::Scale, &[q, p])),
            Op::Add if let Some(root) = self.as_square(p) => Some(self.call(Op::SquareAdd, &[root, q])),
            Op::Add if let Some(root) = self.as_square(q) => Some(self.call(Op::SquareAdd, &[root, p])),
            Op::Subtract if self.is_uniform[q] => {
                let negated = self.call(Op::Negate, &[q]);
                Some(self.call(Op::Add, &[p, negated]))
            }
            Op::Select => constants[0].and_then(truth_of).map(|holds| if holds { q } else { args[2] }),
            _ => None,
        }
    }

    /// What `node` is the square of.
    fn as_square(&self, node: Node) -> Option<Node> {
        match self.definitions[node] {
            Definition::Call(Call { op: Op::SquareAdd, args: [root, addend, ..] }) => {
                (self.as_constant(addend) == Some(Number::ZERO)).then_some(root)
            }
            _ => None,
        }
    }

    /// By repeated squaring.
    fn whole_power(&mut self, base: Node, exponent: i32, is_real: bool) -> Node {
        let multiply = if is_real { Op::RealMultiply } else { Op::Multiply };
        match exponent {
            ..0 => {
                let (one, power) = (self.constant(1.0), self.whole_power(base, -exponent, is_real));
                if is_real {
                    self.call(Op::RealDivide, &[one, power])
                } else {
                    self.call(Op::Inverse, &[power])
                }
            }
            0 => self.constant(1.0),
            1 => base,
            3.. if !is_real && self.algebra != Algebra::Bicomplex => {
                self.call(Op::WholePower(exponent as u32), &[base])
            }
            _ if exponent % 2 == 1 => {
                let power = self.whole_power(base, exponent - 1, is_real);
                self.call(multiply, &[power, base])
            }
            _ => {
                let root = self.whole_power(base, exponent / 2, is_real);
                self.call(multiply, &[root, root])
            }
        }
    }

    /// Which nodes `roots` depend on, themselves included.
    pub(crate) fn needed_by(&self, roots: impl IntoIterator<Item = Node>) -> Vec<bool> {
        let mut needed = vec![false; self.definitions.len()];
        roots.into_iter().for_each(|root| needed[root] = true);
        for (node, definition) in self.definitions.iter().enumerate().rev() {
            if let (true, Definition::Call(call)) = (needed[node], definition) {
                call.args.iter().for_each(|&arg| needed[arg] = true);
            }
        }
        needed
    }

    /// Rebuilds `roots` with the nodes that `replace` answers for swapped out. The result gives
    /// the new node for each root.
    pub(crate) fn substitute(
        &mut self,
        roots: impl IntoIterator<Item = Node>,
        mut replace: impl FnMut(&mut Self, Node) -> Option<Node>,
    ) -> Vec<Node> {
        let needed = self.needed_by(roots);
        let mut renamed: Vec<Node> = (0..needed.len()).collect();
        for node in (0..needed.len()).filter(|&node| needed[node]) {
            renamed[node] = match (replace(self, node), self.definitions[node]) {
                (Some(replacement), _) => replacement,
                (None, Definition::Call(call)) => self.call(call.op, &call.args.map(|arg| renamed[arg])),
                (None, _) => node,
            };
        }
        renamed
    }

    /// `node` with each variable replaced by its entry in `values`.
    pub(crate) fn with_state(&mut self, node: Node, values: &[Node]) -> Node {
        self.substitute([node], |graph, node| match graph.definitions[node] {
            Definition::State(variable) => Some(values[variable]),
            _ => None,
        })[node]
    }
}

/// `None` if the condition is undefined.
pub(crate) fn truth_of(condition: Number) -> Option<bool> {
    (!condition.0[0].is_nan()).then_some(condition.0[0] > 0.5)
}

/// `exponent`, if a power with it is worked out by multiplying.
pub(crate) fn small_whole(exponent: Number) -> Option<i32> {
    let value = exponent.0[0];
    (exponent.is_real() && value.fract() == 0.0 && value.abs() <= MOST_MULTIPLIED_POWER)
        .then_some(value as i32)
}
